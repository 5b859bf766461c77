//! Takes the irregular vertices out of a graph's arrays. What is left is fit for lines or planes.

use crate::{
    Result,
    bits::{BitBuffer, ones},
    labels::{self, Frequent, Symbols},
    store::{Writer, memory::Grow},
    sums::{
        self, Alphabet,
        stream::{self, Sink, Stream},
    },
};
use bytes::Bytes;

/// A rare edge takes about 30 bits, and a search that needs one leaves its batch. So at most one in this many may be rare.
const EDGES_PER_RARE_EDGE: u64 = 16;
/// A smaller graph is a few cache lines in any layout.
const MIN_EDGES: u64 = 32;

pub(in super::super) struct Split<'a> {
    frequent: &'a Frequent,
    /// A bit for each label of L that has the origin of the one before.
    follows: BitBuffer,
    /// A bit for each that leaves an irregular vertex.
    is_listed: BitBuffer,
    listed: Vec<u32>,
    /// For each irregular vertex, a bit for each frequent label that leaves it.
    sets: Vec<u8>,
}

/// [`Split::follows`], with a zero for the end of L.
fn shared_origins(out_degrees: &dyn Stream, edges: u64) -> Result<BitBuffer> {
    let mut follows = BitBuffer::zeros(edges + 1, 0)?;
    let (mut branched, mut sinks) = (0, 0);
    out_degrees.each_unusual(1, |vertex, degree| {
        sinks += u64::from(degree == 0);
        for _ in 1..degree {
            branched += 1;
            follows.set(vertex + branched - sinks);
        }
        Ok(())
    })?;
    Ok(follows)
}

impl<'a> Split<'a> {
    /// Whether few enough edges are rare.
    pub fn allows(frequent: &Frequent) -> bool {
        let max = if frequent.edges < MIN_EDGES { 0 } else { frequent.edges / EDGES_PER_RARE_EDGE };
        frequent.rare_edges() <= max
    }

    /// `None` if no vertex is irregular, if too many edges are rare, or if a frequent label leaves some vertex twice.
    pub fn of(out_degrees: &dyn Stream, labels: &dyn Stream, frequent: &'a Frequent) -> Result<Option<Self>> {
        let edges = frequent.edges;
        if edges < MIN_EDGES || !Self::allows(frequent) {
            return Ok(None);
        }
        let mut split = Self {
            frequent,
            follows: shared_origins(out_degrees, edges)?,
            is_listed: BitBuffer::zeros(edges, 0)?,
            listed: Vec::new(),
            sets: Vec::new(),
        };
        let symbol_of = frequent.alphabet.symbols_among_four();
        let mut own = Vec::new();
        let (mut set, mut is_regular, mut has_repeat) = (0u8, true, false);
        labels.each(|position, label| {
            let symbol = symbol_of.one(label);
            let bit = u8::from(frequent.alphabet.values[symbol] == label.into()) << symbol;
            has_repeat |= set & bit != 0;
            is_regular &= set < bit;
            set |= bit;
            if has_repeat {
                return Ok(());
            }
            own.try_push(label)?;
            if split.follows.has(position + 1) {
                return Ok(());
            }
            if !is_regular {
                split.list(position + 1, &own, set)?;
            }
            own.clear();
            (set, is_regular) = (0, true);
            Ok(())
        })?;
        Ok((!has_repeat && !split.sets.is_empty()).then_some(split))
    }

    /// Adds the vertex whose labels end at `end` of L.
    fn list(&mut self, end: u64, labels: &[u32], set: u8) -> Result<()> {
        (end - labels.len() as u64..end).for_each(|position| self.is_listed.set(position));
        self.listed.try_extend(labels)?;
        self.sets.try_push(set)
    }

    /// The out-degrees without the rare edges.
    pub fn out_degrees(&self, all: &dyn Stream) -> impl Stream {
        move |sink: Sink| {
            let mut sets = self.sets.iter();
            let mut position = 0;
            all.replay(&mut |piece| {
                stream::feed(piece, sink, |degree| {
                    let is_listed = degree > 0 && self.is_listed.has(position);
                    position += u64::from(degree);
                    if is_listed { sets.next().map_or(0, |set| set.count_ones()) } else { degree }
                })
            })
        }
    }

    /// L without the rare labels, and with each vertex's in order.
    pub fn labels(&self, all: &dyn Stream) -> impl Stream {
        move |sink: Sink| {
            let mut sets = self.sets.iter();
            let mut position = 0;
            let mut kept = Vec::new();
            all.replay(&mut |piece| {
                kept.clear();
                kept.try_grow(piece.len() + 4)?;
                for &label in piece {
                    if !self.is_listed.has(position) {
                        kept.push(label);
                    } else if !self.follows.has(position) {
                        let symbols = ones(sets.next().copied().unwrap_or(0).into());
                        kept.extend(symbols.map(|symbol| self.frequent.alphabet.values[symbol] as u32));
                    }
                    position += 1;
                }
                sink(&kept)
            })
        }
    }

    /// The section of the irregular vertices. `alphabet` is the whole graph's.
    pub fn encode(&self, alphabet: &Alphabet) -> Result<Bytes> {
        let listed = &stream::of(&self.listed);
        let mut out = Writer::default();
        Symbols::encode(alphabet, &mut out)?;
        out.nested(&sums::encode_bits(&stream::of_bits(&self.is_listed))?)?;
        out.nested(&labels::encode(listed, &Alphabet::of(listed)?)?)?;
        Ok(out.finish())
    }
}
