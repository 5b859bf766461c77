//! Which inputs hold each k-mer.
//!
//! The distinct sets of colours are numbered. As in Themisto (Alanko, Vuohtoniemi, Mäklin and Puglisi), only a
//! *marked* k-mer has its set's number stored. Any other has one successor, with the same set.

mod chaining;
mod chains;
mod changes;
mod names;
mod order;
mod runs;
mod sets;

pub(crate) use {
    chaining::Comparer,
    chains::{Chain, Chains},
    changes::Change,
    names::{MAX_COLOURS, Names},
    order::BLOCK,
    runs::Run,
    sets::{MAX_SETS, Sets},
};

use super::Marks;
use crate::{
    Result,
    store::{Image, Tag},
};

pub(crate) struct Colours {
    pub names: Names,
    pub sets: Sets,
    pub marks: Marks,
}

impl Colours {
    /// Those of a graph with so many edges, if it has any.
    pub fn open(image: &Image, edges: u64) -> Result<Option<Self>> {
        if [Tag::COLOUR_NAMES, Tag::COLOUR_SETS, Tag::COLOUR_CHAINS, Tag::COLOUR_MARKS]
            .iter()
            .all(|&tag| image.optional(tag).is_none())
        {
            return Ok(None);
        }
        let names = image.section(Tag::COLOUR_NAMES)?.read_all(Names::open)?;
        let mut sets = image.section(Tag::COLOUR_SETS)?.read_all(|from| Sets::open(from, names.count()))?;
        sets.chains = image.open_if_any(Tag::COLOUR_CHAINS, |from| sets.open_chains(from))?;
        let marks = image.section(Tag::COLOUR_MARKS)?.read_all(|from| Marks::open(from, edges))?;
        Ok(Some(Self { names, sets, marks }))
    }

    /// The set of the marked k-mer that has `rank` others before it.
    #[inline]
    pub fn set_of_mark(&self, rank: u64) -> u32 {
        (self.marks.numbers.get(rank) as u32).min(self.sets.count().saturating_sub(1))
    }
}
