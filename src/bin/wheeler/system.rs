//! What the standard library does not offer. All of the command's unsafe code is here.

#![allow(unsafe_code)]

use std::{fs::File, io, os::fd::IntoRawFd};
use wheeler::LoadOptions;

/// Rust ignores SIGPIPE. But a command whose reader has gone, as `head` does, should end without a word.
pub fn end_at_closed_pipe() {
    // SAFETY: the default action runs no code of ours.
    unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
}

/// Some file systems report a full disk only now, and dropping the file would lose that error.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is open, and nothing else owns it.
    let status = unsafe { libc::close(file.into_raw_fd()) };
    if status == 0 { Ok(()) } else { Err(io::Error::last_os_error()) }
}

pub fn mapped() -> LoadOptions {
    // SAFETY: the command replaces an index only by renaming. Its manual tells users not to change one that is in use.
    unsafe { LoadOptions::default().mapped() }
}
