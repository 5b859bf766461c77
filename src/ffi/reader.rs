//! `wg_reader`.

use super::{
    boundary::{self, construct, destroy, guard},
    status::wg_status,
};
use crate::SequenceReader;
use std::{ffi::c_char, ptr::null};

/// Reads the records of any file that wg_builder_add_file takes.
pub struct wg_reader;

/// One FASTA or FASTQ record, or GFA segment. Its text has no NUL, and is valid until the next call
/// on the reader.
#[repr(C)]
pub struct wg_record {
    /// The header line without its '>' or '@' and the spaces around it, or the segment's name. At most 64 MiB.
    pub header: *const u8,
    pub header_len: usize,
    /// The letters as the file has them; NULL after the last record.
    pub sequence: *const u8,
    pub len: usize,
}
mirror!(wg_reader => SequenceReader, wg_record => wg_record);

/// Opens a file, or standard input for "-".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_open(path: *const c_char, out: *mut *mut wg_reader) -> wg_status {
    construct(out, || Ok(SequenceReader::open(boundary::path(path)?)?))
}

/// The next record. After an error, every further call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_next(reader: *mut wg_reader, out: *mut wg_record) -> wg_status {
    guard(|| {
        put!(
            out = match arg!(mut reader).next_record()? {
                Some(crate::Record { header, sequence }) => {
                    wg_record {
                        header: header.as_ptr(),
                        header_len: header.len(),
                        sequence: sequence.as_ptr(),
                        len: sequence.len(),
                    }
                }
                None => wg_record { header: null(), header_len: 0, sequence: null(), len: 0 },
            }
        )
    })
}

/// Closes the file and frees the reader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_free(reader: *mut wg_reader) {
    destroy(reader);
}
