//! Where errors and panics become statuses, and each thread's last failure.

use super::status::*;
use crate::{Error, ErrorKind, panics};
use std::{
    cell::{Cell, UnsafeCell},
    ffi::{c_char, c_int},
    io::Write,
    panic::{self, AssertUnwindSafe},
};

/// Room for the longest path and a cause. A fixed buffer works when memory has run out.
const MESSAGE_BYTES: usize = 4608;

thread_local! {
    static LAST_ERROR: UnsafeCell<[u8; MESSAGE_BYTES]> = const { UnsafeCell::new([0; MESSAGE_BYTES]) };
    static LAST_ERRNO: Cell<c_int> = const { Cell::new(0) };
}

pub(super) fn last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.get().cast_const().cast())
}

pub(super) fn last_errno() -> c_int {
    LAST_ERRNO.get()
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
        LAST_ERRNO.set(0);
        Self(status)
    }
}

impl From<Error> for Failure {
    #[cold]
    #[inline(never)]
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::OutOfRange => WG_ERROR_OUT_OF_RANGE,
            ErrorKind::InvalidArgument => WG_ERROR_INVALID_ARGUMENT,
            ErrorKind::NotWheeler => WG_ERROR_NOT_WHEELER,
            ErrorKind::Undecided => WG_ERROR_UNDECIDED,
            ErrorKind::Unsupported => WG_ERROR_UNSUPPORTED,
            ErrorKind::Io => WG_ERROR_IO,
            ErrorKind::Parse => WG_ERROR_PARSE,
            ErrorKind::Corrupt => WG_ERROR_CORRUPT,
            ErrorKind::NewerFormat => WG_ERROR_NEWER_FORMAT,
            ErrorKind::OutOfMemory => WG_ERROR_OUT_OF_MEMORY,
            ErrorKind::Cancelled => WG_ERROR_CANCELLED,
        };
        let failure = Self::new(status, format_args!("{error}"));
        LAST_ERRNO.set(error.io_error().and_then(std::io::Error::raw_os_error).unwrap_or(0));
        failure
    }
}

/// Runs the body of an exported query.
#[inline(always)]
pub(super) fn guard(body: impl FnOnce() -> Outcome<()>) -> wg_status {
    match panic::catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => WG_OK,
        Ok(Err(failure)) => failure.0,
        Err(payload) => internal(payload),
    }
}

/// The same for a call that builds, reads or writes, and so runs the code of other crates.
pub(super) fn guard_work(body: impl FnOnce() -> Outcome<()>) -> wg_status {
    panics::silently(true, || guard(body))
}

#[cold]
#[inline(never)]
fn internal(payload: Box<dyn std::any::Any + Send>) -> wg_status {
    let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
    Failure::new(WG_ERROR_INTERNAL, format_args!("a bug in libwheeler: {}", text.unwrap_or("unknown"))).0
}
