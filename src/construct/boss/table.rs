//! Reads the rows of a BOSS table into a byte for each vertex, and checks all that does not depend on k.

use crate::{
    Error, Result,
    error::{fail, show_byte},
    graph::nucleotide_number,
    store::memory,
};

/// A vertex's edges: a bit for each of A, C, G and T in a capital, and above those the same for lower case.
#[derive(Clone, Copy, Default)]
pub(super) struct Edges(u8);

impl Edges {
    /// The edges that are the first into their targets.
    #[inline(always)]
    pub fn firsts(self) -> u8 {
        self.0 & 15
    }

    #[inline(always)]
    pub fn merging(self) -> u8 {
        self.0 >> 4
    }

    #[inline(always)]
    pub fn all(self) -> u8 {
        self.firsts() | self.merging()
    }
}

pub(super) struct Table<'a> {
    labels: &'a [u8],
    last: &'a [u8],
    pub vertices: Vec<Edges>,
    /// The first vertex that each letter enters. Any before the first of these is the root.
    pub starts: [usize; 4],
}

fn wrong_row(row: usize, cause: impl std::fmt::Display) -> Error {
    Error::InvalidArgument(format!("row {row} of the BOSS table {cause}"))
}

impl<'a> Table<'a> {
    pub fn read(labels: &'a [u8], last: &'a [u8]) -> Result<Self> {
        let (rows, flags) = (labels.len(), last.len());
        if rows != flags {
            fail!(InvalidArgument, "the BOSS table has {rows} labels, but {flags} entries of last");
        }
        let vertex_count = last.iter().filter(|&&flag| flag != 0).count();
        let mut vertices = memory::with_capacity(vertex_count)?;
        let mut entered = [0; 4];
        let mut edges = Edges::default();
        for (row, (&label, &flag)) in labels.iter().zip(last).enumerate() {
            let refuse =
                |cause| Err(wrong_row(row, format_args!("has the label {}, {cause}", show_byte(label))));
            let letter = usize::from(nucleotide_number(label));
            let is_first = label.is_ascii_uppercase();
            match label {
                b'$' => {}
                _ if label.to_ascii_uppercase() != b"ACGT"[letter] => {
                    return refuse("which is none of A, C, G, T and $");
                }
                _ if edges.all() >> letter & 1 != 0 => return refuse("which its vertex has already"),
                _ if !is_first && entered[letter] == 0 => {
                    return refuse("but no earlier row has that capital");
                }
                _ => {
                    edges.0 |= 1 << (letter + if is_first { 0 } else { 4 });
                    entered[letter] += usize::from(is_first);
                }
            }
            match flag {
                0 if row + 1 < rows => {}
                0 => return Err(wrong_row(row, "is the last of all, but last is 0 there")),
                1 => vertices.push(std::mem::take(&mut edges)),
                _ => return Err(wrong_row(row, format_args!("has {flag} in last, which must be 0 or 1"))),
            }
        }
        let targets = entered.iter().sum::<usize>();
        let roots = usize::from(targets < vertex_count);
        let starts = [0, 1, 2, 3].map(|letter| roots + entered[..letter].iter().sum::<usize>());
        let table = Self { labels, last, vertices, starts };
        table.check_targets(roots + targets).map(|()| table)
    }

    /// Each capital enters a vertex of its own, and only the root is entered by none. That makes `needed` vertices.
    fn check_targets(&self, needed: usize) -> Result<()> {
        let count = self.vertices.len();
        if needed < count {
            let cause = format!(
                "starts vertex {needed}, which no edge enters: only {} rows have capitals",
                needed - 1
            );
            return Err(wrong_row(self.first_row(needed), cause));
        }
        if needed == count {
            return Ok(());
        }
        let mut next = self.starts;
        let leads_too_far = |&label: &u8| {
            let target = &mut next[usize::from(nucleotide_number(label))];
            *target += usize::from(label.is_ascii_uppercase());
            label.is_ascii_uppercase() && *target > count
        };
        let row = self.labels.iter().position(leads_too_far).unwrap_or_default();
        Err(wrong_row(
            row,
            format_args!(
                "leads past the last vertex: {needed} rows have capitals, but there are {count} vertices"
            ),
        ))
    }

    pub fn has_root(&self) -> bool {
        self.starts[0] == 1
    }

    fn first_row(&self, vertex: usize) -> usize {
        let ends = (1..).zip(self.last).filter(|&(_, &flag)| flag == 1).map(|(end, _)| end);
        [0].into_iter().chain(ends).nth(vertex).unwrap_or_default()
    }

    /// The error for the first row of a vertex that has one of some letters.
    pub fn wrong_edge(&self, vertex: usize, letters: u8, cause: impl Fn(u8) -> String) -> Error {
        let is_meant =
            |&(_, &label): &(usize, &u8)| label != b'$' && letters >> nucleotide_number(label) & 1 != 0;
        let (row, &label) =
            self.labels.iter().enumerate().skip(self.first_row(vertex)).find(is_meant).unwrap_or((0, &b'$'));
        wrong_row(row, format_args!("has the label {}, {}", show_byte(label), cause(label)))
    }
}
