//! The one place where pointers become references.

use super::{
    failure::{Failure, Outcome, guard, guard_work},
    status::*,
};
use std::{
    ffi::{CStr, OsStr, c_char},
    mem::MaybeUninit,
    os::unix::ffi::OsStrExt,
    path::Path,
    sync::OnceLock,
    thread::Thread,
};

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

/// An opaque type of the header. A pointer to one is made only by [`construct`] and [`lend`], from its `Core`.
pub(super) trait Handle {
    type Core;
}

macro_rules! handle {
    ($header:ty => $core:ty) => {
        impl $crate::ffi::boundary::Handle for $header {
            type Core = $core;
        }
    };
}

/// A type of the header that C reads and writes itself.
///
/// # Safety
/// `Core` has the same layout, and any bytes are a valid value of it.
pub(super) unsafe trait Plain {
    type Core;
}

/// Implements [`Plain`] for numbers and for structs of numbers and pointers. Where the core has a struct of its own, all
/// the fields are named, and nothing compiles unless their types and offsets agree.
macro_rules! plain {
    ($header:ident => $core:ident { $($field:ident),+ }) => {
        const _: fn($header) -> $core = |$header { $($field),+ }| $core { $($field),+ };
        const _: () = assert!(size_of::<$header>() == size_of::<$core>() && align_of::<$header>() == align_of::<$core>());
        $(const _: () = assert!(std::mem::offset_of!($header, $field) == std::mem::offset_of!($core, $field));)+
        // SAFETY: checked above.
        unsafe impl $crate::ffi::boundary::Plain for $header {
            type Core = $core;
        }
    };
    ($($header:ty),+) => {$(
        // SAFETY: it stands for itself.
        unsafe impl $crate::ffi::boundary::Plain for $header {
            type Core = Self;
        }
    )+};
}
plain!(u8, u32, u64, usize, f64);

// SAFETY: it stands for itself.
unsafe impl<T> Plain for *const T {
    type Core = Self;
}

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
fn checked<T>(pointer: *const T, len: usize, name: &str) -> Outcome<*mut T> {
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
pub(super) unsafe fn items<'a, T: Plain>(
    pointer: *const T,
    len: usize,
    name: &str,
) -> Outcome<&'a [T::Core]> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { std::slice::from_raw_parts(checked(pointer.cast(), len, name)?, len) })
}

/// An array for results. C may hand over memory that it has never written.
///
/// # Safety
/// A pointer that passes the checks points at room for `len` items that nothing else uses during the call.
#[inline(always)]
pub(super) unsafe fn items_mut<'a, T: Plain>(
    pointer: *mut T,
    len: usize,
    name: &str,
) -> Outcome<&'a mut [T::Core]> {
    let pointer = checked(pointer.cast(), len, name)?;
    freeze(pointer);
    // SAFETY: checked here, and promised by the caller. The items now have values, and any is valid.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, len) })
}

/// Makes whatever bytes lie behind `pointer` count as written, at no cost: the compiler must assume that the empty
/// assembly has stored them. Filling the array instead would cost a batch one more pass over its results.
#[inline(always)]
fn freeze<T>(pointer: *mut T) {
    // SAFETY: there is no instruction.
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    unsafe {
        std::arch::asm!("/* {0} */", in(reg) pointer, options(nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    std::hint::black_box(pointer);
}

/// The place for one result.
///
/// # Safety
/// As for [`items_mut`].
#[inline(always)]
pub(super) unsafe fn result<'a, T: Plain>(
    pointer: *mut T,
    name: &str,
) -> Outcome<&'a mut MaybeUninit<T::Core>> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { &mut *checked(pointer.cast(), 1, name)? })
}

/// # Safety
/// `handle` is NULL or live, and nothing changes it during the call.
#[inline(always)]
pub(super) unsafe fn borrow<'a, T: Handle>(handle: *const T, name: &str) -> Outcome<&'a T::Core> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { &*checked(handle.cast(), 1, name)? })
}

/// # Safety
/// `handle` is NULL or live, and nothing else uses it during the call.
#[inline(always)]
pub(super) unsafe fn borrow_mut<'a, T: Handle>(handle: *mut T, name: &str) -> Outcome<&'a mut T::Core> {
    // SAFETY: checked here, and promised by the caller.
    Ok(unsafe { &mut *checked(handle.cast(), 1, name)? })
}

/// A handle to something that another handle owns.
pub(super) fn lend<T: Handle>(core: &T::Core) -> *const T {
    std::ptr::from_ref(core).cast()
}

/// `out`, filled from `from`, for a batch that works in place. The two may be the same array.
///
/// # Safety
/// As for [`items`] and [`items_mut`].
pub(super) unsafe fn copied<'a, T: Plain>(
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

/// NULL is the empty path.
///
/// # Safety
/// As for [`text`].
pub(super) unsafe fn optional_path<'a>(name: *const c_char) -> Outcome<&'a Path> {
    // SAFETY: promised by the caller.
    if name.is_null() { Ok(Path::new("")) } else { unsafe { path(name) } }
}

/// Runs a constructor: `*out` is NULL unless it succeeds.
///
/// # Safety
/// As for [`items_mut`].
pub(super) unsafe fn construct<T: Handle>(
    out: *mut *mut T,
    make: impl FnOnce() -> Outcome<T::Core>,
) -> wg_status {
    guard_work(|| {
        // SAFETY: promised by the caller. Pointers have one layout, whether to change or not.
        let out = unsafe { result(out.cast::<*const T>(), "out")? }.write(std::ptr::null());
        crate::store::memory::check_headroom(0)?;
        crate::panics::install_hook();
        keep_main_thread_reachable();
        *out = Box::into_raw(Box::new(make()?)).cast();
        Ok(())
    })
}

/// # Safety
/// `handle` is NULL, or came from [`construct`] and is not used again.
pub(super) unsafe fn destroy<T: Handle>(handle: *mut T) {
    guard_work(|| {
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
pub(super) unsafe fn ask<T: Handle, R: Default>(handle: *const T, get: impl FnOnce(&T::Core) -> R) -> R {
    // SAFETY: promised by the caller.
    unsafe { handle.cast::<T::Core>().as_ref() }.map(get).unwrap_or_default()
}

/// Answers by `quick`, which cannot panic, if the pointers are good and it has an answer; else by
/// `full`, out of line. For queries so short that `guard`'s stack frame would show.
///
/// # Safety
/// `handle` is NULL or live, and `out` is as for [`items_mut`].
#[inline(always)]
pub(super) unsafe fn shortcut<T: Handle, Full: FnOnce(*const T, u64, *mut u64) -> Outcome<()>>(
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
    count: &mut MaybeUninit<usize>,
) -> Outcome<()> {
    count.write(all.len());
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

/// The checked argument: a handle, an array with its length, or the place for one result. Else it returns the failure.
macro_rules! arg {
    (out $pointer:ident) => {
        $crate::ffi::boundary::result($pointer, stringify!($pointer))?
    };
    (mut $pointer:ident, $len:expr) => {
        $crate::ffi::boundary::items_mut($pointer, $len, stringify!($pointer))?
    };
    (mut $pointer:ident) => {
        $crate::ffi::boundary::borrow_mut($pointer, stringify!($pointer))?
    };
    ($pointer:ident, $len:expr) => {
        $crate::ffi::boundary::items($pointer, $len, stringify!($pointer))?
    };
    ($pointer:ident) => {
        $crate::ffi::boundary::borrow($pointer, stringify!($pointer))?
    };
}

/// Checks the result pointer, and only then works out the value and writes it there.
macro_rules! put {
    ($out:ident = $value:expr) => {{
        let slot = arg!(out $out);
        slot.write($value);
        Ok(())
    }};
}
