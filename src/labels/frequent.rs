//! The labels that lines and planes store: the four most frequent ones, or all if there are no more.

use super::Symbols;
use crate::{Result, store::Writer, sums::Alphabet};

pub(crate) struct Frequent {
    pub alphabet: Alphabet,
    /// C.sum of each. It counts the edges of rarer labels too.
    starts: Vec<u64>,
    /// All the edges of the graph.
    pub edges: u64,
}

impl Frequent {
    pub fn of(all: &Alphabet) -> Result<Self> {
        let mut symbols = all.by_frequency()?;
        symbols.truncate(4);
        symbols.sort_unstable();
        let chosen = |numbers: &[u64]| Vec::from_iter(symbols.iter().map(|&symbol| numbers[symbol]));
        let edges_before = |symbol: usize| all.frequencies[..symbol].iter().sum();
        Ok(Self {
            alphabet: Alphabet { values: chosen(&all.values), frequencies: chosen(&all.frequencies) },
            starts: symbols.iter().map(|&symbol| edges_before(symbol)).collect(),
            edges: edges_before(all.values.len()),
        })
    }

    /// The edges that have another label.
    pub fn rare_edges(&self) -> u64 {
        self.edges - self.alphabet.frequencies.iter().sum::<u64>()
    }

    /// C.sum of each of four symbols. One that does not occur starts after all edges.
    pub fn starts(&self) -> [u64; 4] {
        [0, 1, 2, 3].map(|symbol| self.starts.get(symbol).copied().unwrap_or(self.edges))
    }

    /// Whether an in-edge has one of these labels.
    pub fn has_in_edge(&self, in_edge: u64) -> bool {
        let mut blocks = self.starts.iter().zip(&self.alphabet.frequencies);
        blocks.any(|(&start, &len)| (start..start + len).contains(&in_edge))
    }

    /// Writes what [`Symbols::open`] reads.
    pub fn encode(&self, out: &mut Writer) -> Result<()> {
        Symbols::write(&self.alphabet.values, &[&self.starts[..], &[self.edges]].concat(), out)
    }
}
