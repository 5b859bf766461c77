//! The de Bruijn graph of some sequences, as in BOSS (Bowe, Onodera, Sadakane and Shibuya).
//!
//! The input is only packed, at three bits a letter. The vertices are then cut into partitions by
//! their last letters, and each partition is picked out of the packed text, sorted, and reduced to
//! a byte per vertex. So only a few partitions' k-mers exist at any time, and the result does not
//! depend on how the work was cut. A partition that outgrows the memory limit is sorted on disk, so
//! the number of scans does not grow with the input.
//!
//! A build flows through the modules in this order: [`text`] or [`lone`], [`partition`], [`count`], [`list`], and for a
//! canonical graph [`canonical`].

mod canonical;
mod count;
mod list;
mod lone;
mod partition;
mod sorted;
mod text;

use super::{colours::Colouring, job::Job, spool::BlobWriter};
use crate::{
    Encoding, Graph, Result, Unitig, UnitigOptions,
    error::fail,
    graph::nucleotide_number,
    kmers::{Paths, Strands},
    store::memory::{self, Grow},
};
pub(super) use count::exchange::Part;
use count::exchange::{self, Imports, Tally};
use count::fingerprint::{Fingerprint, TextFingerprint};
use list::{sweep, vertices::Vertices};
use lone::{LoneKmers, PackedKmer};
use partition::{
    key,
    partitions::{self, Partitions},
};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use text::{Text, TextWriter};

/// A longer run is written in pieces that overlap by k - 1 letters.
const MAX_RUN_LEN: usize = 1 << 16;

/// A build that has kept so many bytes leaves holes in the heap that are worth some milliseconds to return.
const LARGE_BUILD_BYTES: u64 = 64 << 20;

/// Evaluates `$work` with `$words` as the number of words in a key.
macro_rules! on_key_size {
    ($k:expr, |$words:ident| $work:expr) => {
        on_key_size!(partitions::key_letters($k), $words, $work, 1 2 4)
    };
    ($letters:expr, $words:ident, $work:expr, $($size:literal)+) => {
        match $letters {
            $(letters if letters <= key::Key::<$size>::MAX_LETTERS => {
                const $words: usize = $size;
                $work
            })+
            _ => {
                const $words: usize = 8;
                $work
            }
        }
    };
}

#[derive(Clone, Copy)]
pub(super) struct Settings {
    pub k: usize,
    pub strands: Strands,
    pub min_count: u64,
    /// `u64::MAX` for none.
    pub max_count: u64,
    pub keeps_counts: bool,
}

impl Settings {
    pub fn set_counts(&mut self, min_count: u64, max_count: u64) -> Result<()> {
        if min_count > max_count {
            fail!(
                InvalidArgument,
                "the minimum count of {min_count} is above the maximum count of {max_count}"
            );
        }
        (self.min_count, self.max_count) = (min_count, max_count);
        Ok(())
    }

    fn drops_kmers(self) -> bool {
        (self.min_count, self.max_count) != (1, u64::MAX)
    }
}

/// What is done with each path of a graph before it is added.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum PathUse {
    OnlyLooks,
    /// Its weights may be changed.
    Chooses,
    /// For that, it comes with its k-mers.
    ChoosesByIds,
}

pub(super) struct DeBruijn {
    pub settings: Settings,
    pub skipped_letters: u64,
    pub colouring: Colouring,
    /// The unwritten end of the current run, as numbers from 0 to 3.
    run: Vec<u8>,
    /// Whether a k-mer of the input is known to enter its first vertex.
    is_entered: bool,
    text: TextWriter,
    lone: LoneKmers,
    /// As in a [`Text`].
    starts: BlobWriter,
    text_fingerprint: TextFingerprint,
    is_weighted: bool,
    /// Whether a graph, which may be damaged, has said of some runs that they are entered.
    has_trusted: bool,
    imports: Imports,
}

/// Writes a graph's k-mers as a sorted table.
pub(super) fn write_sorted(graph: &Graph, out: &mut dyn std::io::Write, job: &Job) -> Result<()> {
    // The keys for one more letter have 2k bits, if those of the edges are used too.
    on_key_size!(graph.kmer_len()? + 1, |N| sorted::write::<N>(graph, out, job))
}

impl DeBruijn {
    pub fn new(k: usize, strands: Strands) -> Self {
        Self {
            settings: Settings { k, strands, min_count: 1, max_count: u64::MAX, keeps_counts: false },
            skipped_letters: 0,
            colouring: Colouring::default(),
            run: Vec::new(),
            is_entered: false,
            text: TextWriter::default(),
            lone: LoneKmers::default(),
            starts: BlobWriter::default(),
            text_fingerprint: TextFingerprint::default(),
            is_weighted: false,
            has_trusted: false,
            imports: Imports::new(k),
        }
    }

    /// Takes more of a sequence that counts `weight` times.
    pub fn extend(&mut self, mut letters: &[u8], weight: u32, job: &Job) -> Result<()> {
        while !letters.is_empty() {
            let piece = &letters[..letters.len().min(MAX_RUN_LEN)];
            let good = job.letters.leading_nucleotides(piece);
            self.extend_nucleotides(&piece[..good], weight, job)?;
            if good < piece.len() {
                self.skipped_letters += 1;
                self.end_run(weight, job)?;
            }
            letters = &letters[piece.len().min(good + 1)..];
        }
        Ok(())
    }

    #[inline]
    fn extend_nucleotides(&mut self, letters: &[u8], weight: u32, job: &Job) -> Result<()> {
        for piece in letters.chunks(MAX_RUN_LEN) {
            self.run.try_grow(piece.len())?;
            self.run.extend(piece.iter().copied().map(nucleotide_number));
            if self.run.len() >= MAX_RUN_LEN {
                // The next piece gets the last k-mer, so that it is sure to have one.
                let last_kmer = self.run[self.run.len() - self.settings.k..].to_vec();
                self.run.pop();
                self.write_even_run(weight, true, job)?;
                self.run.extend(last_kmer);
            }
        }
        Ok(())
    }

    pub fn end_run(&mut self, weight: u32, job: &Job) -> Result<()> {
        self.write_even_run(weight, false, job)
    }

    /// For a run whose k-mers all have one weight.
    #[inline]
    fn write_even_run(&mut self, weight: u32, goes_on: bool, job: &Job) -> Result<()> {
        if weight == 1 {
            return self.write_run(&mut [], goes_on, job);
        }
        self.is_weighted = true;
        if self.run.len() == self.settings.k {
            return self.write_run(&mut [weight], goes_on, job);
        }
        let mut weights = memory::filled(weight, self.run.len().saturating_sub(self.settings.k - 1))?;
        self.write_run(&mut weights, goes_on, job)
    }

    /// `weights` has one for each k-mer of the run, or none. It may be left reversed. If the run `goes_on`, the
    /// next must start with its last vertex.
    fn write_run(&mut self, weights: &mut [u32], goes_on: bool, job: &Job) -> Result<()> {
        let is_entered = std::mem::replace(&mut self.is_entered, goes_on);
        if self.run.len() >= self.settings.k {
            self.colouring.add_run(&self.run, job)?;
            if self.is_lone(self.run.len()) && !is_entered && !goes_on {
                self.write_lone(
                    &PackedKmer::of_numbers(&self.run),
                    weights.first().copied().unwrap_or(1),
                    job,
                )?;
            } else {
                self.write_strands(weights, [is_entered, goes_on], job)?;
            }
        }
        self.run.clear();
        Ok(())
    }

    fn is_lone(&self, len: usize) -> bool {
        len == self.settings.k && len >= lone::MIN_K
    }

    /// A shortcut for the rows of a table. False if the sequence is not just one k-mer, or needs a colour.
    #[inline]
    pub fn add_lone(&mut self, sequence: &[u8], weight: u32, job: &Job) -> Result<bool> {
        if !self.is_lone(sequence.len()) || self.colouring.current.is_some() {
            return Ok(false);
        }
        let mut kmer = PackedKmer::new(sequence.len());
        if !kmer.set_letters(sequence) {
            return Ok(false);
        }
        self.is_weighted |= weight != 1;
        self.write_lone(&kmer, weight, job).map(|()| true)
    }

    #[inline(always)]
    fn write_lone(&mut self, kmer: &PackedKmer, weight: u32, job: &Job) -> Result<()> {
        self.lone.push(kmer, weight, &job.spool)?;
        if self.settings.strands == Strands::One {
            return Ok(());
        }
        let mut other_strand = PackedKmer::new(self.settings.k);
        other_strand.set_reverse_complement(kmer);
        self.lone.push(&other_strand, weight, &job.spool)
    }

    /// `are_entered` says for each strand whether a k-mer is known to enter its first vertex.
    fn write_strands(&mut self, weights: &mut [u32], are_entered: [bool; 2], job: &Job) -> Result<()> {
        self.write_strand(weights, are_entered[0], job)?;
        if self.settings.strands == Strands::One {
            return Ok(());
        }
        self.run.reverse();
        self.run.iter_mut().for_each(|letter| *letter ^= 3);
        weights.reverse();
        self.write_strand(weights, are_entered[1], job)
    }

    fn write_strand(&mut self, weights: &[u32], is_entered: bool, job: &Job) -> Result<()> {
        let len = self.settings.k - 1;
        if !is_entered {
            self.starts.record(&job.spool)?.try_extend(&text::tail(&self.run[..len]).to_le_bytes())?;
        }
        self.text.push(&self.run, len, weights, &job.spool)
    }

    /// Adds each k-mer of some nucleotides as often as its weight says.
    fn add_each_weighted(&mut self, letters: &[u8], weights: &mut [u32], job: &Job) -> Result<()> {
        let (k, mut start) = (self.settings.k, 0);
        self.is_weighted |= weights.iter().any(|&weight| weight > 1);
        let runs = weights.chunk_by_mut(|one, other| (*one == 0) == (*other == 0));
        for weights in runs.flat_map(|run| run.chunks_mut(MAX_RUN_LEN)) {
            if weights[0] > 0 {
                self.run.try_grow(weights.len() + k)?;
                self.run
                    .extend(letters[start..][..weights.len() + k - 1].iter().copied().map(nucleotide_number));
                self.write_run(weights, false, job)?;
            }
            start += weights.len();
        }
        Ok(())
    }

    /// Refuses a graph that [`add_graph`](Self::add_graph) cannot take.
    pub fn check_graph(&self, graph: &Graph) -> Result<()> {
        let (k, strands, own_k) = (graph.kmer_len()?, graph.kmer_strands()?, self.settings.k);
        if k != own_k {
            fail!(InvalidArgument, "the graph has k = {k}, but the builder has k = {own_k}");
        }
        if self.settings.strands == Strands::One && strands != Strands::One {
            fail!(
                InvalidArgument,
                "the graph has {}, so it cannot tell a builder of one strand which occurred",
                strands.describe()
            );
        }
        self.colouring.check_graph(graph)
    }

    /// Adds each k-mer of `graph` as often as it has counted it, or else once. `visit` gets each path and
    /// those numbers first. If it only looks, it gets no numbers from a graph without counts. `threads` may rise
    /// meanwhile.
    pub fn add_graph(
        &mut self,
        graph: &Graph,
        path_use: PathUse,
        threads: &AtomicUsize,
        job: &Job,
        visit: &mut dyn FnMut(&Unitig, &mut [u32]) -> Result<()>,
    ) -> Result<()> {
        let lists_kmers = path_use == PathUse::ChoosesByIds || graph.has_counts();
        let wanted = UnitigOptions::default().paths(Paths::Any).kmers(lists_kmers);
        let mut unitigs = job.paths_of(graph, wanted, threads.load(Relaxed))?;
        let mut weights = Vec::new();
        loop {
            unitigs.set_threads(threads.load(Relaxed));
            let Some((unitig, is_entered)) = unitigs.next_with_entry()? else { break };
            self.is_entered = is_entered && path_use == PathUse::OnlyLooks;
            if path_use == PathUse::OnlyLooks && !graph.has_counts() {
                visit(&unitig, &mut [])?;
                self.extend_nucleotides(unitig.sequence, 1, job)?;
                self.end_run(1, job)?;
                continue;
            }
            graph.weights_of(&unitig, &mut weights)?;
            visit(&unitig, &mut weights)?;
            self.add_each_weighted(unitig.sequence, &mut weights, job)?;
        }
        self.is_entered = false;
        self.has_trusted |= path_use == PathUse::OnlyLooks;
        Ok(())
    }

    /// Takes over the text of one with the same settings, which has no tallies and no open run.
    pub fn absorb(&mut self, other: Self, job: &Job) -> Result<()> {
        self.is_weighted |= other.is_weighted;
        self.has_trusted |= other.has_trusted;
        self.text.append(other.text.finish(&job.spool)?)?;
        self.lone.append(other.lone, &job.spool)?;
        self.starts.append(other.starts.finish(&job.spool)?)
    }

    /// Takes in the counts of a tally that [`export`](Self::export) made, and gives it for
    /// [`import_colours`](Self::import_colours). One that is refused changes nothing.
    pub fn import<'a>(&mut self, tally: &'a [u8], job: &Job) -> Result<Tally<'a>> {
        let tally = Tally::parse(tally, self.settings, job.letters)?;
        // Without k-mers, as from an empty file, it suits any builder.
        if tally.colours.is_some() || !tally.pieces.is_empty() {
            self.colouring.check_tally(tally.colours.as_ref())?;
        }
        let colour_hash = if tally.colours.is_some() { 0 } else { self.colouring.current_hash() };
        self.imports.add(&tally, colour_hash, job)?;
        Ok(tally)
    }

    pub fn import_colours(&mut self, tally: &Tally, job: &Job) -> Result<()> {
        if let Some(colours) = &tally.colours {
            return self.colouring.import(colours, job);
        }
        let settings = self.settings;
        for &(partition, bytes) in &tally.pieces {
            self.colouring.note_plain_input();
            let each_kmer = |visit: &mut dyn FnMut(&[u8]) -> Result<()>| {
                on_key_size!(settings.k, |N| exchange::each_kmer::<N>(settings, partition, bytes, job, visit))
            };
            self.colouring.import_kmers(partition, each_kmer, job)?;
        }
        Ok(())
    }

    /// Refuses a part for which [`export`](Self::export) lacks the right tallies.
    pub fn check_part(&self, part: Part) -> Result<()> {
        self.imports.fingerprint(part).map(drop)
    }

    /// The k-mers so far of one part of the partitions, sorted and counted.
    pub fn export(&mut self, part: Part, job: &Job) -> Result<Vec<u8>> {
        let (settings, tallies) = (self.settings, self.imports.tallies());
        let text = self.text.chunks(&job.spool)?;
        let lone = self.lone.buckets(&job.spool)?;
        let mut of_text = self.text_fingerprint.update(text, lone, settings.k, job)?;
        let mut colours = None;
        if self.colouring.has_colours() {
            let has = |partition| part.has(partition);
            let (bytes, hash) = self.colouring.export(tallies.len(), has, settings.drops_kmers(), job)?;
            colours = Some(bytes);
            of_text = of_text.plus(Fingerprint(hash));
        }
        let input = self.imports.fingerprint(part)?.map(|of_tallies| of_tallies.plus(of_text));
        on_key_size!(settings.k, |N| {
            exchange::export(
                &Partitions::<N>::new(settings, text, tallies, job).with_lone(lone),
                part,
                input,
                colours,
            )
        })
    }

    pub fn finish(mut self, job: &mut Job, encoding: Encoding) -> Result<Graph> {
        let settings = self.settings;
        let mut colouring = std::mem::take(&mut self.colouring);
        colouring.may_lack |= settings.drops_kmers();
        job.has_colours = colouring.has_colours();
        let graph = match settings.strands {
            Strands::Canonical => canonical::build(self, job, encoding)?,
            _ => self.sort(job)?.assemble(settings, None, job, encoding)?,
        };
        let graph = colouring.finish(graph, job)?;
        if job.spool.bytes_kept() >= LARGE_BUILD_BYTES {
            memory::release_free_pages();
        }
        Ok(graph)
    }

    /// The vertices of the text as it is: for a canonical builder, those of both strands.
    fn sort(self, job: &Job) -> Result<Vertices> {
        let Self { settings, text, starts, lone, is_weighted, has_trusted, imports, .. } = self;
        let fit_together = imports.fingerprint(Part::WHOLE)?.is_some()
            || on_key_size!(settings.k, |N| {
                Partitions::<N>::new(settings, &[], imports.tallies(), job).make_a_graph(false)?
            });
        if !fit_together {
            return Err(exchange::misfit());
        }
        let text = Text {
            chunks: text.finish(&job.spool)?,
            starts: starts.finish(&job.spool)?,
            lone: lone.finish(&job.spool)?,
        };
        let vertices =
            on_key_size!(settings.k, |N| sweep::run::<N>(settings, text, is_weighted, imports, job))?;
        if has_trusted && !vertices.has_all_padding(job)? {
            fail!(Corrupt, "a graph that was added is damaged: its paths do not meet where it says they do");
        }
        Ok(vertices)
    }
}
