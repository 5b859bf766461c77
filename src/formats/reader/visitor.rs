//! What reading hands on.

use crate::{Result, WarningKind};

/// Takes the sequences of a file, piece by piece.
pub(crate) trait RecordVisitor {
    /// Whether it wants the records' names.
    fn wants_names(&self) -> bool;
    /// Comes before a record's letters, and is given the first word of its header. If an earlier record had that
    /// name, it gives the kind of warning for that.
    fn name(&mut self, name: &[u8]) -> Result<Option<WarningKind>>;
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
