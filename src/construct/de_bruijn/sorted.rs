//! A graph's k-mers as a table, in the order of the alphabet.

use super::partition::key::{Key, Weighted};
use crate::{
    Error, Graph, Result, UnitigOptions,
    construct::{Stage, job::Job, sorter::Sorter},
    graph::nucleotide_number,
    kmers::{Paths, Strands},
    store::memory::Grow,
};
use std::{io::Write, path::Path};

/// So much text is put together before it is written.
const TEXT_BYTES: usize = 1 << 16;
const KMERS_PER_REPORT: u64 = 1 << 20;

/// The letters of each byte of a k-mer.
static FOUR_LETTERS: [[u8; 4]; 256] = {
    let mut table = [[0; 4]; 256];
    let mut index = 0;
    while index < 1024 {
        table[index / 4][index % 4] = b"ACGT"[(index / 4) >> (6 - index % 4 * 2) & 3];
        index += 1;
    }
    table
};

/// The latest k letters and their reverse complement, each a number with its first letter highest.
struct Window<const N: usize> {
    forward: [u64; N],
    reversed: [u64; N],
    /// The word and the bit of the first letter.
    top: (usize, usize),
}

impl<const N: usize> Window<N> {
    fn new(k: usize) -> Self {
        Self { forward: [0; N], reversed: [0; N], top: (N - 1 - (k - 1) / 32, (k - 1) % 32 * 2) }
    }

    #[inline(always)]
    fn push(&mut self, letter: u8) {
        let (word, bit) = self.top;
        self.forward[word] &= !(3 << bit);
        let mut carry = u64::from(letter);
        for own in self.forward.iter_mut().rev() {
            (*own, carry) = (*own << 2 | carry, *own >> 62);
        }
        let mut carry = 0;
        for own in &mut self.reversed {
            (*own, carry) = (*own >> 2 | carry, *own << 62);
        }
        self.reversed[word] |= u64::from(3 - letter) << bit;
    }
}

fn gather<const N: usize>(graph: &Graph, sorter: &mut Sorter<Weighted<N>>, job: &Job) -> Result<()> {
    let k = graph.kmer_len()?;
    let strands = graph.kmer_strands()?;
    let mut paths = job.paths_of(
        graph,
        UnitigOptions::default().paths(Paths::Stored).kmers(graph.has_counts()),
        job.threads(),
    )?;
    let mut window = Window::<N>::new(k);
    let mut counts = Vec::new();
    let mut done = 0;
    while let Some(path) = paths.next_unitig()? {
        graph.weights_of(&path, &mut counts)?;
        let (first, later) = path.sequence.split_at(k - 1);
        first.iter().for_each(|&letter| window.push(nucleotide_number(letter)));
        for (&letter, &count) in later.iter().zip(&counts) {
            window.push(nucleotide_number(letter));
            let kmer = match strands {
                Strands::Both if window.reversed < window.forward => continue,
                Strands::Canonical => window.forward.min(window.reversed),
                _ => window.forward,
            };
            sorter.push(Weighted { key: Key(kmer), weight: count.into() })?;
        }
        if (done + later.len() as u64) / KMERS_PER_REPORT > done / KMERS_PER_REPORT {
            job.report(Stage::Reading, done, graph.kmer_count())?;
        }
        done += later.len() as u64;
    }
    Ok(())
}

#[inline(always)]
fn put_line<const N: usize>(text: &mut Vec<u8>, kmer: &Weighted<N>, k: usize, has_count: bool) {
    let letters = kmer.key.0.map(|word| word.to_be_bytes().map(|byte| FOUR_LETTERS[usize::from(byte)]));
    text.extend_from_slice(&letters.as_flattened().as_flattened()[32 * N - k..]);
    if has_count {
        text.push(b'\t');
        text.extend_from_slice(itoa::Buffer::new().format(kmer.weight).as_bytes());
    }
    text.push(b'\n');
}

/// A key must have room for k letters.
pub(super) fn write<const N: usize>(graph: &Graph, out: &mut dyn Write, job: &Job) -> Result<()> {
    let failed = Error::io("write", Path::new("the table"));
    let k = graph.kmer_len()?;
    // The walk takes up to half of a limit, and merging a quarter of this again.
    let room = job.spool.memory_limit.map_or(usize::MAX, |limit| limit as usize / 5 * 2);
    let mut sorter = Sorter::new(room, (64 * N - 2 * k) as u32, &job.spool);
    job.report(Stage::Reading, 0, graph.kmer_count())?;
    gather::<N>(graph, &mut sorter, job)?;
    job.report(Stage::Sorting, 0, 0)?;
    let total = graph.kmer_count() >> u32::from(graph.kmer_strands()? == Strands::Both);
    let mut sorted = sorter.groups()?;
    let mut text = Vec::new();
    let mut done = 0;
    while let Some(stretch) = sorted.next_stretch()? {
        text.try_grow(stretch.items.len() * (k + 12))?;
        stretch.items.iter().for_each(|kmer| put_line(&mut text, kmer, k, graph.has_counts()));
        done += stretch.items.len() as u64;
        if text.len() >= TEXT_BYTES {
            out.write_all(&text).map_err(&failed)?;
            text.clear();
            job.report(Stage::Sorting, done.min(total), total)?;
        }
    }
    out.write_all(&text).map_err(failed)
}
