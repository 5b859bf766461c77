//! Writing unitigs as FASTA and GFA 1, with the tags of BCALM 2, or as a presence matrix.

use crate::{
    Error, Graph, Result, Strands, Unitig, Unitigs,
    error::fail,
    graph::nucleotide_number,
    store::memory::{self, Grow},
};
use std::{cmp::Ordering, collections::HashMap, io::Write, path::Path};
use xxhash_rust::xxh3::xxh3_128;

/// Text is gathered up to so many bytes before it is written.
const BUFFER_BYTES: usize = 1 << 16;

/// How [`Unitigs::write`] writes unitigs. In FASTA and GFA, they are named by their numbers, from 0.
///
/// Each has its length in the tag `LN`. If the graph has counts, `KC` and `km` give their sum and their mean. If
/// unitigs end where the colours change, `cl` lists the numbers of their colours.
///
/// ```
/// use wheeler::{Builder, Encoding, UnitigFormat, UnitigOptions};
///
/// let mut builder = Builder::de_bruijn(4, false)?;
/// builder.add(b"GATTACA")?;
/// let graph = builder.finish(Encoding::Auto)?;
/// let mut gfa = Vec::new();
/// let totals = graph.unitigs_with(UnitigOptions::default().links(true))?.write(UnitigFormat::Gfa, &mut gfa)?;
/// assert_eq!(gfa, b"H\tVN:Z:1.0\nS\t0\tGATTACA\tLN:i:7\n");
/// assert_eq!((totals.unitigs, totals.letters), (1, 7));
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitigFormat {
    /// FASTA, with each sequence on one line.
    Fasta = 0,
    /// The same with the links in the headers, as `L` tags. The unitigs must have links.
    FastaWithLinks = 1,
    /// GFA 1. The unitigs must have links. The mean count is also in the tag `DP`: without that, Bandage divides `KC`
    /// by the letters instead of the k-mers, and short unitigs look shallow.
    Gfa = 2,
    /// The same without the tag `DP`.
    GfaWithoutDepths = 3,
    /// A presence matrix, as pyseer reads it. The unitigs must end where the colours change. Each has a line with its
    /// letters, and a 1 or a 0 for each colour. The first line names the colours, with `_` for any white space. There are no numbers or tags.
    Rtab = 4,
}

impl TryFrom<u32> for UnitigFormat {
    type Error = Error;

    /// From the number of a `WG_UNITIG_FORMAT_` constant.
    fn try_from(number: u32) -> Result<Self> {
        let all = [Self::Fasta, Self::FastaWithLinks, Self::Gfa, Self::GfaWithoutDepths, Self::Rtab];
        let Some(&format) = all.get(number as usize) else {
            fail!(InvalidArgument, "{number} is no known format of unitigs")
        };
        Ok(format)
    }
}

impl UnitigFormat {
    /// Whether the unitigs must have [links](crate::UnitigOptions::links).
    pub fn has_links(self) -> bool {
        self == Self::FastaWithLinks || self.is_gfa()
    }

    fn is_gfa(self) -> bool {
        matches!(self, Self::Gfa | Self::GfaWithoutDepths)
    }
}

/// How much [`Unitigs::write`] has written. [`UnitigFormat`] has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnitigTotals {
    /// The number of unitigs.
    pub unitigs: u64,
    /// Their lengths added up.
    pub letters: u64,
}

impl Unitigs {
    /// Writes all the unitigs, none of which may have been taken yet. `out` needs no buffer, and is not flushed.
    pub fn write(&mut self, format: UnitigFormat, mut out: impl Write) -> Result<UnitigTotals> {
        self.write_each(&mut [(format, &mut out)])
    }

    /// The same to several outputs, in one walk.
    pub fn write_each(&mut self, outputs: &mut [(UnitigFormat, &mut dyn Write)]) -> Result<UnitigTotals> {
        if self.has_begun() {
            fail!(InvalidArgument, "some of the unitigs have been taken, so they cannot all be written");
        }
        if !self.has_links() && outputs.iter().any(|(format, _)| format.has_links()) {
            fail!(InvalidArgument, "this format has links, but the unitigs were not asked to give them");
        }
        if !self.has_colours() && outputs.iter().any(|(format, _)| *format == UnitigFormat::Rtab) {
            fail!(
                InvalidArgument,
                "a presence matrix has colours, but the unitigs were not asked to give them"
            );
        }
        let graph = self.graph().clone();
        let mut files = Vec::new();
        for (format, out) in outputs {
            files.push(UnitigFile::new(&graph, *format, *out)?);
        }
        let mut totals = UnitigTotals::default();
        loop {
            let mut batch = self.next_batch()?.peekable();
            if batch.peek().is_none() {
                break;
            }
            for unitig in batch {
                files.iter_mut().try_for_each(|file| file.put_unitig(totals.unitigs, &unitig))?;
                totals.unitigs += 1;
                totals.letters += unitig.sequence.len() as u64;
            }
            // Unitigs with links are all in one batch.
            for file in files.iter_mut().filter(|file| file.format.is_gfa()) {
                file.put_links(self)?;
            }
        }
        files.iter_mut().try_for_each(UnitigFile::flush)?;
        Ok(totals)
    }
}

struct UnitigFile<'a> {
    graph: &'a Graph,
    k: usize,
    format: UnitigFormat,
    out: &'a mut dyn Write,
    text: Vec<u8>,
}

fn sign(oriented: u64) -> &'static [u8] {
    if oriented.is_multiple_of(2) { b"+" } else { b"-" }
}

impl<'a> UnitigFile<'a> {
    fn new(graph: &'a Graph, format: UnitigFormat, out: &'a mut dyn Write) -> Result<Self> {
        let mut file = Self { graph, k: graph.kmer_len()?, format, out, text: Vec::new() };
        if format.is_gfa() {
            file.put(b"H\tVN:Z:1.0\n")?;
        }
        if format == UnitigFormat::Rtab {
            file.put_colour_names()?;
        }
        Ok(file)
    }

    fn flush(&mut self) -> Result<()> {
        write_all(self.out, &self.text)?;
        self.text.clear();
        Ok(())
    }

    #[inline]
    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        if self.text.len() + bytes.len() > BUFFER_BYTES {
            self.flush()?;
        }
        if bytes.len() > BUFFER_BYTES { write_all(self.out, bytes) } else { self.text.try_extend(bytes) }
    }

    #[inline]
    fn put_number(&mut self, before: &[u8], number: u64) -> Result<()> {
        self.put(before)?;
        self.put(itoa::Buffer::new().format(number).as_bytes())
    }

    /// pyseer parts this line at any white space.
    fn put_colour_names(&mut self) -> Result<()> {
        let graph = self.graph;
        let mut columns = HashMap::new();
        let mut word = Vec::new();
        self.put(b"unitig")?;
        for colour in 0..graph.colour_count() {
            let name = graph.colour_name(colour)?;
            word.clear();
            word.try_extend(if name.is_empty() { b"_" } else { name })?;
            word.iter_mut().filter(|byte| **byte <= b' ').for_each(|byte| *byte = b'_');
            if *memory::entry(&mut columns, xxh3_128(&word))?.or_insert(colour) != colour {
                fail!(
                    InvalidArgument,
                    "two columns of the matrix would both be named '{}'; rename one",
                    word.escape_ascii()
                );
            }
            self.put(b"\t")?;
            self.put(&word)?;
        }
        self.put(b"\n")
    }

    fn put_presence(&mut self, unitig: &Unitig) -> Result<()> {
        self.put(unitig.sequence)?;
        let first = self.text.len();
        let len = 2 * self.graph.colour_count() as usize;
        self.text.try_grow(len)?;
        self.text.extend((0..len).map(|index| b"\t0"[index % 2]));
        self.graph.each_colour(unitig.colour_set.unwrap_or(0), |colour| {
            self.text[first + 2 * colour as usize + 1] = b'1';
            Ok(())
        })?;
        self.put(b"\n")
    }

    fn put_unitig(&mut self, number: u64, unitig: &Unitig) -> Result<()> {
        if self.format == UnitigFormat::Rtab {
            return self.put_presence(unitig);
        }
        if self.format.is_gfa() {
            self.put_number(b"S\t", number)?;
            self.put(b"\t")?;
            self.put(unitig.sequence)?;
            self.put_tags(b"\t", unitig)?;
            return self.put(b"\n");
        }
        self.put_number(b">", number)?;
        self.put_tags(b" ", unitig)?;
        if self.format == UnitigFormat::FastaWithLinks {
            self.put_link_tags(unitig)?;
        }
        self.put(b"\n")?;
        self.put(unitig.sequence)?;
        self.put(b"\n")
    }

    fn put_tags(&mut self, space: &[u8], unitig: &Unitig) -> Result<()> {
        let mean_count = unitig.total_count as f64 / (unitig.sequence.len() + 1 - self.k) as f64;
        self.put(space)?;
        self.put_number(b"LN:i:", unitig.sequence.len() as u64)?;
        if self.graph.has_counts() {
            self.put(space)?;
            self.put_number(b"KC:i:", unitig.total_count)?;
            self.put(space)?;
            self.put(format!("km:f:{mean_count:.1}").as_bytes())?;
        }
        if let Some(set) = unitig.colour_set {
            self.put(space)?;
            self.put(b"cl:B:I")?;
            self.graph.each_colour(set, |colour| self.put_number(b",", colour.into()))?;
        }
        if self.graph.has_counts() && self.format == UnitigFormat::Gfa {
            self.put(format!("\tDP:f:{mean_count:.2}").as_bytes())?;
        }
        Ok(())
    }

    fn put_link_tags(&mut self, unitig: &Unitig) -> Result<()> {
        for is_reversed in [false, true] {
            for next in unitig.successors(is_reversed) {
                self.put_number(if is_reversed { b" L:-:" } else { b" L:+:" }, next / 2)?;
                self.put(b":")?;
                self.put(sign(next))?;
            }
        }
        Ok(())
    }

    /// The L lines, in the order of the first k-mers of the unitigs that they leave.
    fn put_links(&mut self, unitigs: &Unitigs) -> Result<()> {
        let has_two_strands = self.graph.strands() != Some(Strands::One);
        let all = (0..2 * unitigs.batch_len()).step_by(if has_two_strands { 1 } else { 2 });
        let strand = |oriented: usize| Strand {
            oriented: oriented as u64,
            sequence: unitigs.in_batch(oriented / 2).sequence,
        };
        let mut strands = memory::collect(all.map(strand))?;
        strands.sort_unstable_by(|one, other| one.compare(other, self.k));
        for Strand { oriented: from, .. } in strands {
            for to in unitigs.in_batch(from as usize / 2).successors(from % 2 == 1) {
                // On two strands each link is met twice, once from either end.
                if !has_two_strands || from <= to ^ 1 {
                    self.put_link(from, to)?;
                }
            }
        }
        Ok(())
    }

    fn put_link(&mut self, from: u64, to: u64) -> Result<()> {
        self.put(b"L")?;
        for oriented in [from, to] {
            self.put_number(b"\t", oriented / 2)?;
            self.put(b"\t")?;
            self.put(sign(oriented))?;
        }
        self.put_number(b"\t", self.k as u64 - 1)?;
        self.put(b"M\n")
    }
}

fn write_all(out: &mut dyn Write, bytes: &[u8]) -> Result<()> {
    out.write_all(bytes).map_err(Error::io("write", Path::new("the unitigs")))
}

/// A unitig as it is spelt, or its reverse complement if `oriented` is odd.
struct Strand<'a> {
    oriented: u64,
    sequence: &'a [u8],
}

impl Strand<'_> {
    #[inline]
    fn letter(&self, index: usize) -> u8 {
        match self.oriented % 2 {
            0 => nucleotide_number(self.sequence[index]),
            _ => 3 - nucleotide_number(self.sequence[self.sequence.len() - 1 - index]),
        }
    }

    /// By their first k-mers, colexicographically as ids are. Only the two strands of a palindrome start alike.
    fn compare(&self, other: &Self, k: usize) -> Ordering {
        let mut letters = (0..k).rev().map(|index| self.letter(index).cmp(&other.letter(index)));
        letters.find(|order| order.is_ne()).unwrap_or_else(|| self.oriented.cmp(&other.oriented))
    }
}
