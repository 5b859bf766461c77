//! `wg_reader`.

use super::{
    boundary::{self, construct, destroy},
    failure::guard_work,
    status::wg_status,
};
use crate::{Input, ReadOptions, Records, WholeRecord};
use std::{ffi::c_char, ptr::null};

/// Reads the records of any file that wg_builder_add_file takes.
pub struct wg_reader;

/// One FASTA, FASTQ or BAM record, or GFA segment. Its text has no NUL, and is valid until the next call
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

/// A record with all that the file has of it.
#[repr(C)]
pub struct wg_whole_record {
    pub record: wg_record,
    /// In FASTQ and BAM, a score for each letter, as FASTQ writes them; else NULL.
    pub qualities: *const u8,
    /// Its lines as the file has them, each with its ending, but without blank lines after them. For BAM, it is
    /// FASTQ, unless the reader has WG_READ_RAW_BAM.
    pub text: *const u8,
    pub text_len: usize,
}
handle!(wg_reader => Records);
plain!(wg_record);
plain!(wg_whole_record);

const NO_RECORD: wg_record = wg_record { header: null(), header_len: 0, sequence: null(), len: 0 };

fn record_of(header: &[u8], sequence: &[u8]) -> wg_record {
    wg_record {
        header: header.as_ptr(),
        header_len: header.len(),
        sequence: sequence.as_ptr(),
        len: sequence.len(),
    }
}

/// Opens a file, or standard input for "-".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_open(path: *const c_char, out: *mut *mut wg_reader) -> wg_status {
    construct(out, || Ok(Records::new(Input::open(boundary::path(path)?)?)?))
}

/// Opens paired reads, whose mates then come in turn. If `mates_path` is NULL, they alternate in the one file. Mates must
/// have one name, or names that differ in a last digit, as /1 and /2, or .1 and .3 do. Any other pair, two records that
/// are marked as the same mate, and a record without a mate, is a WG_ERROR_PARSE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_open_pairs(
    path: *const c_char,
    mates_path: *const c_char,
    out: *mut *mut wg_reader,
) -> wg_status {
    construct(out, || {
        let first = Input::open(boundary::path(path)?)?;
        if mates_path.is_null() {
            return Ok(Records::interleaved(first)?);
        }
        Ok(Records::pairs(first, Input::open(boundary::path(mates_path)?)?)?)
    })
}

/// Takes records for mates by their places alone, whatever their names.
pub const WG_READ_ANY_MATE_NAMES: u32 = 1;
/// Makes the text of a BAM record its own bytes, tags and all, instead of FASTQ.
pub const WG_READ_RAW_BAM: u32 = 2;

/// Sets the WG_READ_ flags for the records that follow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_set_flags(reader: *mut wg_reader, flags: u32) -> wg_status {
    guard_work(|| {
        boundary::check_flags(flags, WG_READ_ANY_MATE_NAMES | WG_READ_RAW_BAM)?;
        let options = ReadOptions::default().any_mate_names(flags & WG_READ_ANY_MATE_NAMES != 0);
        arg!(mut reader).set_options(options.raw_bam(flags & WG_READ_RAW_BAM != 0));
        Ok(())
    })
}

/// All that comes before the first record of a BAM file, or NULL for another format. Of two files, it is the first
/// that is BAM. The bytes live as long as the reader. They and raw records make a BAM file, through wg_writer_open_bgzf.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_bam_header(
    reader: *const wg_reader,
    bytes: *mut *const u8,
    len: *mut usize,
) -> wg_status {
    guard_work(|| {
        let header = arg!(reader).bam_headers().next();
        arg!(out len).write(header.map_or(0, <[u8]>::len));
        put!(bytes = header.map_or(null(), <[u8]>::as_ptr))
    })
}

/// The next record. After an error, every further call fails.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_next(reader: *mut wg_reader, out: *mut wg_record) -> wg_status {
    guard_work(|| {
        put!(
            out =
                arg!(mut reader).next_record()?.map_or(NO_RECORD, |one| record_of(one.header, one.sequence))
        )
    })
}

/// The same with its qualities and its text, in up to four times the memory. Texts can be joined into a file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_next_whole(
    reader: *mut wg_reader,
    out: *mut wg_whole_record,
) -> wg_status {
    let convert = |whole: WholeRecord| wg_whole_record {
        record: record_of(whole.header, whole.sequence),
        qualities: whole.qualities.map_or(null(), <[u8]>::as_ptr),
        text: whole.text.as_ptr(),
        text_len: whole.text.len(),
    };
    let end = wg_whole_record { record: NO_RECORD, qualities: null(), text: null(), text_len: 0 };
    guard_work(|| put!(out = arg!(mut reader).next_whole_record()?.map_or(end, convert)))
}

/// Closes the file and frees the reader.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn wg_reader_free(reader: *mut wg_reader) {
    destroy(reader);
}
