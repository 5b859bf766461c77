//! A text's sequences, their names and their lengths.
//!
//! Plain paths and cycles store no [`Contents`]. They get some when they first need them, with numbers for names.

use crate::{
    Graph, Result,
    annotations::{Anchor, Contents, NameListBuilder, NewContents},
    error::fail,
    graph::Annotation,
    store::{Tag, memory::Grow},
    sums::stream::Stream,
};
use std::ffi::CStr;

/// About so many letters lie between two anchors. It trades their space against the steps to a short region.
const ANCHOR_SPACING: u64 = 256;

impl Graph {
    /// Whether this is a text that holds the reverse complement of each sequence too.
    pub(super) fn is_double_stranded_text(&self) -> bool {
        self.stored_contents().is_some_and(|contents| contents.has_both_strands)
    }

    pub(super) fn contents(&self) -> Result<&Contents> {
        self.samples()?;
        let Annotation::Samples { contents, .. } = &self.annotation else { unreachable!("it has samples") };
        if let Some(contents) = contents.get() {
            return Ok(contents);
        }
        let mut names = NameListBuilder::default();
        (0..self.sequence_count()).try_for_each(|number| names.push(number.to_string().as_bytes()))?;
        let section =
            self.encode_contents(NewContents { has_both_strands: false, names, gaps: Vec::new() })?;
        let made = Tag::CONTENTS.find(&[(Tag::CONTENTS, section)])?.read_all(Contents::open)?;
        Ok(contents.get_or_init(|| made))
    }

    /// The anchors are some of the samples of the forward strand. The last of each path and of each cycle is among them.
    pub(crate) fn encode_contents(&self, contents: NewContents) -> Result<bytes::Bytes> {
        let (sampled, positions) = self.samples()?;
        let rate = positions.rate.max(1);
        let end = positions.letters_of(contents.names.len() as u64).start;
        let mut anchors = Vec::new();
        let mut number = 0;
        <dyn Stream>::each_unusual(&sampled.values(), 0, |vertex, _| {
            let place = positions.sample(number);
            number += 1;
            let is_regular = (place / rate).is_multiple_of((ANCHOR_SPACING / rate).max(1));
            let is_last = || {
                self.out_degrees().get(vertex).is_ok_and(|degree| degree == 0)
                    || positions.ends_sequence(place)
            };
            if place < end && (is_regular || is_last()) {
                anchors.try_push(Anchor { place, vertex })
            } else {
                Ok(())
            }
        })?;
        anchors.sort_unstable();
        contents.encode(&anchors)
    }

    /// The number of sequences in a text, or in paths or cycles that can locate; else 0. Reverse complements do not count.
    pub fn sequence_count(&self) -> u64 {
        let Annotation::Samples { positions, .. } = &self.annotation else { return 0 };
        positions.sequence_count() >> u32::from(self.is_double_stranded_text())
    }

    pub(super) fn check_sequence(&self, sequence: u64) -> Result<()> {
        self.samples()?;
        let count = self.sequence_count();
        if sequence >= count {
            fail!(OutOfRange, "there is no sequence {sequence} among {count} sequences");
        }
        Ok(())
    }

    /// The letters in a sequence, those such as N included.
    pub fn sequence_len(&self, sequence: u64) -> Result<u64> {
        self.check_sequence(sequence)?;
        let letters = self.samples()?.1.letters_of(sequence);
        Ok(letters.end - letters.start)
    }

    pub(crate) fn sequence_name_for_c(&self, sequence: u64) -> Result<&CStr> {
        self.check_sequence(sequence)?;
        self.contents()?.names.get("sequence", sequence)
    }

    /// A sequence's name. One that was given none has its number for that. [`Builder::text`](crate::Builder::text) has
    /// an example.
    pub fn sequence_name(&self, sequence: u64) -> Result<&[u8]> {
        self.sequence_name_for_c(sequence).map(CStr::to_bytes)
    }
}
