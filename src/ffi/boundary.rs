//! The one place where pointers become references, and failures and panics become statuses.

use super::status::*;
use crate::Error;
use std::{
    cell::UnsafeCell,
    ffi::{CStr, OsStr, c_char},
    io::Write,
    os::unix::ffi::OsStrExt,
    panic::{self, AssertUnwindSafe},
    path::Path,
    sync::{Once, OnceLock},
    thread::Thread,
};

/// Room for the longest path and a cause. A fixed buffer works when memory has run out.
const MESSAGE_BYTES: usize = 4608;

thread_local! {
    static LAST_ERROR: UnsafeCell<[u8; MESSAGE_BYTES]> = const { UnsafeCell::new([0; MESSAGE_BYTES]) };
}

pub(super) fn last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.get().cast_const().cast())
}

/// A status whose message has been recorded.
pub(super) struct Failure(wg_status);
pub(super) type Outcome<T> = Result<T, Failure>;

impl Failure {
    #[cold]
    #[inline(never)]
    pub(super) fn new(status: wg_status, message: std::fmt::Arguments) -> Self {
        let mut text = [0; MESSAGE_BYTES];
        // A message that does not fit is cut short.
        let _ = (&mut text[..MESSAGE_BYTES - 1]).write_fmt(message);
        // SAFETY: the buffer is this thread's, and no reference to it exists.
        LAST_ERROR.with(|last| unsafe { last.get().write(text) });
        Self(status)
    }
}

impl From<Error> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        let status = match error {
            Error::OutOfRange(_) => WG_ERROR_OUT_OF_RANGE,
            Error::InvalidArgument(_) => WG_ERROR_INVALID_ARGUMENT,
            Error::NotWheeler(_) => WG_ERROR_NOT_WHEELER,
            Error::Undecided(_) => WG_ERROR_UNDECIDED,
            Error::Unsupported(_) => WG_ERROR_UNSUPPORTED,
            Error::Io { .. } => WG_ERROR_IO,
            Error::Parse { .. } => WG_ERROR_PARSE,
            Error::Corrupt(_) => WG_ERROR_CORRUPT,
            Error::NewerFormat(_) => WG_ERROR_NEWER_FORMAT,
            Error::OutOfMemory { .. } | Error::NoMemoryToUnpack { .. } => WG_ERROR_OUT_OF_MEMORY,
            Error::Cancelled => WG_ERROR_CANCELLED,
        };
        Self::new(status, format_args!("{error}"))
    }
}

/// Runs the body of an exported function.
#[inline(always)]
pub(super) fn guard(body: impl FnOnce() -> Outcome<()>) -> wg_status {
    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => WG_OK,
        Ok(Err(failure)) => failure.0,
        Err(payload) => internal(payload),
    }
}

#[cold]
#[inline(never)]
fn internal(payload: Box<dyn std::any::Any + Send>) -> wg_status {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    Failure::new(WG_ERROR_INTERNAL, format_args!("a bug in libwheeler: {}", text.unwrap_or("unknown"))).0
}

/// Keeps this library's own panics off the host's standard error, and leaves any other's alone.
fn silence_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let (others, ours) = (panic::take_hook(), file!().trim_end_matches("ffi/boundary.rs"));
        panic::set_hook(Box::new(move |info| {
            if !info.location().is_some_and(|place| place.file().starts_with(ours)) {
                others(info);
            }
        }));
    });
}

/// Rust gives the main thread a handle that it never frees, and keeps only a pointer into its
/// middle, which leak checkers report to the host's developers. This keeps one to its start.
fn keep_main_thread_reachable() {
    static MAIN: OnceLock<Thread> = OnceLock::new();
    // SAFETY: `gettid` takes nothing and cannot fail.
    #[cfg(target_os = "linux")]
    if unsafe { libc::syscall(libc::SYS_gettid) } == libc::c_long::from(std::process::id()) {
        MAIN.get_or_init(std::thread::current);
    }
}

/// A type of the header that stands for one of the core's, opaquely or with the same layout.
pub(super) trait Represents {
    type Core;
}

macro_rules! represents {
    ($($header:ty => $core:ty),+) => {$(
        impl $crate::ffi::boundary::Represents for $header {
            type Core = $core;
        }
        const _: () = assert!(size_of::<$header>() == 0 || size_of::<$header>() == size_of::<$core>());
    )+};
}
represents!(u8 => u8, i8 => u8, u32 => u32, u64 => u64, usize => usize, f64 => f64);

#[cold]
#[inline(never)]
fn bad_pointer(name: &str, address: usize, len: usize, alignment: usize) -> Failure {
    match address {
        0 => Failure::new(WG_ERROR_NULL_ARGUMENT, format_args!("{name} is NULL")),
        _ if !address.is_multiple_of(alignment) => Failure::new(
            WG_ERROR_INVALID_ARGUMENT,
            format_args!("{name} is not aligned to {alignment} bytes"),
        ),
        _ => Failure::new(
            WG_ERROR_INVALID_ARGUMENT,
            format_args!("{name} cannot have {len} entries: no memory is that large"),
        ),
    }
}

/// No address space has more bytes than this.
const MAX_BYTES: usize = 1 << 56;

/// `pointer`, once it is known that it could point at `len` items.
#[inline(always)]
pub(super) fn checked<T>(pointer: *const T, len: usize, name: &str) -> Outcome<*mut T> {
    if len == 0 {
        return Ok(std::ptr::dangling_mut());
    }
    if pointer.is_null() || !pointer.is_aligned() || len > MAX_BYTES / size_of::<T>() {
        return Err(bad_pointer(name, pointer.addr(), len, align_of::<T>()));
    }
    Ok(pointer.cast_mut())
}

/// # Safety
/// A pointer that passes the checks points at `len` items that nothing changes during the call.
#[inline(always)]
pub(super) unsafe fn items<'a, T: Represents>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Outcome<&'a [T::Core]> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { std::slice::from_raw_parts(checked(pointer.cast(), len, name)?, len) })
}

/// # Safety
/// A pointer that passes the checks points at `len` items that nothing else uses during the call.
#[inline(always)]
pub(super) unsafe fn items_mut<'a, T: Represents>(
    pointer: *mut T,
    len: usize,
    name: &str,
) -> Outcome<&'a mut [T::Core]> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { std::slice::from_raw_parts_mut(checked(pointer.cast(), len, name)?, len) })
}

/// `out`, filled from `from`, for a batch that works in place. The two may be the same array.
///
/// # Safety
/// As for [`items`] and [`items_mut`].
pub(super) unsafe fn copied<'a, T: Represents>(
    from: *const T,
    name: &str,
    len: usize,
    out: *mut T,
) -> Outcome<&'a mut [T::Core]> {
    // SAFETY: checked here, and promised by the caller; `copy` allows an overlap.
    unsafe {
        std::ptr::copy(checked(from, len, name)?, checked(out, len, "out")?, len);
        items_mut(out, len, "out")
    }
}

/// The strings of a batch and their offsets. Only the last offset says how long `strings` is.
///
/// # Safety
/// As for [`items`], with `count + 1` offsets.
pub(super) unsafe fn batch<'a>(
    strings: *const u8,
    name: &str,
    offsets: *const u64,
    count: usize,
) -> Outcome<(&'a [u8], &'a [u64])> {
    // SAFETY: promised by the caller.
    unsafe {
        let offsets = items(offsets, if count == 0 { 0 } else { count.saturating_add(1) }, "offsets")?;
        crate::graph::check_offsets(offsets, usize::MAX)?;
        Ok((items(strings, offsets.last().map_or(0, |&end| end as usize), name)?, offsets))
    }
}

/// # Safety
/// `text` is NULL or a C string.
pub(super) unsafe fn text<'a>(text: *const c_char, name: &str) -> Outcome<&'a [u8]> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { CStr::from_ptr(checked(text, 1, name)?) }.to_bytes())
}

/// # Safety
/// As for [`text`].
pub(super) unsafe fn path<'a>(path: *const c_char) -> Outcome<&'a Path> {
    // SAFETY: promised by the caller.
    Ok(Path::new(OsStr::from_bytes(unsafe { text(path, "path") }?)))
}

/// Runs a constructor: `*out` is NULL unless it succeeds.
///
/// # Safety
/// As for [`items_mut`].
pub(super) unsafe fn construct<T: Represents>(
    out: *mut *mut T,
    make: impl FnOnce() -> Outcome<T::Core>,
) -> wg_status {
    guard(|| {
        // SAFETY: checked here, and promised by the caller.
        let out = unsafe { &mut *checked(out, 1, "out")? };
        *out = std::ptr::null_mut();
        crate::store::memory::check_headroom(0)?;
        silence_panics();
        keep_main_thread_reachable();
        *out = Box::into_raw(Box::new(make()?)).cast();
        Ok(())
    })
}

/// # Safety
/// `handle` is NULL, or came from [`construct`] and is not used again.
pub(super) unsafe fn destroy<T: Represents>(handle: *mut T) {
    guard(|| {
        // SAFETY: promised by the caller.
        drop((!handle.is_null()).then(|| unsafe { Box::from_raw(handle.cast::<T::Core>()) }));
        Ok(())
    });
}

/// What a getter, which has no status, returns: `get`'s answer, or zero for NULL.
///
/// # Safety
/// `handle` is NULL or live.
#[inline(always)]
pub(super) unsafe fn ask<T: Represents, R: Default>(handle: *const T, get: impl FnOnce(&T::Core) -> R) -> R {
    // SAFETY: promised by the caller.
    unsafe { handle.cast::<T::Core>().as_ref() }.map(get).unwrap_or_default()
}

/// Answers by `quick`, which cannot panic, if the pointers are good and it has an answer; else by
/// `full`, out of line. For queries so short that `guard`'s stack frame would show.
///
/// # Safety
/// `handle` is NULL or live, and `out` is as for [`items_mut`].
#[inline(always)]
pub(super) unsafe fn shortcut<T: Represents, Full: FnOnce(*const T, u64, *mut u64) -> Outcome<()>>(
    handle: *const T,
    argument: u64,
    out: *mut u64,
    quick: impl FnOnce(&T::Core, u64) -> Option<u64>,
    full: Full,
) -> wg_status {
    #[inline(never)]
    extern "C" fn guarded<T, Full: FnOnce(*const T, u64, *mut u64) -> Outcome<()>>(
        handle: *const T,
        argument: u64,
        out: *mut u64,
        full: Full,
    ) -> wg_status {
        guard(|| full(handle, argument, out))
    }
    // SAFETY: checked here, and promised by the caller.
    unsafe {
        if !out.is_null()
            && out.is_aligned()
            && let Some(answer) = handle.cast::<T::Core>().as_ref().and_then(|core| quick(core, argument))
        {
            out.write(answer);
            return WG_OK;
        }
    }
    guarded(handle, argument, out, full)
}

/// Writes as many of `all` as there is room for, and their full number to `count`.
#[inline(always)]
pub(super) fn list<T>(
    all: impl ExactSizeIterator<Item = T>,
    room: &mut [T],
    count: &mut usize,
) -> Outcome<()> {
    *count = all.len();
    room.iter_mut().zip(all).for_each(|(slot, item)| *slot = item);
    Ok(())
}

pub(super) fn check_flags(flags: u32, known: u32) -> Outcome<()> {
    match flags & !known {
        0 => Ok(()),
        unknown => Err(Failure::new(
            WG_ERROR_INVALID_ARGUMENT,
            format_args!("flags has the unknown bits {unknown:#x}"),
        )),
    }
}

/// Holds the header's constants, which cbindgen needs as literals, to the core's numbers.
macro_rules! agree {
    ($($header:ident = $core:expr),+ $(,)?) => {
        $(const _: () = assert!($header as u64 == $core as u64);)+
    };
}

/// The checked argument, as a reference or, with a length, as a slice; else returns the failure.
macro_rules! arg {
    (mut $pointer:ident, $len:expr) => {
        $crate::ffi::boundary::items_mut($pointer, $len, stringify!($pointer))?
    };
    (mut $pointer:ident) => {
        &mut arg!(mut $pointer, 1)[0]
    };
    ($pointer:ident, $len:expr) => {
        $crate::ffi::boundary::items($pointer, $len, stringify!($pointer))?
    };
    ($pointer:ident) => {
        &arg!($pointer, 1)[0]
    };
}

/// Checks the result pointer, and only then works out the value and writes it there.
macro_rules! put {
    ($out:ident = $value:expr) => {{
        let slot = arg!(mut $out);
        *slot = $value;
        Ok(())
    }};
}
