//! A builder's settings.

use super::Builder;
use crate::{
    Error, Kind, Letters, Result, Stage,
    annotations::MAX_SAMPLE_RATE,
    construct::active::{ActiveBuilder, BuilderInput, HAS_COLOURS},
    error::fail,
};
use std::{path::Path, sync::Mutex};

impl Builder {
    fn unstarted(&mut self, setting: &'static str) -> Result<&mut ActiveBuilder> {
        let active = self.active()?;
        if active.started {
            fail!(InvalidArgument, "{setting} must be set before a sequence is added");
        }
        Ok(active)
    }

    /// Uses up to `threads` threads, the caller's among them; 0, the default, is one per core.
    pub fn set_threads(&mut self, threads: usize) -> Result<()> {
        self.active().map(|active| active.job.threads = threads)
    }

    /// Makes a de Bruijn builder spill to disk so as to stay within `bytes`; 0, the default, is no
    /// limit. Set it before adding sequences.
    pub fn set_memory_limit(&mut self, bytes: u64) -> Result<()> {
        let active = self.unstarted("the memory limit")?;
        if bytes > 0 && !matches!(active.input, BuilderInput::DeBruijn(_)) {
            fail!(Unsupported, "only a de Bruijn builder can keep to a memory limit");
        }
        active.job.spool.set_memory_limit(bytes)
    }

    /// Spills into `folder` instead of `$TMPDIR` or `/tmp`; an empty name is no choice. Set it before
    /// adding sequences.
    pub fn set_temp_dir(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        self.unstarted("the temporary folder")?
            .job
            .spool
            .set_folder(folder.as_ref())
            .map_err(Error::into_general)
    }

    /// Calls `callback(stage, done, total)` now and then, always on the thread that called the
    /// builder. `total` is 0 where it is unknown. Returning false cancels the build.
    pub fn set_progress(
        &mut self,
        callback: impl FnMut(Stage, u64, u64) -> bool + Send + 'static,
    ) -> Result<()> {
        self.active().map(|active| active.job.callback = Some(Mutex::new(Box::new(callback))))
    }

    /// Keeps only the k-mers that occur at least `count` times; the default is 1. Unless the
    /// graph has one strand, a k-mer and its reverse complement are counted together.
    pub fn set_min_count(&mut self, count: u32) -> Result<()> {
        let (input, _) = self.active()?.de_bruijn("has a minimum count")?;
        if count == 0 {
            fail!(InvalidArgument, "the minimum count must be at least 1");
        }
        input.settings.set_counts(count.into(), input.settings.max_count)
    }

    /// Keeps only the k-mers that occur at most `count` times, counted as for the minimum; 0, the default, is no
    /// limit.
    pub fn set_max_count(&mut self, count: u32) -> Result<()> {
        let (input, _) = self.active()?.de_bruijn("has a maximum count")?;
        input.settings.set_counts(input.settings.min_count, if count == 0 { u64::MAX } else { count.into() })
    }

    /// Makes a de Bruijn graph keep how often each k-mer occurred: see [`Graph::kmer_counts`](crate::Graph::kmer_counts).
    pub fn set_keep_counts(&mut self, keep: bool) -> Result<()> {
        self.active()?.de_bruijn("keeps counts").map(|(input, _)| input.settings.keeps_counts = keep)
    }

    /// Stores the position of every `rate`-th letter of paths or cycles, so that
    /// [`Graph::locate`](crate::Graph::locate) takes fewer than `rate` steps per occurrence. The default is 32; 0
    /// stores none, which a text refuses.
    pub fn set_sample_rate(&mut self, rate: u32) -> Result<()> {
        if rate > MAX_SAMPLE_RATE {
            fail!(InvalidArgument, "the sample rate is {rate}, but the limit is {MAX_SAMPLE_RATE}");
        }
        match &mut self.active()?.input {
            BuilderInput::Strings(input) if input.naming.is_some() && rate == 0 => {
                fail!(InvalidArgument, "a text needs samples, so its sample rate cannot be 0")
            }
            BuilderInput::Strings(input) if input.kind != Kind::Trie => input.sample_rate = rate,
            _ => fail!(InvalidArgument, "only a builder of paths or cycles has a sample rate"),
        }
        Ok(())
    }

    /// Says how letters are read, in building and in the graph's queries. A de Bruijn graph takes
    /// only nucleotides, and a trie anything but.
    pub fn set_letters(&mut self, letters: Letters) -> Result<()> {
        let active = self.unstarted("the letters")?;
        if let Some(naming) = active.naming() {
            if naming.has_both_strands && !letters.are_nucleotides() {
                fail!(InvalidArgument, "only DNA and RNA have two strands");
            }
            naming.has_chosen_letters = true;
        }
        match &active.input {
            BuilderInput::DeBruijn(_) if !letters.are_nucleotides() => {
                fail!(InvalidArgument, "a de Bruijn graph's letters are DNA or RNA")
            }
            BuilderInput::Strings(input) if input.kind == Kind::Trie && letters.are_nucleotides() => {
                fail!(InvalidArgument, "a trie cannot skip letters, so they cannot be DNA or RNA")
            }
            _ => active.job.letters = letters,
        }
        Ok(())
    }

    /// Makes [`add_file`](Self::add_file) take the sequences that a GFA file's P and W lines spell, instead of
    /// its segments. The file's segments and paths are then held in memory until it ends, whatever the limit.
    pub fn set_gfa_paths(&mut self, paths: bool) -> Result<()> {
        self.active().map(|active| active.takes_gfa_paths = paths)
    }

    /// Gives whatever is added to a de Bruijn builder from now on this colour, unless it brings its own. Colours are
    /// numbered from 0 as they are first named, up to 2^24 of them, and a name may come again. Once there are colours,
    /// all input must have some. See [`Graph::kmer_colours`](crate::Graph::kmer_colours).
    pub fn set_colour(&mut self, name: impl AsRef<[u8]>) -> Result<()> {
        self.active()?.de_bruijn(HAS_COLOURS)?.0.colouring.set_colour(name.as_ref())
    }

    /// Makes [`add_file`](Self::add_file) give each record the colour that the first word of its header names, and each
    /// GFA path that of its name.
    pub fn set_record_colours(&mut self, each: bool) -> Result<()> {
        let active = self.active()?;
        active.de_bruijn(HAS_COLOURS)?;
        active.colours_records = each;
        Ok(())
    }
}
