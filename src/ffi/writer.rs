//! `wg_writer`.

use super::{
    boundary::{self, construct, destroy},
    failure::guard_work,
    status::wg_status,
};
use crate::Writer;
use std::ffi::c_char;

/// Writes a file, compressed if its name ends in .gz, .bz2, .xz or .zst. An old file of that name stays as it
/// is until wg_writer_finish, and for good if that is not reached.
pub struct wg_writer;
handle!(wg_writer => Writer);

/// Starts a file. A pipe, a device, an open file such as /dev/fd/3, and "-" for standard output are written in
/// place instead, and a pipe that is closed raises SIGPIPE as any write does. It compresses on up to `threads`
/// threads, or one per core for 0; the bytes do not depend on that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_open(
    path: *const c_char,
    threads: u32,
    out: *mut *mut wg_writer,
) -> wg_status {
    construct(out, || Ok(Writer::create(boundary::path(path)?, threads as usize)?))
}

/// The same in BGZF, as bgzip and BAM have it, whatever the name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_open_bgzf(
    path: *const c_char,
    threads: u32,
    out: *mut *mut wg_writer,
) -> wg_status {
    construct(out, || Ok(Writer::create_bgzf(boundary::path(path)?, threads as usize)?))
}

/// Adds some bytes. After an error, every further call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_write(writer: *mut wg_writer, bytes: *const u8, len: usize) -> wg_status {
    guard_work(|| Ok(arg!(mut writer).write(arg!(bytes, len))?))
}

/// Does all of wg_writer_finish that a full disk could fail, and leaves the writer open. Flush each of several
/// files that belong together before any is finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_flush(writer: *mut wg_writer) -> wg_status {
    guard_work(|| Ok(arg!(mut writer).flush()?))
}

/// Writes what is left, and gives the file its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_finish(writer: *mut wg_writer) -> wg_status {
    guard_work(|| Ok(arg!(mut writer).finish()?))
}

/// Frees a writer; needed whether or not it was finished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_writer_free(writer: *mut wg_writer) {
    destroy(writer);
}
