//! Allocations that report failure, for everything that grows with the input.
//!
//! A large one counts as failed unless it leaves room for the small ones: see [`headroom`].

use super::headroom;
use crate::{Error, Result};
use bytemuck::Pod;
use bytes::Bytes;
use memmap2::MmapMut;
use std::{
    collections::{HashMap, TryReserveError, hash_map::Entry},
    hash::{BuildHasher, Hash},
    marker::PhantomData,
    ops::{Deref, DerefMut},
    sync::atomic::AtomicU64,
};

const CACHE_LINE: usize = 64;
const HUGE_PAGE: usize = 2 << 20;

/// Allocations below this come out of the headroom.
const SMALL: usize = 4096;
/// One above this has pages of its own, and grows without being copied.
const REMAPPED: usize = 32 << 20;

/// Fails unless `bytes` could be allocated now, with room for small allocations left over.
pub(crate) fn check_headroom(bytes: usize) -> Result<()> {
    if headroom::has_room(bytes) { Ok(()) } else { Err(out_of_memory::<u8>(bytes + headroom::BYTES)) }
}

/// Makes an attempt to get room for `count` items, if there is that much.
fn reserve<T>(
    count: usize,
    attempt: impl FnOnce() -> std::result::Result<(), TryReserveError>,
) -> Result<()> {
    let bytes = count.saturating_mul(size_of::<T>());
    let reserved = if bytes < SMALL { attempt().ok() } else { headroom::take(bytes, || attempt().ok()) };
    reserved.ok_or_else(|| out_of_memory::<T>(count))
}

/// Zeros in pages of their own, which ask to be huge.
fn map_zeros(bytes: usize) -> Option<MmapMut> {
    let map = headroom::take(bytes, || MmapMut::map_anon(bytes).ok())?;
    #[cfg(target_os = "linux")]
    let _ = map.advise(memmap2::Advice::HugePage);
    Some(map)
}

fn out_of_memory<T>(count: usize) -> Error {
    Error::OutOfMemory { bytes: (count as u64).saturating_mul(size_of::<T>() as u64) }
}

/// An empty vector with room for `count` items.
pub(crate) fn with_capacity<T>(count: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    reserve::<T>(count, || items.try_reserve_exact(count))?;
    Ok(items)
}

/// `vec![item; count]`.
pub(crate) fn filled<T: Clone>(item: T, count: usize) -> Result<Vec<T>> {
    let mut items = with_capacity(count)?;
    items.resize(count, item);
    Ok(items)
}

/// `items.resize(count, item)`.
#[inline]
pub(crate) fn resize<T: Clone>(items: &mut Vec<T>, count: usize, item: T) -> Result<()> {
    items.try_grow(count.saturating_sub(items.len()))?;
    items.resize(count, item);
    Ok(())
}

/// `items.collect()`.
pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>> {
    let mut collected = with_capacity(items.len())?;
    collected.extend(items);
    Ok(collected)
}

/// `items.to_vec()`.
pub(crate) fn copy_of<T: Copy>(items: &[T]) -> Result<Vec<T>> {
    collect(items.iter().copied())
}

/// `map.entry(key)`.
#[inline]
pub(crate) fn entry<K: Eq + Hash, V>(
    map: &mut HashMap<K, V, impl BuildHasher>,
    key: K,
) -> Result<Entry<'_, K, V>> {
    if map.len() == map.capacity() {
        // It doubles, and has a byte for each entry and some entries to spare.
        reserve::<(K, V)>(3 * map.len(), || map.try_reserve(1))?;
    }
    Ok(map.entry(key))
}

/// The ways of growing a vector, made fallible.
pub(crate) trait Grow<T> {
    fn try_grow(&mut self, more: usize) -> Result<()>;
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_append(&mut self, items: Vec<T>) -> Result<()>;
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_grow(&mut self, more: usize) -> Result<()> {
        if more <= self.capacity() - self.len() {
            return Ok(());
        }
        crate::error::cold(|| {
            let count = self.len().saturating_add(more).max(2 * self.capacity()).max(8);
            let reused = if self.capacity() * size_of::<T>() > REMAPPED { self.capacity() } else { 0 };
            reserve::<T>(count - reused, || self.try_reserve_exact(count - self.len()))
                .map_err(|_| out_of_memory::<T>(count))
        })
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_grow(1)?;
        self.push(item);
        Ok(())
    }

    fn try_append(&mut self, items: Vec<T>) -> Result<()> {
        self.try_grow(items.len())?;
        self.extend(items);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.try_grow(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }
}

/// Returns the free pages in the middle of glibc's heaps to the system, which it would not do by itself.
#[allow(unsafe_code)]
pub(crate) fn release_free_pages() {
    // SAFETY: it changes no allocation, and any thread may call it.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    unsafe {
        libc::malloc_trim(0);
    }
}

/// A large array that is used at random, and so asks for huge pages.
pub(crate) struct HugePageArray<T> {
    map: MmapMut,
    item: PhantomData<T>,
}

impl<T: Pod> HugePageArray<T> {
    pub fn zeros(count: usize) -> Result<Self> {
        let map = map_zeros(count.saturating_mul(size_of::<T>())).ok_or_else(|| out_of_memory::<T>(count))?;
        Ok(Self { map, item: PhantomData })
    }
}

impl HugePageArray<u64> {
    /// For several threads to change.
    #[allow(unsafe_code)]
    pub fn shared(&mut self) -> &[AtomicU64] {
        let words: &mut [u64] = self;
        // SAFETY: the types have one size, a page is aligned for either, and nothing else can reach the words
        // while they are borrowed.
        unsafe { std::slice::from_raw_parts(words.as_mut_ptr().cast(), words.len()) }
    }
}

impl<T: Pod> Deref for HugePageArray<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        bytemuck::cast_slice(&self.map)
    }
}

impl<T: Pod> DerefMut for HugePageArray<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        bytemuck::cast_slice_mut(&mut self.map)
    }
}

/// `len` zero bytes that start on a cache line, handed to `fill` and then frozen. Large buffers
/// ask for huge pages, which spare a random query most of its TLB misses.
pub(super) fn aligned(len: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<Bytes> {
    if len < HUGE_PAGE / 2 {
        return freeze(filled(0u8, len + CACHE_LINE)?, CACHE_LINE, len, fill);
    }
    // One more huge page leaves room to align; untouched pages cost nothing.
    let padded = len.div_ceil(HUGE_PAGE).saturating_add(1).saturating_mul(HUGE_PAGE);
    let map = map_zeros(padded).ok_or_else(|| out_of_memory::<u8>(len))?;
    freeze(map, HUGE_PAGE, len, fill)
}

pub(super) fn aligned_copy(bytes: &[u8]) -> Result<Bytes> {
    aligned(bytes.len(), |copy| {
        copy.copy_from_slice(bytes);
        Ok(())
    })
}

fn freeze(
    mut buffer: impl AsRef<[u8]> + AsMut<[u8]> + Send + 'static,
    alignment: usize,
    len: usize,
    fill: impl FnOnce(&mut [u8]) -> Result<()>,
) -> Result<Bytes> {
    let start = buffer.as_ref().as_ptr().addr().wrapping_neg() % alignment;
    fill(&mut buffer.as_mut()[start..start + len])?;
    Ok(Bytes::from_owner(buffer).slice(start..start + len))
}
