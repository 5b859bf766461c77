//! The colours that a builder has been given, and the *set ids* that its sequences carry.
//!
//! A set id below [`MAX_COLOURS`] is a colour. Any other stands for a set that came from a graph. While building, a set
//! is *spelt* as two varints for each run: the gap before it, and its length.

use super::interner::Interner;
use crate::{
    Result,
    annotations::{MAX_COLOURS, Run, Sets},
    construct::varint,
    error::fail,
    store::memory::{self, Grow},
};
use xxhash_rust::xxh3::xxh3_64;

pub(super) fn spell(runs: &[Run], bytes: &mut Vec<u8>) -> Result<()> {
    bytes.clear();
    let mut end = 0;
    for run in runs {
        varint::push(bytes, (run.start - end).into())?;
        varint::push(bytes, run.len() as u64)?;
        end = run.end;
    }
    Ok(())
}

/// It ends early where the bytes are no spelling.
pub(super) fn runs_of(mut bytes: &[u8]) -> impl Iterator<Item = Run> {
    let mut end = 0u32;
    std::iter::from_fn(move || {
        let start = end.checked_add(varint::take(&mut bytes)?.try_into().ok()?)?;
        end = start.checked_add(varint::take(&mut bytes)?.try_into().ok()?)?;
        Some(start..end)
    })
}

#[derive(Default)]
pub(in super::super) struct ColourTable {
    pub names: Interner,
    pub sets: Interner,
}

impl ColourTable {
    /// Refuses names that [`colour`](Self::colour) could not all take.
    pub fn check_names<'a>(&self, names: impl Iterator<Item = Result<&'a [u8]>>) -> Result<()> {
        let mut count = self.names.len();
        for name in names {
            let name = name?;
            if let Some(index) = name.iter().position(|&byte| byte == 0) {
                fail!(
                    InvalidArgument,
                    "byte {index} of the colour's name is NUL, which C could not be given"
                );
            }
            count += u32::from(self.names.find(name).is_err());
            if count > MAX_COLOURS {
                let name = name[..name.len().min(100)].escape_ascii();
                fail!(
                    Unsupported,
                    "a graph can have at most {MAX_COLOURS} colours, and '{name}' would be one more"
                );
            }
        }
        Ok(())
    }

    pub fn colour(&mut self, name: &[u8]) -> Result<u32> {
        // Only these two can be refused, and checking hashes the name once more.
        if name.contains(&0) || self.names.len() == MAX_COLOURS {
            self.check_names([Ok(name)].into_iter())?;
        }
        self.names.intern(name)
    }

    /// The set id for some colours, which may come in any order.
    pub fn set_id(&mut self, colours: &mut [u32]) -> Result<u32> {
        if let [only] = *colours {
            return Ok(only);
        }
        colours.sort_unstable();
        let mut runs = Vec::new();
        colours.iter().try_for_each(|&colour| Sets::extend(&mut runs, colour))?;
        let mut bytes = Vec::new();
        spell(&runs, &mut bytes)?;
        Ok(MAX_COLOURS + self.sets.intern(&bytes)?)
    }

    pub fn name_hash(&self, colour: u32) -> u64 {
        xxh3_64(self.names.get(colour))
    }

    /// Gives each set id the sum of the hashes of its colours' names, which is the same in any builder.
    pub fn set_id_hashes(&self) -> Result<impl Fn(u32) -> u64 + use<>> {
        let mut sums = memory::filled(0u64, self.names.len() as usize + 1)?;
        for colour in 0..self.names.len() {
            sums[colour as usize + 1] = sums[colour as usize].wrapping_add(self.name_hash(colour));
        }
        let of_run = |sums: &[u64], run: Run| sums[run.end as usize].wrapping_sub(sums[run.start as usize]);
        let of_set = |set| runs_of(set).map(|run| of_run(&sums, run)).fold(0, u64::wrapping_add);
        let of_sets = memory::collect(self.sets.iter().map(of_set))?;
        Ok(move |set_id: u32| match set_id.checked_sub(MAX_COLOURS) {
            Some(set) => of_sets[set as usize],
            None => of_run(&sums, set_id..set_id + 1),
        })
    }

    /// Sets `colours` to all that a spelt set of set ids stand for.
    pub fn unite(&self, set_ids: &[u8], colours: &mut Vec<Run>) -> Result<()> {
        colours.clear();
        for run in runs_of(set_ids) {
            if run.start < MAX_COLOURS {
                colours.try_push(run.start..run.end.min(MAX_COLOURS))?;
            }
            for set_id in run.start.max(MAX_COLOURS)..run.end {
                runs_of(self.sets.get(set_id - MAX_COLOURS)).try_for_each(|run| colours.try_push(run))?;
            }
        }
        colours.sort_unstable_by_key(|run| run.start);
        colours.dedup_by(|later, first| {
            let touches = later.start <= first.end;
            if touches {
                first.end = first.end.max(later.end);
            }
            touches
        });
        Ok(())
    }
}
