//! Records with their qualities and their own text, for a caller that writes some of them out again.

use super::{
    Record, SequenceReader,
    lines::{CONTROL_Z, UTF8_MARK},
};
use crate::{Error, Result, store::memory::Grow};

/// One record with all that the file has of it, borrowed from its reader. [`Writer`](crate::Writer) has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WholeRecord<'a> {
    /// As in a [`Record`].
    pub header: &'a [u8],
    /// As in a [`Record`].
    pub sequence: &'a [u8],
    /// In FASTQ and BAM, a score for each letter, as FASTQ writes them.
    pub qualities: Option<&'a [u8]>,
    /// Its lines as the file has them, each with its ending, but without blank lines after them. For BAM, it is
    /// FASTQ, unless [`ReadOptions::raw_bam`](crate::ReadOptions::raw_bam) is set.
    pub text: &'a [u8],
}

impl<'a> WholeRecord<'a> {
    /// As [`Record::name`].
    #[inline]
    pub fn name(&self) -> &'a [u8] {
        Record { header: self.header, sequence: self.sequence }.name()
    }
}

/// `text` without the spaces, line ends and marks that may stand between two records.
fn without_gap(mut text: &[u8]) -> &[u8] {
    loop {
        text = text.trim_ascii_end();
        match text.strip_suffix(UTF8_MARK).or_else(|| text.strip_suffix(&[CONTROL_Z])) {
            Some(shorter) => text = shorter,
            None => return text,
        }
    }
}

impl SequenceReader {
    /// As [`next_record`](Self::next_record), and takes up to four times the memory. Texts can be joined into a file.
    pub fn next_whole_record(&mut self) -> Result<Option<WholeRecord<'_>>> {
        let is_found = self.advance(true).map_err(Error::into_general)?;
        Ok(is_found.then(|| self.whole_record()))
    }

    /// The latest record, which must have been read whole.
    #[inline]
    pub(in crate::formats) fn whole_record(&self) -> WholeRecord<'_> {
        WholeRecord {
            header: self.header.trim_ascii(),
            sequence: &self.sequence,
            qualities: (self.text.starts_with(b"@") || self.bam.is_some() && !self.text.is_empty())
                .then_some(&self.qualities),
            text: &self.text,
        }
    }

    /// Takes the text of the record that has been read. The reader has stopped inside its last line's ending, or gone
    /// past that.
    pub(super) fn keep_text(&mut self) -> Result<()> {
        if let Some(bam) = &mut self.bam {
            if self.gives_raw_bam {
                std::mem::swap(&mut self.text, &mut bam.record);
                return Ok(());
            }
            let parts: [&[u8]; 7] =
                [b"@", &self.header, b"\n", &self.sequence, b"\n+\n", &self.qualities, b"\n"];
            return parts.iter().try_for_each(|part| self.text.try_extend(part));
        }
        self.lines.stop_keeping(&mut self.text)?;
        let content = without_gap(&self.text).len();
        let end = memchr::memchr2(b'\n', b'\r', &self.text[content..]).map(|gap| content + gap);
        let ending: &[u8] = match end.map(|end| &self.text[end..]) {
            Some([b'\r', b'\n', ..]) => b"\r\n",
            Some([b'\r']) if self.lines.ahead(1)?.starts_with(b"\n") => b"\r\n",
            Some([b'\r', ..]) => b"\r",
            _ => b"\n",
        };
        self.text.truncate(end.unwrap_or(content));
        self.text.try_extend(ending)?;
        let has_blank_scores = self.text.starts_with(b"@") && self.sequence.is_empty();
        if has_blank_scores { self.text.try_extend(ending) } else { Ok(()) }
    }
}
