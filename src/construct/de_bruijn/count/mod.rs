//! The third stage, for a build that drops rare k-mers or is shared: each partition is reduced to a tally.

pub(super) mod exchange;
pub(super) mod fingerprint;
pub(super) mod strands;
pub(super) mod tally;
