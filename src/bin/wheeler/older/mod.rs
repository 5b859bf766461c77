//! Two tools from before there was one command. `make` links the command under their names.

pub mod kmers;
pub mod unitigs;
