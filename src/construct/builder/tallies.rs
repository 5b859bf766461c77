//! How builders share one build, by tallies.

use super::Builder;
use crate::{Error, Result, construct::de_bruijn::Part, error::fail};

impl Builder {
    /// Sorts and counts one of `parts` parts of the k-mers so far, for [`add_tally`](Self::add_tally) in another
    /// builder, perhaps on another machine. The minimum and maximum counts apply. Only the first 64 parts hold any. The
    /// builder stays as it was. If it has been given tallies, it must have all those of this part.
    ///
    /// To share a build, give each of some builders some of the input. Add each one's tally of part `i` to one
    /// builder for that part, which has the minimum count. Add the tally of each of those to a last builder.
    ///
    /// ```
    /// use wheeler::{Builder, Encoding};
    ///
    /// let (mut worker, mut last) = (Builder::canonical(5)?, Builder::canonical(5)?);
    /// worker.add(b"GATTACA")?;
    /// for part in 0..2 {
    ///     last.add_tally(&worker.tally(part, 2)?)?;
    /// }
    /// assert_eq!(last.finish(Encoding::Auto)?.kmer_count(), 3);
    /// # Ok::<(), wheeler::Error>(())
    /// ```
    pub fn tally(&mut self, part: u32, parts: u32) -> Result<Vec<u8>> {
        let (input, _) = self.active()?.de_bruijn("makes tallies")?;
        if part >= parts {
            fail!(OutOfRange, "there is no part {part} among {parts} parts");
        }
        let part = Part { number: part.into(), among: parts.into() };
        input.check_part(part)?;
        self.take_in(|active| {
            active.de_bruijn("makes tallies").and_then(|(input, job)| input.export(part, job))
        })
        .map_err(Error::into_general)
    }

    /// Adds a [`tally`](Self::tally) from a builder with the same k and letters, which has one strand only if
    /// this one does. One that is refused leaves the builder as it was. To be finished, a builder needs every
    /// part, all from the same input and with the same minimum count. Colours are as for
    /// [`add_graph`](Self::add_graph).
    pub fn add_tally(&mut self, tally: &[u8]) -> Result<()> {
        let (input, job) = self.active()?.de_bruijn("takes tallies")?;
        let tally = input.import(tally, job).map_err(Error::into_general)?;
        self.take_in(|active| {
            active.de_bruijn("takes tallies").and_then(|(input, job)| input.import_colours(&tally, job))
        })
        .map_err(Error::into_general)
    }
}
