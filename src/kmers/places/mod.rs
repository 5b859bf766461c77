//! In which unitig a k-mer lies, and where.

mod lanes;

use super::ABSENT;
use crate::{
    Graph, Result,
    annotations::{Place, UnitigMarks},
    coordinates::OrientedId,
    error::fail,
    graph::Annotation,
};
use lanes::Placer;

impl Graph {
    fn any_unitig_marks(&self) -> Option<&UnitigMarks> {
        match &self.annotation {
            Annotation::Kmers { unitigs, .. } => unitigs.as_deref(),
            _ => None,
        }
    }

    fn unitig_marks(&self) -> Result<&UnitigMarks> {
        self.kmer_index()?;
        let Some(unitigs) = self.any_unitig_marks() else {
            fail!(InvalidArgument, "this call needs a graph that is annotated with its unitigs")
        };
        Ok(unitigs)
    }

    /// The number of unitigs; 0 unless the graph has [`Annotations::UNITIGS`](crate::Annotations::UNITIGS).
    pub fn unitig_count(&self) -> u64 {
        self.any_unitig_marks().map_or(0, |unitigs| unitigs.lens.len())
    }

    /// The letters in the unitig of this number. It needs [`Annotations::UNITIGS`](crate::Annotations::UNITIGS).
    pub fn unitig_len(&self, unitig: u64) -> Result<u64> {
        let lens = &self.unitig_marks()?.lens;
        let count = lens.len();
        if unitig >= count {
            fail!(OutOfRange, "there is no unitig {unitig} among {count} unitigs");
        }
        Ok(u64::from(lens.get(unitig)?) + self.kmer_len()? as u64 - 1)
    }

    /// Where the k-mers with some oriented ids lie. It needs [`Annotations::UNITIGS`](crate::Annotations::UNITIGS).
    ///
    /// Unitigs are numbered as [`unitigs`](Self::unitigs) gives them. `unitigs` receives twice that number, plus one if
    /// the k-mer is on the unitig's reverse complement. `offsets` receives where it starts in the unitig as that is spelt.
    /// [`ABSENT`] gives [`ABSENT`] in both. The ids along a read take far less time than as many others.
    ///
    /// ```
    /// use wheeler::{Annotations, Builder, Encoding};
    ///
    /// let mut builder = Builder::de_bruijn(4, false)?;
    /// builder.add(b"GATTACA")?;
    /// let graph = builder.finish(Encoding::Auto)?.annotate(Annotations::UNITIGS)?;
    /// let (mut oriented, mut unitigs, mut offsets) = ([0; 2], [0; 2], [0; 2]);
    /// graph.lookup_oriented(b"TTACA", &[0, 5], &mut oriented)?;
    /// graph.kmer_unitigs(&oriented, &mut unitigs, &mut offsets)?;
    /// assert_eq!((unitigs, offsets), ([0, 0], [2, 3]));
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn kmer_unitigs(&self, oriented: &[u64], unitigs: &mut [u64], offsets: &mut [u64]) -> Result<()> {
        let marks = self.unitig_marks()?;
        let kmers = self.kmer_index()?;
        let count = oriented.len();
        let rooms = [unitigs.len(), offsets.len()];
        if rooms != [count; 2] {
            fail!(
                InvalidArgument,
                "there are {count} ids, but room for {} unitigs and {} offsets",
                rooms[0],
                rooms[1]
            );
        }
        kmers.check_oriented(oriented)?;
        Placer::run(kmers, &marks.marks, oriented, offsets);
        // The latest unitig, and its places.
        let mut number = 0;
        let mut places = 0..0;
        for ((&oriented, unitig), offset) in oriented.iter().zip(unitigs).zip(offsets) {
            if oriented == ABSENT {
                *unitig = ABSENT;
                *offset = ABSENT;
                continue;
            }
            let place = Place(*offset);
            if !places.contains(&place.number()) {
                number = marks.lens.search_clamped(place.number());
                let (start, end) = marks.lens.sum_range(number);
                places = start..end;
            }
            *unitig = 2 * number + u64::from(place.is_against(OrientedId(oriented).is_reversed()));
            *offset = place.number().min(places.end.saturating_sub(1)).saturating_sub(places.start);
        }
        Ok(())
    }
}
