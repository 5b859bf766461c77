//! Saving and opening `wg_sums` and `wg_graph`.

use super::{
    boundary::{self, Handle, ask, check_flags, construct},
    failure::{Outcome, guard_work},
    graph::wg_graph,
    status::wg_status,
    sums::wg_sums,
};
use crate::{LoadOptions, Stored};
use std::ffi::{c_char, c_void};

/// Flag for loading: queries the file in place. It must not be cut or written to while the handle
/// lives. Replacing it, as saving does, is safe. What cannot be mapped, such as a pipe, is read.
pub const WG_LOAD_MMAP: u32 = 1;
/// Flag for loading, deserializing and viewing: skips the checksum. Damaged data may then give
/// wrong answers, but nothing worse.
pub const WG_LOAD_NO_VERIFY: u32 = 2;

fn verifies(flags: u32, known: u32) -> Outcome<bool> {
    check_flags(flags, known).map(|()| flags & WG_LOAD_NO_VERIFY == 0)
}

unsafe fn load<T: Handle<Core: Stored>>(path: *const c_char, flags: u32, out: *mut *mut T) -> wg_status {
    construct(out, || {
        let options = LoadOptions::default().verify(verifies(flags, WG_LOAD_MMAP | WG_LOAD_NO_VERIFY)?);
        let options = if flags & WG_LOAD_MMAP != 0 { options.mapped() } else { options };
        Ok(T::Core::load(boundary::path(path)?, options)?)
    })
}

unsafe fn serialize(stored: &impl Stored, buffer: *mut u8, capacity: usize) -> Outcome<()> {
    Ok(stored.serialize(arg!(mut buffer, capacity))?)
}

unsafe fn deserialize<T: Handle<Core: Stored>>(
    buffer: *const u8,
    len: usize,
    flags: u32,
    out: *mut *mut T,
) -> wg_status {
    construct(out, || Ok(T::Core::deserialize(arg!(buffer, len), verifies(flags, WG_LOAD_NO_VERIFY)?)?))
}

/// The caller keeps `buffer` alive and unchanged for as long as the handle.
unsafe fn view<T: Handle<Core: Stored>>(
    buffer: *const u8,
    len: usize,
    flags: u32,
    out: *mut *mut T,
) -> wg_status {
    construct(out, || Ok(T::Core::view(arg!(buffer, len), verifies(flags, WG_LOAD_NO_VERIFY)?)?))
}

/// Saves atomically and durably: after any failure or crash, `path` holds the old file or the new
/// one, whole. Only an open file, such as /dev/fd/3, is written in place. A pipe or a device is refused.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_save(graph: *const wg_graph, path: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(graph).save(boundary::path(path)?)?))
}

/// Opens a saved file or a pipe; "-" is standard input, unless a file has that name. Flags 0 read it
/// into memory and verify its checksum.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_load(
    path: *const c_char,
    flags: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    load(path, flags, out)
}

/// The number of bytes that saving or serializing writes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_serialized_size(graph: *const wg_graph) -> usize {
    ask(graph, Stored::serialized_size)
}

/// Writes the saved file's bytes to the front of `buffer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_serialize(
    graph: *const wg_graph,
    buffer: *mut c_void,
    capacity: usize,
) -> wg_status {
    guard_work(|| serialize(arg!(graph), buffer.cast(), capacity))
}

/// Opens a copy of the index at the front of `buffer`. Whatever follows it is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_deserialize(
    buffer: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    deserialize(buffer.cast(), len, flags, out)
}

/// Opens the index at the front of `buffer` in place. The buffer must outlive the handle unchanged,
/// and start at a multiple of 8 bytes; a multiple of 64 is fastest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_graph_view(
    buffer: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut wg_graph,
) -> wg_status {
    view(buffer.cast(), len, flags, out)
}

/// As wg_graph_save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_save(sums: *const wg_sums, path: *const c_char) -> wg_status {
    guard_work(|| Ok(arg!(sums).save(boundary::path(path)?)?))
}

/// As wg_graph_load.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_load(path: *const c_char, flags: u32, out: *mut *mut wg_sums) -> wg_status {
    load(path, flags, out)
}

/// As wg_graph_serialized_size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_serialized_size(sums: *const wg_sums) -> usize {
    ask(sums, Stored::serialized_size)
}

/// As wg_graph_serialize.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_serialize(
    sums: *const wg_sums,
    buffer: *mut c_void,
    capacity: usize,
) -> wg_status {
    guard_work(|| serialize(arg!(sums), buffer.cast(), capacity))
}

/// As wg_graph_deserialize.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_deserialize(
    buffer: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut wg_sums,
) -> wg_status {
    deserialize(buffer.cast(), len, flags, out)
}

/// As wg_graph_view.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_sums_view(
    buffer: *const c_void,
    len: usize,
    flags: u32,
    out: *mut *mut wg_sums,
) -> wg_status {
    view(buffer.cast(), len, flags, out)
}
