//! The ways of naming a place in a graph. Each is a type of its own, so that one cannot be passed for another.
//!
//! The public API and the kernels, which work on whole arrays, use the bare numbers.

/// A vertex, by its rank in Wheeler order.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Vertex(pub u64);

/// An edge, by its place in the graph's layout. It is what a step gives, and it differs from one layout to another. In
/// all, positions rise with the target and then with the origin, and those that enter one vertex are consecutive.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Position(pub u64);

/// An edge, by its rank in that order. It is the same in every layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct InEdge(pub u64);

/// A k-mer, by its rank among the in-edges that are not padding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct KmerId(pub u64);

/// A k-mer as it is stored, or its reverse complement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct OrientedId(pub u64);

impl KmerId {
    #[inline(always)]
    pub fn oriented(self, is_reversed: bool) -> OrientedId {
        OrientedId(2 * self.0 + u64::from(is_reversed))
    }
}

impl OrientedId {
    #[inline(always)]
    pub fn id(self) -> KmerId {
        KmerId(self.0 / 2)
    }

    #[inline(always)]
    pub fn is_reversed(self) -> bool {
        self.0 % 2 == 1
    }
}
