//! Facts about the library itself.

use super::failure::{last_errno, last_error};
use crate::Part;
use std::ffi::{CStr, c_char, c_int};

/// The version of this header. Releases with one major version are compatible.
pub const WG_VERSION_MAJOR: u32 = 1;
/// Rises when calls are added.
pub const WG_VERSION_MINOR: u32 = 3;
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

/// The size of one named piece of an index. The names describe today's layouts, and may change.
#[repr(C)]
pub struct wg_part {
    /// Ends with a NUL.
    pub name: [c_char; 32],
    /// With its counters and alignment.
    pub bytes: u64,
}
plain!(wg_part);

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

/// The errno of that same failure, if the operating system reported it, and else 0.
#[unsafe(no_mangle)]
pub extern "C" fn wg_last_errno() -> c_int {
    last_errno()
}

/// The version of the library that is running, such as "1.3.0".
#[unsafe(no_mangle)]
pub extern "C" fn wg_version() -> *const c_char {
    const VERSION: &CStr =
        match CStr::from_bytes_with_nul(concat!(env!("CARGO_PKG_VERSION"), "\0").as_bytes()) {
            Ok(version) => version,
            Err(_) => panic!("a version holds no NUL"),
        };
    VERSION.as_ptr()
}

/// The kernels in use: "portable", "popcnt", "avx2", "avx512" or "neon". The best that the CPU has is
/// chosen at the first query; the environment variable WHEELER_CPU can name a lower one.
#[unsafe(no_mangle)]
pub extern "C" fn wg_cpu_path() -> *const c_char {
    crate::bits::cpu::CHOSEN.0.as_ptr()
}
