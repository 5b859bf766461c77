//! The records of one input, or of paired reads with their mates in turn.

use super::{
    Input,
    mates::{MateCheck, Verdict},
    reader::{Format, Record, SequenceReader, WholeRecord},
};
use crate::{
    Error, RecordPlace, Result,
    error::fail,
    store::memory::{self, Grow},
};
use std::path::{Path, PathBuf};

/// A record that owns its bytes. [`Records`] has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OwnedRecord {
    /// As in a [`Record`].
    pub header: Vec<u8>,
    /// As in a [`Record`].
    pub sequence: Vec<u8>,
    /// In FASTQ and BAM, a score for each letter, as FASTQ writes them.
    pub qualities: Option<Vec<u8>>,
}

/// How [`Records`] reads. [`Writer::create_bgzf`](crate::Writer::create_bgzf) has an example.
#[derive(Clone, Copy, Debug, Default)]
pub struct ReadOptions {
    any_mate_names: bool,
    raw_bam: bool,
}

impl ReadOptions {
    /// Takes records for mates by their places alone, whatever their names.
    pub fn any_mate_names(self, any_mate_names: bool) -> Self {
        Self { any_mate_names, ..self }
    }

    /// Makes the text of a BAM record its own bytes, tags and all, instead of FASTQ.
    pub fn raw_bam(self, raw_bam: bool) -> Self {
        Self { raw_bam, ..self }
    }
}

/// One file, and what has been read of it.
#[derive(Debug)]
struct CountedReader {
    reader: SequenceReader,
    records: u64,
    has_letters: bool,
    has_ended: bool,
}

impl CountedReader {
    fn new(input: Input) -> Result<Self> {
        Ok(Self {
            reader: SequenceReader::from_input(input)?,
            records: 0,
            has_letters: false,
            has_ended: false,
        })
    }

    /// False at the end.
    #[inline]
    fn advance(&mut self, is_whole: bool) -> Result<bool> {
        let is_found = self.reader.advance(is_whole)?;
        self.has_ended = !is_found;
        self.records += u64::from(is_found);
        self.has_letters |= is_found && !self.reader.record().sequence.is_empty();
        Ok(is_found)
    }

    fn file(&self) -> String {
        self.reader.name().display().to_string()
    }

    fn place(&self, number: u64, name: &[u8]) -> Box<RecordPlace> {
        Box::new(RecordPlace { file: self.file(), number, name: crate::error::show_name(name) })
    }

    fn latest_place(&self) -> Box<RecordPlace> {
        self.place(self.records, self.reader.record().name())
    }
}

/// Reads FASTA, FASTQ, BAM or GFA from any [`Input`], plain or compressed. Paired reads come with their mates in turn, and
/// their names are checked.
///
/// [`next_record`](Self::next_record) copies nothing. As an iterator, it gives [`OwnedRecord`]s.
///
/// ```
/// use wheeler::{Input, Records};
///
/// let fastq = b"@read 1\nGATT\n+\nIII#\n";
/// for record in Records::new(Input::new("memory", &fastq[..]))? {
///     let record = record?;
///     assert_eq!(record.sequence, b"GATT");
///     assert_eq!(record.qualities.as_deref(), Some(&b"III#"[..]));
/// }
/// # Ok::<(), wheeler::Error>(())
/// ```
#[derive(Debug)]
pub struct Records {
    first: CountedReader,
    /// The file of the second mates, if they have their own.
    second: Option<CountedReader>,
    is_paired: bool,
    /// Whether the latest record was a first mate. Then `first_header` has its header.
    awaits_mate: bool,
    first_header: Vec<u8>,
    /// `None` if any names will do.
    mate_check: Option<MateCheck>,
    has_failed: bool,
}

impl Records {
    /// The records of one input.
    pub fn new(input: Input) -> Result<Self> {
        Ok(Self {
            first: CountedReader::new(input)?,
            second: None,
            is_paired: false,
            awaits_mate: false,
            first_header: Vec::new(),
            mate_check: Some(MateCheck::default()),
            has_failed: false,
        })
    }

    /// Paired reads from two inputs. Mates must have one name, or names that differ in a last digit, as `/1` and `/2`,
    /// or `.1` and `.3` do. They must not both be marked as the same mate. `docs/inputs.md` has the rules.
    ///
    /// ```
    /// use wheeler::{Error, Input, Records};
    ///
    /// let first = Input::new("1.fa", &b">a/1\nGATT\n>b/1\nACAT\n"[..]);
    /// let second = Input::new("2.fa", &b">a/2\nTTAC\n"[..]);
    /// let records = Vec::from_iter(Records::pairs(first, second)?);
    /// assert_eq!(records[1].as_ref().unwrap().header, b"a/2");
    /// assert!(matches!(&records[3], Err(Error::MissingMate { record, .. }) if record.name == "b/1"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn pairs(first: Input, second: Input) -> Result<Self> {
        if first.is_standard_input() && second.is_standard_input() {
            fail!(
                InvalidArgument,
                "standard input cannot be both files of a pair; if its mates alternate, give it once"
            );
        }
        let records = Self::interleaved(first)?;
        Ok(Self { second: Some(CountedReader::new(second)?), ..records })
    }

    /// Paired reads from one input, in which the mates alternate.
    pub fn interleaved(input: Input) -> Result<Self> {
        Ok(Self { is_paired: true, ..Self::new(input)? })
    }

    /// Applies from the next record on.
    pub fn set_options(&mut self, options: ReadOptions) {
        let check = self.mate_check.take().unwrap_or_default();
        self.mate_check = (!options.any_mate_names).then_some(check);
        for file in std::iter::once(&mut self.first).chain(&mut self.second) {
            file.reader.gives_raw_bam = options.raw_bam;
        }
    }

    /// The name of each input and the format of its next record, if it has one and its start tells.
    ///
    /// ```
    /// use wheeler::{Format, Input, Records};
    ///
    /// let mut records = Records::new(Input::new("reads", &b"# a note\n>read\nGATT\n"[..]))?;
    /// assert_eq!(records.peek_formats()?, [("reads".into(), Some(Format::Fasta))]);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn peek_formats(&mut self) -> Result<Vec<(PathBuf, Option<Format>)>> {
        let files = std::iter::once(&mut self.first).chain(&mut self.second);
        let formats = files.map(|file| Ok((file.reader.name().to_owned(), file.reader.peek_format()?)));
        formats.collect::<Result<_>>().inspect_err(|_| self.has_failed = true)
    }

    /// For each input that is BAM, all that comes before its first record, as the file has it once it is unpacked.
    pub fn bam_headers(&self) -> impl Iterator<Item = &[u8]> {
        std::iter::once(&self.first).chain(&self.second).filter_map(|file| file.reader.bam_header())
    }

    /// The next record, or `None` at the end. After an error, every further call fails.
    #[inline]
    pub fn next_record(&mut self) -> Result<Option<Record<'_>>> {
        Ok(self.advance(false)?.map(SequenceReader::record))
    }

    /// The same with its qualities and its text, in up to four times the memory. Texts can be joined into a file.
    #[inline]
    pub fn next_whole_record(&mut self) -> Result<Option<WholeRecord<'_>>> {
        Ok(self.advance(true)?.map(SequenceReader::whole_record))
    }

    /// The record that was given last, once more. Its qualities and text are there only if it was read whole.
    #[inline]
    pub fn latest_record(&self) -> WholeRecord<'_> {
        self.latest_file().reader.whole_record()
    }

    /// Where that record is, for a message.
    pub fn latest_place(&self) -> RecordPlace {
        *self.latest_file().latest_place()
    }

    #[inline]
    fn latest_file(&self) -> &CountedReader {
        self.second.as_ref().filter(|_| !self.awaits_mate).unwrap_or(&self.first)
    }

    /// The names of the inputs that have ended without a single letter.
    pub fn empty_inputs(&self) -> impl Iterator<Item = &Path> {
        let files = std::iter::once(&self.first).chain(&self.second);
        files.filter(|file| file.has_ended && !file.has_letters).map(|file| file.reader.name())
    }

    /// Gives the reader that holds the next record.
    fn advance(&mut self, is_whole: bool) -> Result<Option<&SequenceReader>> {
        if self.has_failed {
            fail!(InvalidArgument, "the reader has already failed");
        }
        self.has_failed = true;
        let is_found = match (self.is_paired, self.awaits_mate) {
            (false, _) => self.first.advance(is_whole)?,
            (true, false) => self.read_first_mate(is_whole)?,
            (true, true) => self.read_second_mate(is_whole).map(|()| true)?,
        };
        self.has_failed = false;
        Ok(is_found.then(|| &self.latest_file().reader))
    }

    fn read_first_mate(&mut self, is_whole: bool) -> Result<bool> {
        if self.first.advance(is_whole)? {
            self.first_header.clear();
            self.first_header.try_extend(self.first.reader.record().header)?;
            self.awaits_mate = true;
            return Ok(true);
        }
        if let Some(second) = &mut self.second
            && second.advance(false)?
        {
            return Err(Error::MissingMate { record: second.latest_place(), ended: self.first.file() });
        }
        Ok(false)
    }

    fn read_second_mate(&mut self, is_whole: bool) -> Result<()> {
        self.awaits_mate = false;
        let first_number = self.first.records;
        let is_found = self.second.as_mut().unwrap_or(&mut self.first).advance(is_whole)?;
        let own = self.second.as_ref().unwrap_or(&self.first);
        let first_mate = Record { header: &self.first_header, sequence: &[] };
        let first = || self.first.place(first_number, first_mate.name());
        if !is_found {
            return Err(Error::MissingMate { record: first(), ended: own.file() });
        }
        let Some(check) = &mut self.mate_check else { return Ok(()) };
        match check.judge(first_mate, own.reader.record())? {
            Verdict::Mates => Ok(()),
            Verdict::Same(mate) => Err(Error::SameMate { first: first(), second: own.latest_place(), mate }),
            Verdict::Unrelated => Err(Error::MatesDiffer { first: first(), second: own.latest_place() }),
        }
    }
}

/// The iterator over [`Records`], which has an example. It ends after an error.
#[derive(Debug)]
pub struct OwnedRecords(Option<Records>);

impl IntoIterator for Records {
    type Item = Result<OwnedRecord>;
    type IntoIter = OwnedRecords;

    fn into_iter(self) -> OwnedRecords {
        OwnedRecords(Some(self))
    }
}

impl Iterator for OwnedRecords {
    type Item = Result<OwnedRecord>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.0.as_mut()?.next_whole_record().transpose().map(|record| copy(record?));
        if !matches!(next, Some(Ok(_))) {
            self.0 = None;
        }
        next
    }
}

fn copy(record: WholeRecord) -> Result<OwnedRecord> {
    Ok(OwnedRecord {
        header: memory::copy_of(record.header)?,
        sequence: memory::copy_of(record.sequence)?,
        qualities: record.qualities.map(memory::copy_of).transpose()?,
    })
}
