//! The header for the records of several BAM files.

use crate::failure::{Result, fail};
use std::path::Path;

/// A header as [`Records::bam_headers`](wheeler::Records::bam_headers) gives it, in its parts.
pub struct BamHeader {
    lines: Vec<Vec<u8>>,
    /// Records give their references by number, so these must be the same in all files.
    references: Vec<u8>,
    /// The first header, while it is the only one.
    unchanged: Option<Vec<u8>>,
}

const MAGIC_BYTES: usize = 4;

/// A line's kind and its ID, if it is of a read group or a program.
fn id_of(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut fields = line.split(|&byte| byte == b'\t');
    let kind = fields.next().filter(|kind| matches!(*kind, b"@RG" | b"@PG"))?;
    Some((kind, fields.find_map(|field| field.strip_prefix(b"ID:"))?))
}

impl BamHeader {
    pub fn new(bytes: &[u8]) -> Self {
        let (text_len, rest) = bytes[MAGIC_BYTES..].split_first_chunk().unwrap_or((&[0; 4], &[]));
        let (text, references) = rest.split_at(u32::from_le_bytes(*text_len) as usize);
        let lines = text.split(|byte| b"\n\0".contains(byte)).filter(|line| !line.is_empty());
        Self {
            lines: lines.map(<[u8]>::to_vec).collect(),
            references: references.to_vec(),
            unchanged: Some(bytes.to_vec()),
        }
    }

    /// Adds the read groups and programs of another file. Of two with one ID, the first stays, as in `samtools cat`.
    pub fn merge(&mut self, other: Self, name: &Path) -> Result<()> {
        if other.references != self.references {
            fail!(
                "{} has other references than the BAM file before it; filter each by itself, or name the output .fq",
                name.display()
            );
        }
        self.unchanged = None;
        for line in other.lines {
            let id = id_of(&line);
            if id.is_some() && self.lines.iter().all(|own| id_of(own) != id) {
                self.lines.push(line);
            }
        }
        Ok(())
    }

    pub fn into_bytes(self) -> Result<Vec<u8>> {
        if let Some(bytes) = self.unchanged {
            return Ok(bytes);
        }
        let mut text = Vec::new();
        for line in &self.lines {
            // Files that were each sorted are not so one after another.
            let is_kept = |field: &&[u8]| {
                !line.starts_with(b"@HD") || !field.starts_with(b"SO:") && !field.starts_with(b"SS:")
            };
            text.extend(Vec::from_iter(line.split(|&byte| byte == b'\t').filter(is_kept)).join(&b'\t'));
            text.push(b'\n');
        }
        let Ok(text_len) = u32::try_from(text.len()) else {
            fail!("the headers are too long for one BAM file")
        };
        Ok([b"BAM\x01", &text_len.to_le_bytes()[..], &text, &self.references].concat())
    }
}
