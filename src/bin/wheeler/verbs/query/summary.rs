//! How many reads each colour has got.

use crate::{
    failure::{Result, resize},
    names::Quote,
    output::{Output, Text},
};
use wheeler::{ColourMatches, Graph};

pub const COLUMNS: &str = "colour\talone\tshared\n";

#[derive(Default)]
pub struct Totals {
    alone: Vec<u64>,
    shared: Vec<u64>,
    without_colour: u64,
}

impl Totals {
    pub fn new(graph: &Graph) -> Self {
        let mut totals = Self::default();
        resize(&mut totals.alone, graph.colour_count() as usize);
        resize(&mut totals.shared, graph.colour_count() as usize);
        totals
    }

    pub fn add(&mut self, found: &ColourMatches) -> Result<()> {
        self.without_colour += found.starts.windows(2).filter(|pair| pair[0] == pair[1]).count() as u64;
        Ok(found.add_to_totals(&mut self.alone, &mut self.shared)?)
    }

    pub fn print(self, graph: &Graph, quote: Quote, mut output: Output) -> Result<()> {
        output.put(COLUMNS)?;
        let mut line = Text::default();
        for (colour, (&alone, &shared)) in (0..).zip(self.alone.iter().zip(&self.shared)) {
            line.escaped(&quote.apply(graph.colour_name(colour)?)).number(alone).number(shared).end_line();
            output.put_text(&mut line)?;
        }
        output.put(format!("NA\t{}\t0\n", self.without_colour))?;
        output.finish()
    }
}
