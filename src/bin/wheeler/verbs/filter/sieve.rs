//! Writing the records that are kept, with their mates.

use super::{
    Filter,
    formats::Outputs,
    screen::{Answers, Screen},
};
use crate::{
    failure::Result,
    messages::{self, warning},
    output::{Output, Text},
    reads::{Batch, KmerCounts},
};
use wheeler::Format;

/// A record of this size is written by itself, and not copied again.
const MIN_UNCOPIED_BYTES: usize = 1 << 16;

/// An output, and what is kept for it of the current batch.
struct Sink {
    output: Output,
    unwritten: Text,
    /// Until it has. One file may hold several formats, which shows only as it is read.
    warns_of_mixing: bool,
    /// That of its first record.
    format: Option<Format>,
}

/// How some records have fared.
#[derive(Default)]
struct Sample {
    records: u64,
    matching: u64,
    with_any_present: u64,
}

impl Sample {
    fn add(&mut self, is_match: bool, has_any_present: bool) {
        self.records += 1;
        self.matching += u64::from(is_match);
        self.with_any_present += u64::from(has_any_present);
    }

    /// Errors leave a read from the index's genome with some of its k-mers, but not half of them.
    fn warn_if_noisy(&self) {
        const MIN_RECORDS: u64 = 10;
        let missed = self.with_any_present.saturating_sub(self.matching);
        if missed >= MIN_RECORDS && missed > self.matching && missed >= self.records / 20 {
            warning!(
                "{missed} of {} records in a sample have k-mers in the index, but under the default --min-fraction of 0.5; \
                 for noisy reads, such as nanopore's, use a lower one, or --min-kmers",
                self.records
            );
        }
    }
}

fn format_of(text: &[u8]) -> Format {
    match text.first() {
        Some(b'>') => Format::Fasta,
        Some(b'@') => Format::Fastq,
        _ => Format::Gfa,
    }
}

impl Sink {
    #[inline]
    fn put(&mut self, record: &[u8]) -> Result<()> {
        if self.warns_of_mixing {
            let format = format_of(record);
            let first = *self.format.get_or_insert(format);
            if format != first {
                warning!("the input holds both {first} and {format}, and so will the output");
                self.warns_of_mixing = false;
            }
        }
        if record.len() < MIN_UNCOPIED_BYTES {
            self.unwritten.append(record);
            return Ok(());
        }
        self.output.put_text(&mut self.unwritten)?;
        self.output.put(record)
    }
}

/// Writes the records that are to be kept.
pub struct Sieve<'a> {
    options: &'a Filter,
    screen: &'a Screen<'a>,
    /// Those for the records that are kept, and then any for the rest. Of each, a second is for second mates.
    sinks: Vec<Sink>,
    /// Whether the mates are from one input. If that is parted into two outputs, a mate 1 that comes second must go to the first.
    pub sorts_mates: bool,
    /// In the pieces so far of a long record.
    so_far: KmerCounts,
    /// A first mate that has ended a batch, and whether it matches.
    held: Option<(Text, bool)>,
    records: u64,
    kept: u64,
    masked_records: u64,
    masked_letters: u64,
    without_kmers: u64,
    sample: Sample,
}

impl<'a> Sieve<'a> {
    pub fn new(options: &'a Filter, screen: &'a Screen, outputs: Outputs) -> Self {
        let warns_of_mixing = !outputs.are_bam;
        let sinks = outputs
            .all
            .into_iter()
            .map(|output| Sink { output, unwritten: Text::default(), warns_of_mixing, format: None })
            .collect();
        Self {
            options,
            screen,
            sinks,
            sorts_mates: false,
            so_far: KmerCounts::default(),
            held: None,
            records: 0,
            kept: 0,
            masked_records: 0,
            masked_letters: 0,
            without_kmers: 0,
            sample: Sample::default(),
        }
    }

    pub fn take(&mut self, batch: &Batch, answers: &Answers, long_text: Option<&[u8]>) -> Result<()> {
        if !batch.is_piece() {
            self.without_kmers += answers.without_kmers;
            for (&any_present, &is_match) in answers.any_present.iter().zip(&answers.matches) {
                self.sample.add(is_match != 0, any_present != 0);
            }
            if self.options.mask {
                return self.take_masked(batch, answers);
            }
            let records = batch.names().zip(batch.texts()).zip(&answers.matches);
            return self.sift(&mut records.map(|((name, text), &is_match)| (name, text, is_match != 0)));
        }
        self.so_far.add(answers.of_piece);
        if batch.goes_on {
            return Ok(());
        }
        let counts = std::mem::take(&mut self.so_far);
        self.without_kmers += u64::from(counts.kmers == 0);
        let is_match =
            counts.present >= self.screen.min_kmers && counts.has_fraction(self.screen.min_fraction);
        self.sample.add(is_match, counts.present > 0);
        self.sift(&mut batch.texts().map(|text| (batch.piece_name(), long_text.unwrap_or(text), is_match)))
    }

    fn take_masked(&mut self, batch: &Batch, answers: &Answers) -> Result<()> {
        self.masked_records += answers.matches.iter().filter(|&&is_match| is_match != 0).count() as u64;
        self.masked_letters += answers.masked_letters;
        let mut rest = &answers.masked_texts[..];
        let texts = batch.texts().map(|text| rest.split_off(..text.len()).unwrap_or_default());
        self.sift(&mut batch.names().zip(texts).map(|(name, text)| (name, text, true)))
    }

    /// Takes the name and the text of each record, and whether it matches.
    fn sift(&mut self, records: &mut dyn Iterator<Item = (&[u8], &[u8], bool)>) -> Result<()> {
        let held = self.held.take();
        let mut first_mate = held.as_ref().map(|(text, is_match)| (text.bytes(), *is_match));
        for (name, text, is_match) in records {
            self.records += 1;
            match first_mate.take() {
                None if self.options.is_paired() => first_mate = Some((text, is_match)),
                None => self.put(is_match, &[text], false)?,
                Some((first, first_matches)) => {
                    let matches =
                        if self.options.both { first_matches && is_match } else { first_matches || is_match };
                    self.put(matches, &[first, text], self.sorts_mates && name.ends_with(b"/1"))?;
                }
            }
        }
        if let Some((text, is_match)) = first_mate {
            self.held.insert((Text::default(), is_match)).0.append(text);
        }
        self.sinks.iter_mut().try_for_each(|sink| sink.output.put_text(&mut sink.unwritten))
    }

    #[inline]
    fn put(&mut self, is_match: bool, mates: &[&[u8]], are_swapped: bool) -> Result<()> {
        let is_kept = is_match != self.options.invert;
        self.kept += if is_kept { mates.len() as u64 } else { 0 };
        let (for_kept, for_rest) = self.sinks.split_at_mut(1 + usize::from(self.options.output2.is_some()));
        match if is_kept { for_kept } else { for_rest } {
            [] => Ok(()),
            [only] => mates.iter().try_for_each(|text| only.put(text)),
            two => {
                (0..).zip(mates).try_for_each(|(mate, text)| two[mate ^ usize::from(are_swapped)].put(text))
            }
        }
    }

    pub fn finish(mut self) -> Result<()> {
        // A full disk must not leave a new file beside the old one of another output.
        if self.sinks.len() > 1 {
            self.sinks.iter_mut().try_for_each(|sink| sink.output.sync())?;
        }
        self.sinks.into_iter().try_for_each(|sink| sink.output.finish())?;
        if self.without_kmers > 0 {
            warning!("records without a k-mer, which cannot match: {}", self.without_kmers);
        }
        if self.options.min_fraction.is_none() && self.options.min_kmers.is_none() && !self.options.mask {
            self.sample.warn_if_noisy();
        }
        if self.options.mask {
            messages::say(format_args!(
                "masked {} letters in {} of {} records",
                self.masked_letters, self.masked_records, self.records
            ));
            return Ok(());
        }
        let mut summary = format!("kept {} of {} records", self.kept, self.records);
        if self.options.is_paired() {
            summary += &format!(" ({} of {} pairs)", self.kept / 2, self.records / 2);
        }
        messages::say(summary);
        Ok(())
    }
}
