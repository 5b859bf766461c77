//! Names the files that are not read, and says what to do with each.

use super::{
    decompress::Compressor,
    overlaps::{Overlap, number},
};
use crate::FoundFormat;

/// Why a file cannot be read.
pub(super) enum Cause {
    FoundFormat(FoundFormat),
    /// Anything else, in words.
    Other(String),
}

impl From<FoundFormat> for Cause {
    fn from(found: FoundFormat) -> Self {
        Self::FoundFormat(found)
    }
}

impl From<String> for Cause {
    fn from(words: String) -> Self {
        Self::Other(words)
    }
}

impl From<&str> for Cause {
    fn from(words: &str) -> Self {
        Self::Other(words.into())
    }
}

/// Enough to tell any of them.
pub(super) const HEAD_BYTES: usize = 512;
/// Enough to tell those that start as a sequence file might.
pub(super) const LOOKALIKE_BYTES: usize = 16;

const TAR_MAGIC_AT: usize = 257;

/// First bytes, what they start, and a command that writes its contents to standard output.
const PACKED: &[(&[&[u8]], &str, &str)] = &[
    (&[b"PK\x03\x04", b"PK\x05\x06", b"PK\x07\x08"], "a zip archive", "unzip -p"),
    (&[b"7z\xbc\xaf\x27\x1c"], "a 7z archive", "7z x -so"),
    (&[b"Rar!\x1a\x07"], "a RAR archive", "unrar p -inul"),
    (&[b"!<arch>\n"], "an ar archive", "ar p"),
    (&[b"070701", b"070702", b"070707", b"\xc7\x71"], "a cpio archive", "cpio -i --to-stdout -F"),
    (&[b"MSCF\0"], "a cabinet archive", "cabextract -p"),
    (&[b"\x04\x22\x4d\x18", b"\x02\x21\x4c\x18"], "compressed with lz4", "lz4 -dc"),
    (&[b"LZIP\0", b"LZIP\x01"], "compressed with lzip", "lzip -dc"),
    (&[b"\x89LZO"], "compressed with lzop", "lzop -dc"),
    (&[b"LRZI\0"], "compressed with lrzip", "lrzcat"),
    (&[b"BZ3v1"], "compressed with bzip3", "bzip3 -dc"),
    (&[b"\x1f\x9d"], "compressed with compress (.Z)", "gzip -dc"),
    (&[b"\x78\x01", b"\x78\x9c", b"\x78\xda"], "compressed with zlib", "pigz -dzc"),
    (&[b"\xff\x06\0\0sNaPpY"], "compressed with snappy", "snzip -dc"),
];

const SAVE_AS_TEXT: &str = "save it as plain text, in ASCII or UTF-8";
const SAMTOOLS: &str = "convert it with `samtools fastq`";
const CONVERT: &str = "convert it to FASTA";

/// First bytes, what they start, and the remedy.
const OTHERS: &[(&[&[u8]], &str, &str)] = &[
    (&[b"\xff\xfe\0\0", b"\0\0\xfe\xff"], "UTF-32 text", SAVE_AS_TEXT),
    (&[b"\xff\xfe", b"\xfe\xff"], "UTF-16 text", SAVE_AS_TEXT),
    (&[b"{\\rtf"], "an RTF document", SAVE_AS_TEXT),
    (&[b"%PDF-"], "a PDF document", SAVE_AS_TEXT),
    (&[b"\xd0\xcf\x11\xe0"], "a Word or Excel document", SAVE_AS_TEXT),
    (&[b"BAM\x01"], "a BAM file", "it is read only by itself, and only where sequences are wanted"),
    (&[b"CRAM\x02", b"CRAM\x03", b"CRAM\x04"], "a CRAM file", SAMTOOLS),
    (&[b"@HD\tVN:", b"@SQ\tSN:", b"@RG\tID:", b"@PG\tID:"], "a SAM file", SAMTOOLS),
    (&[b"NCBI.sra"], "an SRA archive", "convert it with `fasterq-dump`"),
    (&[b"\x43\x27\x41\x1a", b"\x1a\x41\x27\x43"], "a 2bit file", "convert it with `twoBitToFa`"),
    (&[b"LOCUS  "], "a GenBank file", CONVERT),
    (&[b"ID   "], "an EMBL file", CONVERT),
    (&[b"# STOCKHOLM 1"], "a Stockholm alignment", CONVERT),
    (&[b"CLUSTAL "], "a Clustal alignment", CONVERT),
    (&[b"#NEXUS"], "a NEXUS file", CONVERT),
    (&[b"##fileformat=VCF"], "a VCF file", "make sequences of it with `bcftools consensus`"),
    (
        &[b"<!DOCTYPE", b"<!doctype", b"<html", b"<?xml"],
        "HTML or XML",
        "if a download gave it, try that again",
    ),
    (&[b"version https://git-lfs"], "a Git LFS pointer", "fetch the file with `git lfs pull`"),
];

/// The cause and the remedy, if `head` is the start of something known that is not read.
pub(super) fn recognise(head: &[u8]) -> Option<Cause> {
    if head.starts_with(b"\x89WHEELR") {
        Some(FoundFormat::Index.into())
    } else {
        describe(head).map(Cause::Other)
    }
}

fn describe(head: &[u8]) -> Option<String> {
    let find = |table: &'static [(&[&[u8]], &str, &str)]| {
        table.iter().find(|(magics, ..)| magics.iter().any(|magic| head.starts_with(magic)))
    };
    let packed =
        |what, command| format!("this is {what}; unpack it first, or pipe it in from `{command} FILE`");
    if head
        .get(TAR_MAGIC_AT..)
        .is_some_and(|rest| rest.starts_with(b"ustar\0") || rest.starts_with(b"ustar  \0"))
    {
        Some(packed("a tar archive", "tar -xOf"))
    } else if let Some(&(_, what, command)) = find(PACKED) {
        Some(packed(what, command))
    } else if let Some((_, what, remedy)) = find(OTHERS) {
        Some(format!("this is {what}; {remedy}"))
    } else if let Some(compressor) = Compressor::of(head) {
        let name = compressor.name();
        Some(format!("a {name} stream starts here, after plain text; give each file by itself"))
    } else if let [1..=255, 0, 1..=255, 0, ..] | [0, 1..=255, 0, 1..=255, ..] = head {
        Some(format!("this is UTF-16 text; {SAVE_AS_TEXT}"))
    } else {
        None
    }
}

/// Why a line of text starts no record.
pub(super) fn other_text(head: &[u8]) -> Cause {
    if is_sam_record(head) {
        return format!("this is a SAM file; {SAMTOOLS}").into();
    }
    recognise(head).unwrap_or(FoundFormat::OtherText(head[0]).into())
}

/// A SAM file may lack its header. Then it starts with a name, flags, a reference, a position, a quality and a CIGAR.
fn is_sam_record(head: &[u8]) -> bool {
    let fields = Vec::from_iter(head.split(|&byte| byte == b'\t').take(7));
    let &[name, flags, _, position, quality, cigar, _] = &fields[..] else { return false };
    let is_cigar = cigar == b"*" || number(cigar).is_none() && Overlap::parse(cigar).is_some();
    name.len() > 1
        && !name.contains(&b'\n')
        && is_cigar
        && [flags, position, quality].into_iter().all(|field| number(field).is_some())
}

/// Why `head`, which holds a byte that no text has, cannot be read.
pub(super) fn binary(head: &[u8], byte: u8) -> Cause {
    recognise(head).unwrap_or(FoundFormat::Binary(byte).into())
}
