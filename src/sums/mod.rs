//! Searchable partial sums: one handle, and one module per encoding behind one trait.

mod alphabet;
mod bits;
mod bitvector;
mod decode;
mod dense;
mod derived;
mod encode;
mod entropy;
mod h0;
mod histogram;
mod hk;
mod huffman;
mod patched;
mod retired;
mod several;
mod sparse;
pub(crate) mod stream;
pub(crate) mod view;
mod wavelet;

pub use encode::Encoding;
pub(crate) use sparse::{Nearby, OneFinder};
pub(crate) use {
    alphabet::Alphabet,
    bits::encode_bits,
    derived::Derived,
    encode::{Favour, encode},
    histogram::MAX_ENTRIES,
    sparse::quick,
};

use crate::{
    Part, Result,
    bits::{Cpu, cpu::on_cpu},
    error::{cold, fail},
    store::{Content, Image, Imaged, Reader, Tag},
};
use bytes::Bytes;
use patched::Patched;
use std::borrow::Cow;

/// The queries of an encoding. On damaged data they may answer anything, but always return.
pub(crate) trait PartialSums {
    /// The first `i` values added up, for `i` up to the length.
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64;

    /// The position of the value that holds unit `j` of the sum, for `j` below the total.
    fn search(&self, cpu: impl Cpu, j: u64) -> u64;

    /// Two sums, usually close together, with `i <= later`.
    #[inline(always)]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        (self.sum(cpu, i), self.sum(cpu, later))
    }

    /// Fills `values` with those from position `start` on.
    #[inline(always)]
    fn read(&self, cpu: impl Cpu, start: u64, values: &mut [u32]) {
        let sum = |i| {
            cpu.enter(
                #[inline(always)]
                move || self.sum(cpu, i),
            )
        };
        let mut before = sum(start);
        for (i, value) in (start + 1..).zip(values) {
            let after = sum(i);
            *value = after.wrapping_sub(std::mem::replace(&mut before, after)) as u32;
        }
    }

    /// Prefetches what `sum(i)` reads first.
    #[inline(always)]
    fn prefetch_sum(&self, _i: u64) {}

    /// Prefetches what `search(j)` reads first.
    #[inline(always)]
    fn prefetch_search(&self, _j: u64) {}
}

#[derive(Clone)]
#[allow(clippy::large_enum_variant, reason = "a box would put a load in front of every query")]
#[repr(u8)]
pub(crate) enum Encoded {
    Sparse(Patched<sparse::Sparse>),
    Transposed(sparse::Transposed),
    Dense(Patched<dense::Dense>),
    Bitvector(Patched<bitvector::Bitvector>),
    H0(Patched<h0::H0>),
    Hk(Patched<hk::Hk>),
    Wavelet(Patched<wavelet::Wavelet>),
    WaveletHash(Patched<wavelet::Hashed>),
    Derived(derived::Delegate),
    Bits(bits::Bits),
}

/// Evaluates `$work` with `$sums` bound to the encoding's own type.
macro_rules! on_encoding {
    ($encoded:expr, |$sums:ident| $work:expr) => {
        match $encoded {
            Encoded::Sparse($sums) => $work,
            Encoded::Transposed($sums) => $work,
            Encoded::Dense($sums) => $work,
            Encoded::Bitvector($sums) => $work,
            Encoded::H0($sums) => $work,
            Encoded::Hk($sums) => $work,
            Encoded::Wavelet($sums) => $work,
            Encoded::WaveletHash($sums) => $work,
            Encoded::Derived($sums) => $work,
            Encoded::Bits($sums) => $work,
        }
    };
}

impl Encoded {
    fn leading_zeros(&self) -> u64 {
        on_encoding!(self, |sums| sums.leading_zeros)
    }
}

/// For callers that are not worth compiling once per encoding: each query is a call.
impl PartialSums for Encoded {
    #[inline]
    fn sum(&self, cpu: impl Cpu, i: u64) -> u64 {
        on_encoding!(self, |sums| cpu.enter(
            #[inline(always)]
            move || sums.sum(cpu, i)
        ))
    }

    #[inline]
    fn search(&self, cpu: impl Cpu, j: u64) -> u64 {
        on_encoding!(self, |sums| cpu.enter(
            #[inline(always)]
            move || sums.search(cpu, j)
        ))
    }

    #[inline]
    fn sum_pair(&self, cpu: impl Cpu, i: u64, later: u64) -> (u64, u64) {
        on_encoding!(self, |sums| cpu.enter(
            #[inline(always)]
            move || sums.sum_pair(cpu, i, later)
        ))
    }
}

/// How many queries ahead a batch prefetches.
const LOOK_AHEAD: usize = 16;

/// A fixed sequence of 32-bit values that answers [`sum`](Self::sum) and [`search`](Self::search).
///
/// ```
/// use wheeler::{Encoding, Sums};
///
/// let sums = Sums::new(&[1, 1, 0, 2, 1], Encoding::Auto)?;
/// assert_eq!(sums.sum(4)?, 4);
/// assert_eq!(sums.search(2), 3);
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Clone)]
pub struct Sums {
    pub(crate) encoded: Encoded,
    len: u64,
    total: u64,
    /// The arguments below these can take the shortcuts of a genome's degrees; 0 for other sequences.
    quick_sums: u64,
    quick_searches: u64,
    encoding: Encoding,
    parts: Vec<Part>,
    /// Absent in sums that another structure answers.
    section: Option<Bytes>,
    /// Absent in a graph's degrees, which lie inside the graph's image.
    image: Option<Image>,
}

impl Sums {
    /// Encodes `values`.
    pub fn new(values: &[u32], encoding: Encoding) -> Result<Self> {
        let favour = if encoding == Encoding::Fast { Favour::Both } else { Favour::Search };
        let section = encode(&stream::of(values), encoding, favour)?;
        Self::from_image(Image::assemble(Content::Sums, vec![(Tag::SUMS, section)])?)
    }

    pub(crate) fn open(mut from: Reader) -> Result<Self> {
        let number = from.number()?;
        let len = from.number_up_to(MAX_ENTRIES, "the length")?;
        let total = from.number()?;
        let (encoding, encoded) = decode::open(number, &mut from, len, total)?;
        let section = Some(from.bytes().clone());
        let quick_sums =
            encoded.quick_sum().filter(|sums| sums.lists() == quick::RAISES).map_or(0, |_| len + 1);
        let quick_searches =
            encoded.quick_search().filter(|sums| sums.lists() == quick::DROPS).map_or(0, |_| total);
        Ok(Self {
            encoded,
            len,
            total,
            quick_sums,
            quick_searches,
            encoding,
            parts: from.finish()?,
            section,
            image: None,
        })
    }

    /// Sums that `source` answers from `bytes` of its own. They are saved as SPARSE.
    pub(crate) fn derived(source: impl Derived + 'static, len: u64, total: u64, bytes: u64) -> Self {
        Self {
            encoded: Encoded::Derived(derived::Delegate {
                leading_zeros: 0,
                to: std::sync::Arc::new(source),
            }),
            len,
            total,
            quick_sums: 0,
            quick_searches: 0,
            encoding: Encoding::Sparse,
            parts: vec![Part { name: "exceptions", bytes }],
            section: None,
            image: None,
        }
    }

    /// How many zeros the sequence starts with, as a graph's in-degrees do for its sources.
    #[inline]
    pub(crate) fn leading_zeros(&self) -> u64 {
        self.encoded.leading_zeros()
    }

    /// All the values.
    pub(crate) fn values(&self) -> impl stream::Stream {
        stream::from_reads(self.len, |start, piece| self.read(start, piece))
    }

    /// The section that saving writes.
    fn section(&self) -> Result<Bytes> {
        self.section.clone().map_or_else(|| encode(&self.values(), self.encoding, Favour::Sum), Ok)
    }

    /// The number of values.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// All the values added up.
    pub fn total(&self) -> u64 {
        self.total
    }

    /// The encoding in use; never [`Encoding::Auto`] or [`Encoding::Fast`].
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Where the bytes of [`size_bytes`](Self::size_bytes) go.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }

    /// The size of everything that a query reads.
    pub fn size_bytes(&self) -> u64 {
        self.parts.iter().map(|part| part.bytes).sum()
    }

    /// The first `i` values added up, for `i` up to [`len`](Self::len).
    #[inline(always)]
    pub fn sum(&self, i: u64) -> Result<u64> {
        let len = self.len;
        if i > len {
            fail!(OutOfRange, "position {i} is past the end of {len} values");
        }
        Ok(self.sum_or_total(i))
    }

    /// [`sum`](Self::sum), with any position past the end taken for the end.
    #[inline(always)]
    pub(crate) fn sum_or_total(&self, i: u64) -> u64 {
        let quick = match &self.encoded {
            Encoded::Transposed(sums) => {
                return sums
                    .try_sums([i])
                    .map_or_else(|| cold(|| sums.sum_by_search(i.min(self.len))), |[sum]| sum);
            }
            other => other.quick_sum().and_then(|sums| sums.try_answer(i.min(self.len))),
        };
        quick.unwrap_or_else(|| cold(move || on_cpu!(|cpu| self.encoded.sum(cpu, i.min(self.len)))))
    }

    /// About the sum at `i`, where that is much quicker to tell than the sum itself.
    #[inline(always)]
    pub(crate) fn guess_sum(&self, i: u64) -> Option<u64> {
        if let Encoded::Transposed(sums) = &self.encoded { sums.guess_sum(i) } else { None }
    }

    /// The same for a search.
    #[inline(always)]
    pub(crate) fn guess_search(&self, j: u64) -> Option<u64> {
        self.encoded.quick_sum()?.guess_inverse(j)
    }

    /// The sums before and after value `i`: in order and within the total, even if the data is damaged.
    #[inline]
    pub(crate) fn sum_range(&self, i: u64) -> (u64, u64) {
        let (start, end) =
            on_cpu!(|cpu| self.encoded.sum_pair(cpu, i.min(self.len), i.saturating_add(1).min(self.len)));
        (start.min(end).min(self.total), end.min(self.total))
    }

    /// The position of the value that holds unit `j` of the sum, or else of the last.
    #[inline(always)]
    pub(crate) fn search_clamped(&self, j: u64) -> u64 {
        let rare =
            if let Encoded::Transposed(sums) = &self.encoded { sums.try_search_if_rare(j) } else { None };
        let quick = rare.or_else(|| self.try_search(j));
        quick.unwrap_or_else(|| self.search(j)).min(self.len.saturating_sub(1))
    }

    /// [`sum`](Self::sum), where that is a few instructions and no call.
    #[inline(always)]
    pub(crate) fn try_sum(&self, i: u64) -> Option<u64> {
        self.encoded.quick_sum().filter(|_| i < self.quick_sums)?.with::<{ quick::RAISES }>().try_answer(i)
    }

    /// [`search`](Self::search), where that is a few instructions and no call.
    #[inline(always)]
    pub(crate) fn try_search(&self, j: u64) -> Option<u64> {
        let sums = self.encoded.quick_search().filter(|_| j < self.quick_searches)?;
        Some(sums.with::<{ quick::DROPS }>().try_answer(j)?.min(self.len))
    }

    /// The largest `i` up to [`len`](Self::len) with `sum(i) <= j`.
    #[inline(always)]
    pub fn search(&self, j: u64) -> u64 {
        if j >= self.total {
            return self.len;
        }
        let quick = self.encoded.quick_search().and_then(|sums| sums.try_answer(j));
        let quick = quick.or_else(|| Some(self.encoded.quick_sum()?.try_inverse([j])?[0]));
        let quick = quick.or_else(|| self.encoded.search_full_bitvector(j));
        let quick = quick.or_else(|| self.search_among_raises(j));
        quick.unwrap_or_else(|| on_cpu!(|cpu| self.encoded.search(cpu, j))).min(self.len)
    }

    /// [`search`](Self::search) in out-degrees of mostly ones, where a few tries find the answer.
    #[inline(always)]
    fn search_among_raises(&self, j: u64) -> Option<u64> {
        let sums = self.encoded.quick_sum().filter(|sums| sums.has_raises())?;
        let (i, _) = on_cpu!(|cpu| sums.try_locate(cpu, j, self.len))?;
        Some(i)
    }

    /// [`search`](Self::search), and how far `j` lies beyond the sum there.
    #[inline(always)]
    pub(crate) fn locate(&self, cpu: impl Cpu, j: u64) -> (u64, u64) {
        let quick = match &self.encoded {
            _ if j >= self.total => None,
            Encoded::Derived(sums) => Some(sums.to.locate(j)),
            other => other.quick_sum().and_then(
                #[inline(always)]
                |sums| sums.try_locate(cpu, j, self.len),
            ),
        };
        let (i, before) = quick.unwrap_or_else(|| {
            cold(|| {
                let i = self.search(j);
                (i, self.sum_or_total(i))
            })
        });
        (i.min(self.len), j.wrapping_sub(before))
    }

    /// The value at position `i`.
    #[inline]
    pub fn get(&self, i: u64) -> Result<u32> {
        let len = self.len;
        if i >= len {
            fail!(OutOfRange, "there is no position {i} among {len} values");
        }
        let (before, after) = on_cpu!(|cpu| self.encoded.sum_pair(cpu, i, i + 1));
        Ok(after.wrapping_sub(before) as u32)
    }

    /// Fills `values` with the values from position `start` on.
    pub fn read(&self, start: u64, values: &mut [u32]) -> Result<()> {
        let (len, count) = (self.len, values.len() as u64);
        if start > len || count > len - start {
            fail!(OutOfRange, "{count} values from position {start} run past the end of {len} values");
        }
        on_encoding!(&self.encoded, |sums| on_cpu!(|cpu| sums.read(cpu, start, values)));
        Ok(())
    }

    /// Replaces each position by its [`sum`](Self::sum). If one is out of range, none is replaced.
    pub fn sum_batch(&self, positions: &mut [u64]) -> Result<()> {
        let len = self.len;
        if let Some((index, &i)) = positions.iter().enumerate().find(|&(_, &i)| i > len) {
            fail!(OutOfRange, "positions[{index}] is {i}, past the end of {len} values");
        }
        on_encoding!(&self.encoded, |sums| on_cpu!(|cpu| for index in 0..positions.len() {
            if let Some(&ahead) = positions.get(index + LOOK_AHEAD) {
                sums.prefetch_sum(ahead);
            }
            positions[index] = sums.sum(cpu, positions[index]);
        }));
        Ok(())
    }

    /// Replaces each `j` by its [`search`](Self::search).
    pub fn search_batch(&self, targets: &mut [u64]) {
        let (len, total) = (self.len, self.total);
        on_encoding!(&self.encoded, |sums| on_cpu!(|cpu| for index in 0..targets.len() {
            if let Some(&ahead) = targets.get(index + LOOK_AHEAD) {
                sums.prefetch_search(ahead);
            }
            let j = targets[index];
            targets[index] = if j < total { sums.search(cpu, j).min(len) } else { len };
        }));
    }
}

impl Imaged for Sums {
    const CONTENT: Content = Content::Sums;

    fn from_image(image: Image) -> Result<Self> {
        let sums = Self::open(image.section(Tag::SUMS)?)?;
        Ok(Self { image: Some(image), ..sums })
    }

    fn image(&self) -> Result<Cow<'_, Image>> {
        match &self.image {
            Some(image) => Ok(Cow::Borrowed(image)),
            None => Image::assemble(Content::Sums, vec![(Tag::SUMS, self.section()?)]).map(Cow::Owned),
        }
    }

    fn image_size(&self) -> usize {
        match &self.image {
            Some(image) => image.bytes().len(),
            // If that fails, so will saving, with the reason.
            None => self.section().map_or(0, |section| Image::size_for([section.len()].into_iter())),
        }
    }
}

impl std::fmt::Debug for Sums {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sums")
            .field("len", &self.len)
            .field("encoding", &self.encoding)
            .finish_non_exhaustive()
    }
}
