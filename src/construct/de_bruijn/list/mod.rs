//! The last stage: the sources get their padding, and all vertices are listed in Wheeler order.

pub(super) mod count_list;
pub(super) mod junction_list;
pub(super) mod sources;
pub(super) mod sweep;
pub(super) mod vertex_writer;
pub(super) mod vertices;
