//! How many k-mers have each count, as a table or a plot.

use crate::failure::{Result, resize};
use wheeler::Graph;

/// This count stands for all larger ones too.
const MAX_COUNT: usize = 1 << 20;
const MIN_ROWS: usize = 20;
const MAX_ROWS: usize = 80;
const DEFAULT_COLUMNS: usize = 80;
const MIN_BAR_WIDTH: usize = 10;

/// The number of k-mers with each count.
pub struct Spectrum(Vec<u64>);

impl Spectrum {
    pub fn of(graph: &Graph) -> Result<Self> {
        let mut kmers = Vec::new();
        resize(&mut kmers, MAX_COUNT + 1);
        graph.count_histogram(&mut kmers)?;
        Ok(Self(kmers))
    }

    pub fn table(&self, is_plain: bool) -> String {
        let mut table = String::from(if is_plain { "" } else { "count\tk-mers\n" });
        for (count, kmers) in self.0.iter().enumerate().filter(|&(_, &kmers)| kmers > 0) {
            let gap = match count {
                _ if is_plain => " ",
                MAX_COUNT => "+\t",
                _ => "\t",
            };
            table += &format!("{count}{gap}{kmers}\n");
        }
        table
    }

    /// The k-mers with a count from `first` to `last`.
    fn between(&self, first: usize, last: usize) -> u64 {
        self.0.get(first..=last.min(MAX_COUNT)).map_or(0, |kmers| kmers.iter().sum())
    }

    /// The count by which so many hundredths of the k-mers from `first` on have come.
    fn quantile(&self, first: usize, hundredths: u64) -> usize {
        let total = self.between(first, MAX_COUNT);
        let mut passed = 0;
        let is_reached = |&count: &usize| {
            passed += self.0[count];
            100 * passed >= hundredths * total
        };
        (first..MAX_COUNT).find(is_reached).unwrap_or(MAX_COUNT)
    }

    /// In reads, errors make a slope from count 1, and the genome a hill after it. Gives the count between them, or 1 if
    /// less than a tenth of all occurrences lie beyond it.
    pub fn valley(&self) -> usize {
        let first = (1..MAX_COUNT).find(|&count| self.0[count] > 0).unwrap_or(MAX_COUNT);
        let valley =
            (first..MAX_COUNT).find(|&count| self.0[count + 1] >= self.0[count]).unwrap_or(MAX_COUNT);
        let occurrences_from =
            |first| (first..=MAX_COUNT).map(|count| self.0[count] as f64 * count as f64).sum::<f64>();
        if 10.0 * occurrences_from(valley + 1) > occurrences_from(1) { valley } else { 1 }
    }

    /// The scale is that of the hill, or errors would flatten it.
    pub fn plot(&self) -> String {
        let valley = self.valley();
        let mut last = self.quantile(valley, 99).min(4 * self.quantile(valley, 50));
        if last < MIN_ROWS {
            last = self.quantile(valley, 100).min(MIN_ROWS);
        }
        let step = last.div_ceil(MAX_ROWS);
        let last = last.next_multiple_of(step);
        let in_hill = (1..=last).step_by(step).map(|first| self.between(first.max(valley), first + step - 1));
        self.rows(last, step, in_hill.fold(1, u64::max))
    }

    /// Draws the counts up to `last` in rows of `step` each, and the rest in one more. So many k-mers fill a bar.
    fn rows(&self, last: usize, step: usize, full: u64) -> String {
        let digits = |number: u64| number.to_string().len();
        let label_width = (step.min(2) * digits(last as u64 + 1) + 1).max(5);
        let number_width = digits(self.between(1, MAX_COUNT)).max(6);
        let bar_width = terminal_columns().saturating_sub(label_width + number_width + 3).max(MIN_BAR_WIDTH);
        let mut plot = format!("{:>label_width$} {:>number_width$}\n", "count", "k-mers");
        for first in (1..=last + 1).step_by(step) {
            let is_rest = first > last;
            let end = if is_rest { MAX_COUNT } else { first + step - 1 };
            let kmers = self.between(first, end);
            let label = match end {
                _ if is_rest && kmers == 0 => break,
                MAX_COUNT.. => format!("{first}+"),
                _ if end == first => first.to_string(),
                _ => format!("{first}-{end}"),
            };
            plot += &format!("{label:>label_width$} {kmers:number_width$}{}\n", bar(kmers, full, bar_width));
        }
        plot
    }
}

fn terminal_columns() -> usize {
    let columns = rustix::termios::tcgetwinsize(std::io::stdout()).map_or(0, |size| size.ws_col.into());
    if columns > 0 { columns } else { DEFAULT_COLUMNS }
}

/// A bar that is longer than `full` is cut, and ends in '>'.
fn bar(kmers: u64, full: u64, width: usize) -> String {
    let len = (kmers as f64 / full as f64 * width as f64 + 0.5) as usize;
    match (kmers, len) {
        (0, _) => String::new(),
        _ if kmers > full => format!(" {}>", "#".repeat(width - 1)),
        (_, 0) => " .".into(),
        _ => format!(" {}", "#".repeat(len)),
    }
}
