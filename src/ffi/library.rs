//! Statuses, and facts about the library itself.

use super::boundary::last_error;
use crate::Part;
use std::ffi::{CStr, c_char};

/// The version of this header. Releases with one major version are compatible.
pub const WG_VERSION_MAJOR: u32 = 1;
/// Rises when calls are added.
pub const WG_VERSION_MINOR: u32 = 0;
/// Rises with each release that adds no call.
pub const WG_VERSION_PATCH: u32 = 0;

const fn number(digits: &str) -> u32 {
    match u32::from_str_radix(digits, 10) {
        Ok(number) => number,
        Err(_) => panic!("a version is made of numbers"),
    }
}
agree!(
    WG_VERSION_MAJOR = number(env!("CARGO_PKG_VERSION_MAJOR")),
    WG_VERSION_MINOR = number(env!("CARGO_PKG_VERSION_MINOR")),
    WG_VERSION_PATCH = number(env!("CARGO_PKG_VERSION_PATCH")),
);

/// WG_OK or a WG_ERROR_ code. After an error, wg_last_error() names the cause and the place.
pub type wg_status = i32;

/// Success.
pub const WG_OK: wg_status = 0;
/// A pointer that may not be NULL is.
pub const WG_ERROR_NULL_ARGUMENT: wg_status = 1;
/// A position, vertex or id lies outside the structure.
pub const WG_ERROR_OUT_OF_RANGE: wg_status = 2;
/// An argument makes no sense, or the call does not apply to this kind of handle.
pub const WG_ERROR_INVALID_ARGUMENT: wg_status = 3;
/// The input is no Wheeler graph.
pub const WG_ERROR_NOT_WHEELER: wg_status = 4;
/// The search for a Wheeler order used up its budget without a verdict.
pub const WG_ERROR_UNDECIDED: wg_status = 5;
/// The input is valid, but beyond a stated limit.
pub const WG_ERROR_UNSUPPORTED: wg_status = 6;
/// The operating system refused to read or write.
pub const WG_ERROR_IO: wg_status = 7;
/// A sequence file is broken, or is no sequence file.
pub const WG_ERROR_PARSE: wg_status = 8;
/// Saved data is cut, altered, foreign or of the wrong kind.
pub const WG_ERROR_CORRUPT: wg_status = 9;
/// Saved data needs a later release of this library.
pub const WG_ERROR_NEWER_FORMAT: wg_status = 10;
/// An allocation failed.
pub const WG_ERROR_OUT_OF_MEMORY: wg_status = 11;
/// The progress callback asked to stop.
pub const WG_ERROR_CANCELLED: wg_status = 12;
/// A bug in this library.
pub const WG_ERROR_INTERNAL: wg_status = 13;

/// The size of one named piece of an index. The names describe today's layouts, and may change.
#[repr(C)]
pub struct wg_part {
    /// Ends with a NUL.
    pub name: [c_char; 32],
    /// With its counters and alignment.
    pub bytes: u64,
}
mirror!(wg_part => wg_part);

impl wg_part {
    pub(super) fn of(part: &Part) -> Self {
        let mut name = [0; 32];
        name[..31].iter_mut().zip(part.name.bytes()).for_each(|(slot, byte)| *slot = byte as c_char);
        Self { name, bytes: part.bytes }
    }
}

/// The message of the calling thread's last failed call, or "" if none has failed. It is valid
/// until that thread ends, and the thread's next failure overwrites it.
#[unsafe(no_mangle)]
pub extern "C" fn wg_last_error() -> *const c_char {
    last_error()
}

/// The version of the library that is running, such as "1.0.0".
#[unsafe(no_mangle)]
pub extern "C" fn wg_version() -> *const c_char {
    const VERSION: &CStr =
        match CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes()) {
            Ok(version) => version,
            Err(_) => panic!("a version holds no NUL"),
        };
    VERSION.as_ptr()
}

/// The kernels in use: "portable", "popcnt" or "avx2". The best that the CPU has is
/// chosen at the first query; the environment variable WHEELER_CPU can name a lower one.
#[unsafe(no_mangle)]
pub extern "C" fn wg_cpu_path() -> *const c_char {
    crate::bits::cpu::CHOSEN.0.as_ptr()
}
