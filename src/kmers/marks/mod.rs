//! Values that only *marked* k-mers have stored: colour sets, and places in unitigs. Any other k-mer has one successor, and
//! its value follows from that one's.

mod lists;
mod walks;

pub(super) use walks::{Walks, walk_alone};

use crate::annotations::Marks;

pub(super) trait Marked {
    /// No k-mer has one of the four largest.
    type Value: Copy + Default + PartialEq;
    /// The value of a k-mer that is not in the graph, and three more that stand for one that is not known yet.
    const RESERVED: [Self::Value; 4];

    fn marks(&self) -> &Marks;

    /// The value of the marked k-mer that has `rank` others before it.
    fn value_of_mark(&self, rank: u64) -> Self::Value;

    /// The value of the k-mer so many steps before one that has `value`.
    fn value_before(value: Self::Value, steps: u32) -> Self::Value;
}
