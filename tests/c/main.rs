//! The C interface, through real C and C++ programs linked to the real shared library.

mod header;
mod toolchain;
