//! How often each k-mer occurred, by id.
//!
//! The distinct counts are ranked, the commonest first, and the ranks are stored in up to three *levels*
//! of fixed width, after the directly addressable codes of Brisaboa, Ladra and Navarro. A level of width
//! `w` holds the next 2^w ranks. An entry with a later rank has the largest value there, and *passes*
//! on: partial sums of zeros and ones say which do, and so where they lie in the next level.
//!
//! Space: within a bit or so of the counts' entropy. Work: one load for most counts.

use crate::{
    Encoding, Result, Sums,
    bits::{BitBuffer, Packed, PackedBuilder, low_bits, width_of},
    store::{
        Reader, Writer,
        memory::{self, Grow},
    },
    sums::{
        self, Favour,
        stream::{self, Stream},
    },
};
use bytes::Bytes;
use std::collections::HashMap;

const MAX_LEVELS: usize = 3;
/// The ids that a batch takes at a time.
const GROUP_LEN: usize = 32;
/// Counts below this are looked up in an array, and others in a map.
const SMALL: usize = 1 << 12;

#[derive(Clone)]
pub(crate) struct Counts {
    distinct: u64,
    /// By rank.
    values: Packed,
    frequencies: Packed,
    /// Nothing passes the last.
    levels: Vec<(Packed, Option<Sums>)>,
}

/// A number for each count.
struct ByCount {
    small: Vec<u64>,
    large: HashMap<u32, u64>,
}

impl ByCount {
    #[inline]
    fn get(&self, count: u32) -> u64 {
        self.small.get(count as usize).or_else(|| self.large.get(&count)).copied().unwrap_or(0)
    }

    #[inline]
    fn get_mut(&mut self, count: u32) -> Result<&mut u64> {
        match self.small.get_mut(count as usize) {
            Some(slot) => Ok(slot),
            None => Ok(memory::entry(&mut self.large, count)?.or_insert(0)),
        }
    }
}

/// The smallest choice of up to `levels` widths, and about its bits. `later[r]` entries have rank `r` or
/// more, and the list ends with 0.
fn best_widths(later: &[u64], levels: usize) -> (u64, Vec<u32>) {
    let (len, widest) = (later[0], width_of(later.len().saturating_sub(2) as u64));
    let with_more = (0..if levels > 1 { widest } else { 0 }).map(|width| {
        let ((bits, rest), passing) = (best_widths(&later[1 << width..], levels - 1), later[1 << width]);
        // A header, and the smaller of SPARSE and DENSE.
        let passes = 2000 + (8 * passing + len / 24).min((len + passing) * 9 / 8);
        (len * u64::from(width) + passes + bits, [vec![width], rest].concat())
    });
    with_more.fold((len * u64::from(widest), vec![widest]), Ord::min)
}

/// A level that is being filled.
struct NewLevel {
    fields: PackedBuilder,
    largest: u64,
    filled: u64,
    /// Kept, because encoding them reads them several times. The last level has none.
    passing: BitBuffer,
}

impl NewLevel {
    fn new(len: u64, width: u32, is_last: bool) -> Result<Self> {
        let largest = low_bits(width);
        let fields = PackedBuilder::new(len, largest)?;
        let passing = BitBuffer::zeros(if is_last { 0 } else { len }, 0)?;
        Ok(Self { fields, largest, filled: 0, passing })
    }

    /// Takes a rank less those of the earlier levels, and gives it less this one's too if it passes.
    #[inline]
    fn push(&mut self, rank: u64) -> Option<u64> {
        self.fields.skip_to(self.filled);
        self.fields.push(rank.min(self.largest));
        self.filled += 1;
        let rest = rank.checked_sub(self.largest + 1)?;
        self.passing.set(self.filled - 1);
        Some(rest)
    }

    fn encode_passes(&self) -> Result<Bytes> {
        sums::encode(&stream::of_bits(&self.passing), Encoding::Auto, Favour::Sum)
    }
}

/// Each count that occurs after its frequency, the commonest first; and the rank of each count.
fn rank(counts: &dyn Stream) -> Result<(Vec<(u64, u32)>, ByCount)> {
    let mut table = ByCount { small: memory::filled(0, SMALL)?, large: HashMap::new() };
    let mut others = 0;
    let len = counts.each_unusual(1, |_, count| {
        others += 1;
        table.get_mut(count).map(|frequency| *frequency += 1)
    })?;
    table.small[1] = len - others;
    let mut ranked = Vec::new();
    for count in (0..SMALL as u32).chain(table.large.keys().copied()).filter(|&count| table.get(count) > 0) {
        ranked.try_push((table.get(count), count))?;
    }
    ranked.sort_unstable_by_key(|&(frequency, count)| (!frequency, count));
    for (rank, &(_, count)) in (0..).zip(&ranked) {
        *table.get_mut(count)? = rank;
    }
    Ok((ranked, table))
}

impl Counts {
    pub fn encode(counts: &dyn Stream) -> Result<Bytes> {
        let (ranked, ranks) = rank(counts)?;
        let mut later = memory::filled(0, ranked.len() + 1)?;
        for (rank, &(frequency, _)) in ranked.iter().enumerate().rev() {
            later[rank] = later[rank + 1] + frequency;
        }
        let (_, widths) = best_widths(&later, MAX_LEVELS);
        let mut levels = Vec::new();
        let mut first_rank = 0;
        for &width in &widths {
            levels.push(NewLevel::new(later[first_rank], width, levels.len() + 1 == widths.len())?);
            first_rank += 1 << width;
        }
        // The commonest count leaves only zeros, which are there already.
        let commonest = ranked.first().map_or(0, |&(_, count)| count);
        counts.each_unusual(commonest, |id, count| {
            levels[0].filled = id;
            levels.iter_mut().try_fold(ranks.get(count), |rank, level| level.push(rank));
            Ok(())
        })?;

        let mut out = Writer::default();
        out.number(ranked.len() as u64)?;
        Packed::encode(&memory::collect(ranked.iter().map(|&(_, count)| count.into()))?, &mut out)?;
        Packed::encode(&memory::collect(ranked.iter().map(|&(frequency, _)| frequency))?, &mut out)?;
        out.number(widths.len() as u64)?;
        for (number, level) in (1..).zip(levels) {
            level.fields.write(&mut out)?;
            if number < widths.len() {
                out.nested(&level.encode_passes()?)?;
            }
        }
        Ok(out.finish())
    }

    pub(crate) fn open(from: &mut Reader) -> Result<Self> {
        let distinct = from.number_up_to(8 * from.bytes().len() as u64, "the number of distinct counts")?;
        let (values, frequencies) = (Packed::open(from)?, Packed::open(from)?);
        let count = from.number_up_to(MAX_LEVELS as u64, "the number of levels")?;
        let level = |level| {
            Ok((Packed::open(from)?, (level < count).then(|| Sums::open(from.nested()?)).transpose()?))
        };
        Ok(Self { distinct, values, frequencies, levels: (1..=count).map(level).collect::<Result<_>>()? })
    }

    /// The count of each id. Some at a time go through the levels together, so that their waits overlap.
    pub fn get_each(&self, ids: &[u64], counts: &mut [u32]) {
        for (ids, counts) in ids.chunks(GROUP_LEN).zip(counts.chunks_mut(GROUP_LEN)) {
            let mut ranks = [0u64; GROUP_LEN];
            // Those that have got this far: which they are, and where they lie in the level.
            let mut owners: [usize; GROUP_LEN] = std::array::from_fn(|owner| owner);
            let mut indexes = [0; GROUP_LEN];
            let mut len = ids.len();
            indexes[..len].copy_from_slice(ids);
            for (fields, passes) in &self.levels {
                indexes[..len].iter().for_each(|&index| fields.prefetch(index));
                let mut largest = 0;
                for at in 0..len {
                    let field = fields.get(indexes[at]);
                    ranks[owners[at]] = ranks[owners[at]].wrapping_add(field);
                    owners[largest] = owners[at];
                    indexes[largest] = indexes[at];
                    largest += usize::from(field == low_bits(fields.width()));
                }
                let Some(passes) = passes.as_ref().filter(|_| largest > 0) else { break };
                let asked = indexes;
                len = 0;
                passes.sum_ranges(&asked[..largest], |at, (before, after)| {
                    ranks[owners[at]] = ranks[owners[at]].wrapping_add((before < after).into());
                    owners[len] = owners[at];
                    indexes[len] = before;
                    len += usize::from(before < after);
                });
            }
            counts.iter_mut().zip(ranks).for_each(|(count, rank)| *count = self.values.get(rank) as u32);
        }
    }

    #[inline]
    pub fn get(&self, id: u64) -> u32 {
        let (mut index, mut rank) = (id, 0u64);
        for (fields, passes) in &self.levels {
            let field = fields.get(index);
            rank = rank.wrapping_add(field);
            let passes = passes.as_ref().filter(|_| field == low_bits(fields.width()));
            match passes.map(|passes| passes.sum_range(index)) {
                Some((before, after)) if before < after => (index, rank) = (before, rank.wrapping_add(1)),
                _ => break,
            }
        }
        self.values.get(rank) as u32
    }

    #[inline]
    pub fn prefetch(&self, id: u64) {
        self.levels.iter().take(1).for_each(|(fields, _)| fields.prefetch(id));
    }

    /// Each count that occurs, and how many k-mers have it, in no order.
    pub fn frequencies(&self) -> impl Iterator<Item = (u32, u64)> {
        (0..self.distinct).map(|rank| (self.values.get(rank) as u32, self.frequencies.get(rank)))
    }
}
