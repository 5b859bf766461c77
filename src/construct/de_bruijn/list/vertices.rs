//! The vertices in Wheeler order at a byte each, and the arrays that they make.

use super::{count_list, junction_list::JunctionList};
use crate::construct::de_bruijn::Settings;
use crate::{
    Encoding, Graph, Kind, Result,
    construct::{job::Job, spool::Blob},
    graph::{Arrays, NewAnnotation},
    kmers::Strands,
    sums::{
        Alphabet,
        stream::{self, BLOCK, PIECE, Sink, Stream},
    },
};
use bytes::Bytes;

/// The letters that leave a vertex (bits 0-3), its in-degree (4-6), and whether its in-edge is
/// padding (7).
#[derive(Clone, Copy)]
pub(in crate::construct) struct Vertex(pub u8);

impl Vertex {
    /// [`new`](Self::new) for each byte with the bits of `ins` above those of `outs`.
    pub const OF_EDGE_BITS: [Self; 256] = {
        let mut vertices = [Self(0); 256];
        let mut bits = 0;
        while bits < 256 {
            vertices[bits] = Self::new(bits as u8 >> 4, bits as u8 & 15);
            bits += 1;
        }
        vertices
    };

    /// From a bit per k-mer that enters and leaves. If none enters, the padding does.
    #[inline(always)]
    pub const fn new(ins: u8, outs: u8) -> Self {
        Self(outs | if ins == 0 { 0x90 } else { bits_in_nibble(ins) << 4 })
    }

    pub fn root(outs: u8) -> Self {
        Self(outs)
    }

    fn out_degree(self) -> u8 {
        bits_in_nibble(self.0)
    }

    /// One for each in-edge, or for the root.
    #[inline(always)]
    pub fn position_count(self) -> u8 {
        self.in_degree().max(1)
    }

    /// Whether one k-mer enters it and one leaves.
    #[inline(always)]
    pub fn is_plain(self) -> bool {
        (self.0 >> 4 == 1) & (self.out_degree() == 1)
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

    #[inline(always)]
    fn only_label(self) -> u32 {
        let letter = |number: usize| if self.0 >> number & 1 == 1 { b"ACGT"[number] } else { 0 };
        (letter(0) | letter(1) | letter(2) | letter(3)).into()
    }

    /// For each in-edge, whether it is a k-mer.
    fn is_kmer(self) -> ([u32; 4], u8) {
        ([(self.0 < 0x80).into(); 4], self.in_degree().min(4))
    }
}

#[inline(always)]
const fn bits_in_nibble(bits: u8) -> u8 {
    (bits & 1) + (bits >> 1 & 1) + (bits >> 2 & 1) + (bits >> 3 & 1)
}

#[derive(Default)]
pub(in crate::construct) struct Vertices {
    /// A [`Vertex`] for each.
    pub bytes: Vec<Blob>,
    /// A [`count_list`] of the k-mers that enter them, if counts are kept.
    pub counts: Vec<Blob>,
    /// For each partition, if the graph is to be canonical.
    pub junctions: Vec<JunctionList>,
}

impl Vertices {
    /// A source that was overlooked has an in-edge that leaves no vertex.
    pub fn has_all_padding(&self, job: &Job) -> Result<bool> {
        let mut excess = 0;
        job.spool.read(&self.bytes, |bytes| {
            let of_vertex =
                |&byte: &u8| i16::from(Vertex(byte).in_degree()) - i16::from(Vertex(byte).out_degree());
            excess += bytes
                .chunks(1 << 12)
                .map(|piece| i64::from(piece.iter().map(of_vertex).sum::<i16>()))
                .sum::<i64>();
            Ok(())
        })?;
        Ok(excess == 0)
    }

    fn alphabet(&self, job: &Job) -> Result<Alphabet> {
        let mut counts = [0u64; 4];
        job.spool.read(&self.bytes, |bytes| {
            // A piece's count fits a byte.
            for piece in bytes.chunks(128) {
                for (letter, count) in counts.iter_mut().enumerate() {
                    *count += u64::from(piece.iter().map(|byte| byte >> letter & 1).sum::<u8>());
                }
            }
            Ok(())
        })?;
        let occurring = b"ACGT".map(u64::from).into_iter().zip(counts).filter(|&(_, count)| count > 0);
        let (values, frequencies) = occurring.unzip();
        Ok(Alphabet { values, frequencies })
    }

    /// A canonical graph has the section of its `twins`.
    pub fn assemble(
        &self,
        settings: Settings,
        twins: Option<&Bytes>,
        job: &Job,
        encoding: Encoding,
    ) -> Result<Graph> {
        let kind = Kind::DeBruijn { k: settings.k as u32, both_strands: settings.strands == Strands::Both };
        let counts = |sink: Sink| count_list::replay(&self.counts, &job.spool, sink);
        let arrays = Arrays {
            kind,
            letters: job.letters,
            out_degrees: &per_vertex(&self.bytes, job, Vertex::out_degree),
            in_degrees: &per_vertex(&self.bytes, job, Vertex::in_degree),
            labels: &per_edge(&self.bytes, job, Vertex::labels, Vertex::only_label),
            alphabet: &self.alphabet(job)?,
            annotation: NewAnnotation::Kmers {
                is_kmer: &per_edge(&self.bytes, job, Vertex::is_kmer, |_| 1),
                counts: settings.keeps_counts.then_some(&counts),
                twins,
            },
        };
        job.assemble(arrays, encoding)
    }
}

fn per_vertex(vertices: &[Blob], job: &Job, value: impl Fn(Vertex) -> u8 + Sync) -> impl Stream {
    move |sink: Sink| {
        job.spool.read(vertices, |bytes| stream::feed(bytes, sink, |byte| value(Vertex(byte)).into()))
    }
}

/// `values` gives up to four values for a vertex, and their number. `of_plain` gives the same for a plain vertex,
/// in a way that is vectorised.
fn per_edge(
    vertices: &[Blob],
    job: &Job,
    values: fn(Vertex) -> ([u32; 4], u8),
    of_plain: impl Fn(Vertex) -> u32 + Sync,
) -> impl Stream {
    let table: [_; 256] = std::array::from_fn(|byte| values(Vertex(byte as u8)));
    move |sink: Sink| {
        let mut out = [0; PIECE];
        job.spool.read(vertices, |bytes| {
            bytes.chunks(PIECE / 4).try_for_each(|piece| {
                let mut len = 0;
                for block in piece.chunks(BLOCK) {
                    if let Some(block) = block.first_chunk::<BLOCK>()
                        && block.iter().fold(true, |all, &byte| all & Vertex(byte).is_plain())
                    {
                        let slots = out[len..len + BLOCK].iter_mut();
                        slots.zip(block).for_each(|(slot, &byte)| *slot = of_plain(Vertex(byte)));
                        len += BLOCK;
                        continue;
                    }
                    for &byte in block {
                        let (values, count) = &table[usize::from(byte)];
                        out[len..len + 4].copy_from_slice(values);
                        len += usize::from(*count);
                    }
                }
                sink(&out[..len])
            })
        })
    }
}
