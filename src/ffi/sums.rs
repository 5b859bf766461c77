//! `wg_sums`.

use super::{
    boundary::{ask, construct, copied, destroy, list, shortcut},
    failure::guard,
    library::wg_part,
    status::wg_status,
};
use crate::{Encoding, Sums};
use std::ffi::c_char;

/// Encoding: the smaller of SPARSE and DENSE. It holds any sequence. A graph of up to four labels that
/// branches little gets a faster layout instead, whose degrees call themselves SPARSE or DENSE.
pub const WG_ENCODING_AUTO: u32 = 0;
/// Encoding: a usual value and its exceptions, as in the degrees of a genome's de Bruijn graph.
pub const WG_ENCODING_SPARSE: u32 = 1;
/// Encoding: an uncompressed bitvector, for degrees of high entropy (tries, small k).
pub const WG_ENCODING_DENSE: u32 = 2;
/// Encoding: the unary code, compressed. Refuses a total above 2^27 with a mean above 256.
pub const WG_ENCODING_BITVECTOR: u32 = 3;
/// Encoding: near the zeroth-order entropy. Refuses more than 1,024 distinct values.
pub const WG_ENCODING_H0: u32 = 4;
/// Encoding: near the k-th order entropy; the paper's Theorem 1.
pub const WG_ENCODING_HK: u32 = 5;
/// Encoding: a degenerate wavelet tree. Refuses more than 256 distinct values.
pub const WG_ENCODING_WAVELET: u32 = 6;
/// Encoding: that tree, searched through a monotone minimal perfect hash.
pub const WG_ENCODING_WAVELET_HASH: u32 = 7;
/// Encoding: the quickest layout, in up to about twice the space of AUTO. Every answer is the same. Like AUTO
/// it is a choice and no structure, and it is valid for any graph or sums. 8 to 15 are no encodings.
pub const WG_ENCODING_FAST: u32 = 16;

agree!(
    WG_ENCODING_AUTO = Encoding::Auto,
    WG_ENCODING_SPARSE = Encoding::Sparse,
    WG_ENCODING_DENSE = Encoding::Dense,
    WG_ENCODING_BITVECTOR = Encoding::Bitvector,
    WG_ENCODING_H0 = Encoding::H0,
    WG_ENCODING_HK = Encoding::Hk,
    WG_ENCODING_WAVELET = Encoding::Wavelet,
    WG_ENCODING_WAVELET_HASH = Encoding::WaveletHash,
    WG_ENCODING_FAST = Encoding::Fast,
);

/// Searchable partial sums of a fixed sequence of 32-bit values.
pub struct wg_sums;
handle!(wg_sums => Sums);

/// The name of a WG_ENCODING_ constant, such as "SPARSE"; NULL for an unknown one.
#[unsafe(no_mangle)]
pub extern "C" fn wg_encoding_name(encoding: u32) -> *const c_char {
    Encoding::numbered(encoding).map_or(std::ptr::null(), |(_, name)| name.as_ptr())
}

/// Encodes `len` values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_build(
    values: *const u32,
    len: usize,
    encoding: u32,
    out: *mut *mut wg_sums,
) -> wg_status {
    construct(out, || Ok(Sums::new(arg!(values, len), encoding.try_into()?)?))
}

/// Frees sums that were built or opened; never those borrowed from a graph.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_free(sums: *mut wg_sums) {
    destroy(sums);
}

/// The first `i` values added up, for `i` up to the length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sum(sums: *const wg_sums, i: u64, out: *mut u64) -> wg_status {
    shortcut(sums, i, out, Sums::try_sum, |sums, i, out| put!(out = arg!(sums).sum(i)?))
}

/// The largest `i` up to the length with sum(i) <= j, for any `j`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_search(sums: *const wg_sums, j: u64, out: *mut u64) -> wg_status {
    shortcut(sums, j, out, Sums::try_search, |sums, j, out| put!(out = arg!(sums).search(j)))
}

/// wg_sum for `count` positions. `out` may be `positions` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sum_batch(
    sums: *const wg_sums,
    positions: *const u64,
    count: usize,
    out: *mut u64,
) -> wg_status {
    guard(|| Ok(arg!(sums).sum_batch(copied(positions, "positions", count, out)?)?))
}

/// wg_search for `count` targets. `out` may be `targets` itself.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_search_batch(
    sums: *const wg_sums,
    targets: *const u64,
    count: usize,
    out: *mut u64,
) -> wg_status {
    guard(|| {
        arg!(sums).search_batch(copied(targets, "targets", count, out)?);
        Ok(())
    })
}

/// The value at position `i`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_get(sums: *const wg_sums, i: u64, out: *mut u32) -> wg_status {
    guard(|| put!(out = arg!(sums).get(i)?))
}

/// The `count` values from position `start` on.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_read(
    sums: *const wg_sums,
    start: u64,
    count: usize,
    values: *mut u32,
) -> wg_status {
    guard(|| Ok(arg!(sums).read(start, arg!(mut values, count))?))
}

/// The number of values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_len(sums: *const wg_sums) -> u64 {
    ask(sums, Sums::len)
}

/// All the values added up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_total(sums: *const wg_sums) -> u64 {
    ask(sums, Sums::total)
}

/// The WG_ENCODING_ constant of the encoding in use, which is never AUTO or FAST.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_encoding(sums: *const wg_sums) -> u32 {
    ask(sums, |sums| sums.encoding() as u32)
}

/// The size of everything that a query reads, tables included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_size_bytes(sums: *const wg_sums) -> u64 {
    ask(sums, Sums::size_bytes)
}

/// Lists the pieces whose sizes add up to wg_sums_size_bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_parts(
    sums: *const wg_sums,
    parts: *mut wg_part,
    capacity: usize,
    count: *mut usize,
) -> wg_status {
    guard(|| list(arg!(sums).parts().iter().map(wg_part::of), arg!(mut parts, capacity), arg!(out count)))
}

/// The empirical entropy H_order of the values, in bits per entry, for an order up to 64.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_entropy(sums: *const wg_sums, order: u32, out: *mut f64) -> wg_status {
    guard(|| put!(out = arg!(sums).entropy(order)?))
}
