//! Takes the chosen strands out of the vertices of both, in one pass.

use super::{
    junctions::Junctions,
    marked_planes::{MarkedPlanes, PER_LINE},
    padding::Padding,
    turns::Turn,
};
use crate::construct::de_bruijn::{
    list::count_list::{self, CountWriter},
    list::vertices::{Vertex, Vertices},
};
use crate::{
    Result,
    annotations::{Twin, Twins},
    bits::ones,
    construct::{
        Stage,
        job::Job,
        spool::{Blob, BlobWriter, Spool},
    },
    coordinates,
    store::memory::{self, Grow},
};
use bytes::Bytes;

/// What stays of the graph of both strands.
pub(super) struct Kept<'a> {
    /// Its marks say which plain vertices do.
    pub planes: MarkedPlanes<'a>,
    pub junctions: Junctions,
    /// For each junction.
    pub edges: Vec<u8>,
    pub turns: Vec<Turn>,
}

/// Passes on some of the counts.
struct CountFilter<'a> {
    unread: std::vec::IntoIter<Blob>,
    bytes: Vec<u8>,
    used: usize,
    /// The latest count that was read, and how often it is still to come.
    run: (u32, u64),
    out: CountWriter,
    spool: &'a Spool,
}

impl CountFilter<'_> {
    fn read_run(&mut self) -> Result<()> {
        if self.used == self.bytes.len()
            && let Some(blob) = self.unread.next()
        {
            self.bytes = self.spool.take(blob)?;
            self.used = 0;
        }
        let mut rest = &self.bytes[self.used..];
        self.run = count_list::take_run(&mut rest).unwrap_or((1, 1));
        self.used = self.bytes.len() - rest.len();
        Ok(())
    }

    /// Reads `len` counts, up to 64, and passes on those that have a bit in `kept`.
    #[inline]
    fn pass(&mut self, mut kept: u64, mut len: u32) -> Result<()> {
        while len > 0 {
            if self.run.1 == 0 {
                self.read_run()?;
            }
            let (count, left) = self.run;
            let taken = left.min(len.into()) as u32;
            let times = (kept << (64 - taken)).count_ones();
            self.out.push_run(count, times.into(), self.spool)?;
            self.run.1 -= u64::from(taken);
            kept = kept.unbounded_shr(taken);
            len -= taken;
        }
        Ok(())
    }

    /// The same for the plain ones among `vertices`. The others are old padding, which has no counts.
    #[inline]
    fn pass_plain(&mut self, marks: u64, vertices: &[u8]) -> Result<()> {
        if vertices.iter().fold(true, |all, &byte| all & Vertex(byte).is_plain()) {
            return self.pass(marks, vertices.len() as u32);
        }
        let mut plain = (0..vertices.len()).filter(|&index| Vertex(vertices[index]).is_plain());
        plain.try_for_each(|index| self.pass(marks >> index, 1))
    }
}

struct Output<'a> {
    planes: MarkedPlanes<'a>,
    /// Of the next vertex that is read.
    position: u64,
    bytes: BlobWriter,
    /// Of those that are written.
    vertex_count: u64,
    counts: Option<CountFilter<'a>>,
    spool: &'a Spool,
}

impl Output<'_> {
    fn push(&mut self, vertex: Vertex) -> Result<()> {
        self.vertex_count += 1;
        self.bytes.record(self.spool)?.try_push(vertex.0)
    }

    /// Reads vertices that have a position each: plain ones, and old padding, which is not marked.
    #[inline]
    fn keep_marked(&mut self, mut vertices: &[u8]) -> Result<()> {
        let out = self.bytes.record(self.spool)?;
        let before = out.len();
        out.try_grow(vertices.len())?;
        while !vertices.is_empty() {
            let offset = self.position % PER_LINE;
            let piece;
            (piece, vertices) = vertices.split_at(vertices.len().min(64).min((PER_LINE - offset) as usize));
            let marks = (self.planes.marks_of_line(self.position / PER_LINE) >> offset) as u64;
            let marks = marks & u64::MAX >> (64 - piece.len());
            self.position += piece.len() as u64;
            let mut rest = marks;
            out.extend((0..marks.count_ones()).map(|_| {
                let index = rest.trailing_zeros();
                rest &= rest - 1;
                piece[index as usize]
            }));
            if let Some(counts) = &mut self.counts {
                counts.pass_plain(marks, piece)?;
            }
        }
        self.vertex_count += (out.len() - before) as u64;
        Ok(())
    }

    /// Reads a vertex of which the `kept` edges stay. `entering` has a bit for each k-mer that entered it.
    fn keep_edges(&mut self, entering: u8, kept: u8) -> Result<()> {
        self.position += u64::from(entering.count_ones().max(1));
        if let Some(counts) = &mut self.counts {
            ones(entering.into()).try_for_each(|letter| counts.pass((kept >> 4 >> letter).into(), 1))?;
        }
        if kept == 0 { Ok(()) } else { self.push(Vertex::OF_EDGE_BITS[usize::from(kept)]) }
    }
}

impl Kept<'_> {
    /// Gives the vertices, and the section of their twins.
    pub fn filter(
        self,
        both: Vertices,
        mut padding: Padding,
        keeps_counts: bool,
        job: &Job,
    ) -> Result<(Vertices, Bytes)> {
        let (planes, spool) = (self.planes, &job.spool);
        let unread = both.counts.into_iter();
        let counts = CountFilter {
            unread,
            bytes: Vec::new(),
            used: 0,
            run: (0, 0),
            out: CountWriter::default(),
            spool,
        };
        let counts = keeps_counts.then_some(counts);
        let mut out =
            Output { planes, position: 0, bytes: BlobWriter::default(), vertex_count: 0, counts, spool };
        let mut dummies = padding.dummies.groups()?;
        let position_of = |junction| {
            if junction < self.junctions.len() { self.junctions.position(junction) } else { u64::MAX }
        };
        let mut junction = 0;
        let mut at_junction = position_of(0);
        // The number that each gets, if it has a twin.
        let mut of_junctions = Vec::new();
        let mut of_turns = memory::with_capacity(self.turns.len())?;
        for blob in both.bytes {
            job.report(Stage::Sorting, 1, 1)?;
            let bytes = spool.take(blob)?;
            let mut rest = &bytes[..];
            loop {
                let turn = self.turns.get(of_turns.len());
                let at_turn = turn.map_or(u64::MAX, |turn| turn.position);
                let at_dummy = dummies.peek().map_or(u64::MAX, |dummy| dummy.position());
                let distance = at_junction.min(at_turn).min(at_dummy) - out.position;
                let usual;
                (usual, rest) = rest.split_at(distance.min(rest.len() as u64) as usize);
                out.keep_marked(usual)?;
                if rest.is_empty() {
                    break;
                }
                if at_dummy == out.position {
                    let same = dummies.next()?.map_or(&[][..], |group| group.items);
                    let outs = same.iter().fold(0, |outs, dummy| outs | 1 << dummy.leaving());
                    out.push(if same[0].is_root() { Vertex::root(outs) } else { Vertex::new(0, outs) })?;
                    continue;
                }
                rest = &rest[1..];
                if let Some(turn) = turn.filter(|_| at_turn == out.position) {
                    of_turns.push(out.vertex_count);
                    out.keep_edges((turn.edges >> 4).max(1), turn.edges)?;
                } else {
                    if self.edges[junction] != 0 && self.edges[self.junctions.revcomp(junction)] != 0 {
                        of_junctions.try_push((junction, out.vertex_count))?;
                    }
                    out.keep_edges(self.junctions.edges(junction) >> 4, self.edges[junction])?;
                    junction += 1;
                    at_junction = position_of(junction);
                }
            }
        }
        let counts = out.counts.map_or(Ok(Vec::new()), |counts| counts.out.finish(spool))?;
        let one = Vertices { bytes: out.bytes.finish(spool)?, counts, junctions: Vec::new() };
        drop(padding);
        let twins = self.twins(&of_junctions, &of_turns)?;
        drop(self);
        Ok((one, Twins::encode(&twins, out.vertex_count)?))
    }

    /// Each vertex that has a twin, in order and with that twin.
    fn twins(&self, of_junctions: &[(usize, u64)], of_turns: &[u64]) -> Result<Vec<(Twin, u64)>> {
        let mut twins = memory::with_capacity(of_junctions.len() + of_turns.len())?;
        for &(junction, vertex) in of_junctions {
            let revcomp = self.junctions.revcomp(junction);
            let (_, twin) = of_junctions[of_junctions.partition_point(|&(other, _)| other < revcomp)];
            twins.try_push((
                Twin { vertex: coordinates::Vertex(vertex), first_letters: self.edges[junction] >> 4 },
                twin,
            ))?;
        }
        for (turn, &vertex) in self.turns.iter().zip(of_turns) {
            let twin = self.turns.partition_point(|other| other.position < turn.twin_position);
            twins.try_push((
                Twin { vertex: coordinates::Vertex(vertex), first_letters: turn.edges >> 4 },
                of_turns[twin],
            ))?;
        }
        twins.sort_unstable();
        Ok(twins)
    }
}
