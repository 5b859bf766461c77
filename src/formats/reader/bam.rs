//! The reads in a BAM file, as `samtools fastq` gives them. Section 4.2 of the SAM specification has the layout.
//!
//! The noodles crate would take a record of size 0 for the end of the file, and abort on one too large for the
//! memory. Nor does it check a record's letters against its CIGAR, or its tags against its size.

use super::{letters::Take, lines::Lines};
use crate::{
    Result,
    bits::complement,
    error::counted,
    store::memory::{self, Grow},
};

pub(super) const MAGIC: &[u8] = b"BAM\x01";

/// The record's size and its fields of fixed length.
const FIXED_BYTES: usize = 36;
const PAIRED: u16 = 0x1;
const UNMAPPED: u16 = 0x4;
const REVERSED: u16 = 0x10;
const FIRST_MATE: u16 = 0x40;
const SECOND_MATE: u16 = 0x80;
const SECONDARY: u16 = 0x100;
const SUPPLEMENTARY: u16 = 0x800;
/// Fills the scores of a record that has none.
const NO_SCORE: u8 = 0xff;
/// What samtools writes for that.
const DEFAULT_SCORE: u8 = b'B';

/// The two letters in each byte of a sequence.
static LETTER_PAIRS: [[u8; 2]; 256] = {
    let letters = b"=ACMGRSVTWYHKDBN";
    let mut pairs = [[0; 2]; 256];
    let mut byte = 0;
    while byte < 256 {
        pairs[byte] = [letters[byte / 16], letters[byte % 16]];
        byte += 1;
    }
    pairs
};

pub(super) struct Bam {
    /// All that comes before the first record, as the file has it.
    pub header: Vec<u8>,
    /// The latest record, as the file has it.
    pub record: Vec<u8>,
    references: u32,
    records: u64,
    /// Room for a record's letters or scores.
    unpacked: Vec<u8>,
}

/// The fields of a record that make a read.
struct Read<'a> {
    flags: u16,
    name: &'a [u8],
    letters: &'a [u8],
    scores: &'a [u8],
}

fn u32_at(bytes: &[u8], start: usize) -> u32 {
    bytes[start..].first_chunk().map_or(0, |&number| u32::from_le_bytes(number))
}

fn u16_at(bytes: &[u8], start: usize) -> u16 {
    bytes[start..].first_chunk().map_or(0, |&number| u16::from_le_bytes(number))
}

impl Bam {
    /// Reads the header, if the file is BAM.
    pub fn open(lines: &mut Lines) -> Result<Option<Self>> {
        if !lines.held().starts_with(MAGIC) {
            return Ok(None);
        }
        let mut header = Vec::new();
        // Passes over some bytes, and gives the number after them.
        let mut number_after = |len: u32| match lines.take_bytes(len as usize + 4, &mut header)? {
            true => Ok(u32_at(&header, header.len() - 4)),
            false => Err(lines.place().error("the BAM header is cut short or damaged")),
        };
        let text_len = number_after(MAGIC.len() as u32)?;
        let references = number_after(text_len)?;
        for _ in 0..references {
            let name_len = number_after(0)?;
            number_after(name_len)?;
        }
        Ok(Some(Self { header, record: Vec::new(), references, records: 0, unpacked: Vec::new() }))
    }

    /// Hands on the next read. False at the end.
    pub fn read(
        &mut self,
        lines: &mut Lines,
        header: Take,
        take: Take,
        scores: Option<Take>,
    ) -> Result<bool> {
        let read = loop {
            if !self.take_record(lines)? {
                return Ok(false);
            }
            let refusal =
                |fault| lines.place().error(format!("BAM record {} is damaged: {fault}", self.records));
            let read = parse(&self.record, self.references).map_err(refusal)?;
            if read.flags & (SECONDARY | SUPPLEMENTARY) == 0 && !read.scores.is_empty() {
                break read;
            }
        };
        header(read.name)?;
        header(read.mate_suffix())?;
        read.unpack_letters(&mut self.unpacked)?;
        take(&self.unpacked)?;
        if let Some(take_scores) = scores {
            read.unpack_scores(&mut self.unpacked)?;
            take_scores(&self.unpacked)?;
        }
        Ok(true)
    }

    fn take_record(&mut self, lines: &mut Lines) -> Result<bool> {
        self.records += 1;
        lines.set_record_number(self.records);
        self.record.clear();
        let has_size = lines.take_bytes(4, &mut self.record)?;
        if self.record.is_empty() {
            return Ok(false);
        }
        if self.record == MAGIC {
            return Err(lines.place().error("another BAM file starts here; give each file by itself"));
        }
        if has_size && lines.take_bytes(u32_at(&self.record, 0) as usize, &mut self.record)? {
            return Ok(true);
        }
        Err(lines
            .place()
            .error(format!("the file ends within BAM record {}; it was cut short", self.records)))
    }
}

fn parse(record: &[u8], references: u32) -> std::result::Result<Read<'_>, String> {
    const TOO_SHORT: &str = "its fields need more than its size";
    let (fixed, mut rest) = record.split_at_checked(FIXED_BYTES).ok_or(TOO_SHORT)?;
    let flags = u16_at(fixed, 18);
    let len = u32_at(fixed, 20) as usize;
    let mut field = |len: usize| rest.split_off(..len).ok_or(TOO_SHORT);
    let name = field(fixed[12].into())?;
    let cigar = field(4 * usize::from(u16_at(fixed, 16)))?;
    let letters = field(len.div_ceil(2))?;
    let scores = field(len)?;

    // Some programs pad the name with more than its one NUL.
    let name = &name[..memchr::memchr(0, name).ok_or("its name does not end")?];
    if name.iter().any(u8::is_ascii_control) {
        return Err("its name has a control character".into());
    }
    let is_known = |reference: u32| reference == u32::MAX || reference < references;
    if !is_known(u32_at(fixed, 4)) || !is_known(u32_at(fixed, 24)) {
        return Err("it lies on a reference that the header does not have".into());
    }
    let aligned = aligned_letters(cigar);
    if flags & UNMAPPED == 0 && !cigar.is_empty() && len > 0 && aligned != len as u64 {
        return Err(format!("it has {}, but its CIGAR has {aligned}", counted(len as u64, "letter")));
    }
    while !rest.is_empty() {
        rest = after_tag(rest).ok_or("its tags do not end where it does")?;
    }
    Ok(Read { flags, name, letters, scores })
}

/// How many letters of the read a CIGAR takes.
fn aligned_letters(cigar: &[u8]) -> u64 {
    /// A bit for each of M, I, S, = and X.
    const TAKES_LETTERS: u32 = 0b1_1001_0011;
    let operations = cigar.as_chunks().0.iter().map(|&operation| u32::from_le_bytes(operation));
    operations.map(|operation| u64::from((operation >> 4) * (TAKES_LETTERS >> (operation % 16) & 1))).sum()
}

fn after_tag(tags: &[u8]) -> Option<&[u8]> {
    let width_of = |kind: u8| match kind {
        b'A' | b'c' | b'C' => Some(1),
        b's' | b'S' => Some(2),
        b'i' | b'I' | b'f' => Some(4),
        b'd' => Some(8),
        _ => None,
    };
    let (&[_, _, kind], value) = tags.split_first_chunk()?;
    let len = match kind {
        b'Z' | b'H' => memchr::memchr(0, value)? + 1,
        b'B' => {
            let &[item_kind, count @ ..] = value.first_chunk::<5>()?;
            5 + width_of(item_kind)? * u32::from_le_bytes(count) as usize
        }
        _ => width_of(kind)?,
    };
    value.get(len..)
}

impl Read<'_> {
    fn mate_suffix(&self) -> &'static [u8] {
        match self.flags & (FIRST_MATE | SECOND_MATE) {
            _ if self.flags & PAIRED == 0 => b"",
            FIRST_MATE => b"/1",
            SECOND_MATE => b"/2",
            _ => b"",
        }
    }

    /// As the sequencer gave them, and so turned back if the read is aligned to the other strand.
    fn unpack_letters(&self, out: &mut Vec<u8>) -> Result<()> {
        memory::resize(out, 2 * self.letters.len(), 0)?;
        for (pair, &byte) in out.as_chunks_mut().0.iter_mut().zip(self.letters) {
            *pair = LETTER_PAIRS[usize::from(byte)];
        }
        out.truncate(self.scores.len());
        if self.flags & REVERSED != 0 {
            out.reverse();
            out.iter_mut().for_each(|letter| *letter = complement(*letter));
        }
        Ok(())
    }

    fn unpack_scores(&self, out: &mut Vec<u8>) -> Result<()> {
        let has_scores = self.scores.first() != Some(&NO_SCORE);
        let symbol_of = |&score: &u8| if has_scores { score.min(b'~' - b'!') + b'!' } else { DEFAULT_SCORE };
        out.clear();
        out.try_grow(self.scores.len())?;
        out.extend(self.scores.iter().map(symbol_of));
        if self.flags & REVERSED != 0 {
            out.reverse();
        }
        Ok(())
    }
}
