//! The de Bruijn graph of some sequences, as in BOSS (Bowe, Onodera, Sadakane and Shibuya).
//!
//! The input is only packed, at three bits a letter. The vertices are then cut into partitions by
//! their last letters, and each partition is picked out of the packed text, sorted, and reduced to
//! a byte per vertex. So only a few partitions' k-mers exist at any time, and the result does not
//! depend on how the work was cut. A partition that outgrows the memory limit is sorted on disk, so
//! the number of scans does not grow with the input.

mod key;
mod sweep;
mod text;

use super::{job::Job, spool::Blob};
use crate::{
    Encoding, Graph, Kind, Result,
    graph::{Arrays, NewAnnotation, nucleotide_number},
    store::memory::Grow,
    sums::stream::{self, PIECE, Sink, Stream},
};
use key::Key;
use sweep::Sweeps;
use text::TextWriter;

/// A longer run is written in pieces that overlap by k - 1 letters.
const LONGEST_RUN: usize = 1 << 16;

/// The letters that leave a vertex (bits 0-3), its in-degree (4-6), and whether its in-edge is
/// padding (7).
#[derive(Clone, Copy)]
struct Vertex(u8);

impl Vertex {
    /// From a bit per k-mer that enters and leaves. If none enters, the padding does.
    #[inline(always)]
    fn new(ins: u8, outs: u8) -> Self {
        Self(outs | if ins == 0 { 0x90 } else { bits_in_nibble(ins) << 4 })
    }

    fn root(outs: u8) -> Self {
        Self(outs)
    }

    fn out_degree(self) -> u8 {
        bits_in_nibble(self.0)
    }

    fn in_degree(self) -> u8 {
        self.0 >> 4 & 7
    }

    fn labels(self) -> ([u32; 4], u8) {
        let mut labels = [0; 4];
        let present = b"ACGT".iter().enumerate().filter(|(letter, _)| self.0 >> letter & 1 == 1);
        labels.iter_mut().zip(present).for_each(|(label, (_, &letter))| *label = letter.into());
        (labels, self.out_degree())
    }

    /// For each in-edge, whether it is a k-mer.
    fn is_kmer(self) -> ([u32; 4], u8) {
        ([(self.0 < 0x80).into(); 4], self.in_degree().min(4))
    }
}

#[inline(always)]
fn bits_in_nibble(bits: u8) -> u8 {
    (bits & 1) + (bits >> 1 & 1) + (bits >> 2 & 1) + (bits >> 3 & 1)
}

pub(super) struct DeBruijn {
    k: usize,
    both_strands: bool,
    pub min_count: u64,
    pub skipped_letters: u64,
    /// The unwritten end of the current run, as numbers from 0 to 3.
    run: Vec<u8>,
    text: TextWriter,
}

impl DeBruijn {
    pub fn new(k: usize, both_strands: bool) -> Self {
        Self {
            k,
            both_strands,
            min_count: 1,
            skipped_letters: 0,
            run: Vec::new(),
            text: TextWriter::default(),
        }
    }

    pub fn extend(&mut self, letters: &[u8], job: &Job) -> Result<()> {
        for piece in letters.chunks(LONGEST_RUN) {
            self.run.make_room(piece.len())?;
            let mut rest = piece;
            while !rest.is_empty() {
                let good = job.letters.leading_nucleotides(rest);
                self.run.extend(rest[..good].iter().copied().map(nucleotide_number));
                if good < rest.len() {
                    self.skipped_letters += 1;
                    self.end_run(job)?;
                }
                rest = rest.get(good + 1..).unwrap_or_default();
            }
            if self.run.len() >= LONGEST_RUN {
                let overlap = self.run[self.run.len() + 1 - self.k..].to_vec();
                self.end_run(job)?;
                self.run.extend(overlap);
            }
        }
        Ok(())
    }

    pub fn end_run(&mut self, job: &Job) -> Result<()> {
        if self.run.len() >= self.k {
            self.text.push(&self.run, self.k - 1, &job.spool)?;
            if self.both_strands {
                self.run.reverse();
                self.run.iter_mut().for_each(|letter| *letter ^= 3);
                self.text.push(&self.run, self.k - 1, &job.spool)?;
            }
        }
        self.run.clear();
        Ok(())
    }

    fn vertices<const N: usize>(self, job: &Job) -> Result<Vec<Blob>> {
        let Self { k, both_strands, min_count, .. } = self;
        Sweeps::<N> { k, both_strands, min_count, text: self.text.finish(&job.spool)?, job }.run()
    }

    pub fn finish(self, job: &Job, encoding: Encoding) -> Result<Graph> {
        let kind = Kind::DeBruijn { k: self.k as u32, both_strands: self.both_strands };
        let vertices = match sweep::key_letters(self.k) {
            letters if letters <= Key::<1>::MOST_LETTERS => self.vertices::<1>(job),
            letters if letters <= Key::<2>::MOST_LETTERS => self.vertices::<2>(job),
            letters if letters <= Key::<4>::MOST_LETTERS => self.vertices::<4>(job),
            _ => self.vertices::<8>(job),
        }?;
        let arrays = Arrays {
            kind,
            letters: job.letters,
            out_degrees: &per_vertex(&vertices, job, Vertex::out_degree),
            in_degrees: &per_vertex(&vertices, job, Vertex::in_degree),
            labels: &per_edge(&vertices, job, Vertex::labels),
            annotation: NewAnnotation::Kmers { is_kmer: &per_edge(&vertices, job, Vertex::is_kmer) },
        };
        job.assemble(arrays, encoding)
    }
}

fn per_vertex(vertices: &[Blob], job: &Job, value: impl Fn(Vertex) -> u8 + Sync) -> impl Stream {
    move |sink: Sink| {
        job.spool.read(vertices, |bytes| stream::feed(bytes, sink, |byte| value(Vertex(byte)).into()))
    }
}

/// `values` gives up to four values for a vertex, and their number.
fn per_edge(vertices: &[Blob], job: &Job, values: fn(Vertex) -> ([u32; 4], u8)) -> impl Stream {
    let table: [_; 256] = std::array::from_fn(|byte| values(Vertex(byte as u8)));
    move |sink: Sink| {
        let mut out = [0; PIECE];
        job.spool.read(vertices, |bytes| {
            bytes.chunks(PIECE / 4).try_for_each(|piece| {
                let mut len = 0;
                for &byte in piece {
                    let (values, count) = &table[usize::from(byte)];
                    out[len..len + 4].copy_from_slice(values);
                    len += usize::from(*count);
                }
                sink(&out[..len])
            })
        })
    }
}
