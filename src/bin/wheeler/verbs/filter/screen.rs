//! Which reads of a batch match, and their texts if they are masked.

use super::mask;
use crate::{
    failure::{Result, reserve, resize},
    files::Index,
    reads::{Batch, KmerCounts, Query},
};

/// In so many first batches, the reads that have any k-mer present are counted too. That takes some milliseconds.
const SAMPLE_BATCHES: u64 = 4;

pub struct Screen<'a> {
    pub index: &'a Index,
    pub min_kmers: u64,
    pub min_fraction: f64,
    pub masks: bool,
    /// Whether the texts of the records are BAM.
    pub are_bam: bool,
}

#[derive(Default)]
pub struct Answers {
    /// For whole reads: 1 for each that matches, and the number of those without a k-mer.
    pub matches: Vec<u8>,
    pub without_kmers: u64,
    /// In a batch of the sample, 1 for each read that has any k-mer present.
    pub any_present: Vec<u8>,
    /// The pieces of a long record are in several batches, so their k-mers are counted.
    pub of_piece: KmerCounts,
    /// If they are masked: the texts of all records, end to end, and how many letters have become N.
    pub masked_texts: Vec<u8>,
    pub masked_letters: u64,
    ids: Vec<u64>,
    letters: Vec<u8>,
    offsets: Vec<u64>,
}

impl Query for Screen<'_> {
    type Answers = Answers;

    fn answer(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let graph = &self.index.graph;
        let count_kmers = |sequence| graph.letters().count_kmers(sequence, self.index.k);
        if batch.is_piece() {
            let present =
                batch.look_up(self.index, &mut answers.ids)?.map(|ids| KmerCounts::of_ids(ids).present).sum();
            answers.of_piece = KmerCounts { kmers: count_kmers(batch.letters()), present };
            return Ok(());
        }
        resize(&mut answers.matches, batch.len());
        graph.screen(
            batch.letters(),
            batch.offsets(),
            self.min_kmers,
            self.min_fraction,
            &mut answers.matches,
        )?;
        answers.any_present.clear();
        if batch.number < SAMPLE_BATCHES {
            resize(&mut answers.any_present, batch.len());
            graph.screen(batch.letters(), batch.offsets(), 1, 0.0, &mut answers.any_present)?;
        }
        let unmatched = batch.sequences().zip(&answers.matches).filter(|&(_, &is_match)| is_match == 0);
        answers.without_kmers = unmatched.filter(|(sequence, _)| count_kmers(sequence) == 0).count() as u64;
        if self.masks { self.mask(batch, answers) } else { Ok(()) }
    }
}

impl Screen<'_> {
    fn mask(&self, batch: &Batch, answers: &mut Answers) -> Result<()> {
        let Answers { matches, masked_texts, letters, offsets, .. } = answers;
        letters.clear();
        reserve(letters, batch.letters().len());
        *offsets = vec![0];
        for (sequence, _) in batch.sequences().zip(&*matches).filter(|&(_, &is_match)| is_match != 0) {
            letters.extend_from_slice(sequence);
            offsets.push(letters.len() as u64);
        }
        answers.masked_letters = self.index.graph.mask_sequences(letters, offsets)?;
        masked_texts.clear();
        let mut rest = &letters[..];
        for ((sequence, text), &is_match) in batch.sequences().zip(batch.texts()).zip(&*matches) {
            let start = masked_texts.len();
            reserve(masked_texts, text.len());
            masked_texts.extend_from_slice(text);
            if is_match == 0 {
                continue;
            }
            let masked = rest.split_off(..sequence.len()).unwrap_or_default();
            match self.are_bam {
                true => mask::overwrite_bam(&mut masked_texts[start..], masked),
                false => mask::overwrite_text(&mut masked_texts[start..], sequence, masked),
            }
        }
        Ok(())
    }
}
