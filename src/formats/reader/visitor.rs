//! What reading hands on.

use crate::Result;

/// Takes the sequences of a file, piece by piece.
pub(crate) trait RecordVisitor {
    /// Whether it wants the records' names.
    fn wants_names(&self) -> bool;
    /// Comes before a record's letters, and is given the first word of its header. Gives whether that is new.
    fn name(&mut self, name: &[u8]) -> Result<bool>;
    fn extend(&mut self, letters: &[u8]) -> Result<()>;
    fn end_sequence(&mut self) -> Result<()>;
    /// Counts letters that were read, but are held back for now.
    fn count_held(&mut self, letters: usize) -> Result<()>;
}

/// Where reading has paused.
#[derive(PartialEq)]
pub(super) enum Reached {
    Record,
    /// A GFA segment of this length, which is kept for the paths.
    HeldSegment(usize),
    End,
}
