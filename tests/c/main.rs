//! The C interface, through real C and C++ programs linked to the real shared library; and the command.
//!
//! `WHEELER_RUNNER` puts a command such as `valgrind` in front of each program, and
//! `WHEELER_LIBRARY` names another build of the library to link. `WHEELER_COMMANDS` names a folder with another build of
//! the command, under its three names. `WHEELER_CROSS` names the target
//! to compile the programs for, if that library is for another machine.

mod command;
mod examples;
mod header;
mod manual;
mod programs;
mod shell;
mod surroundings;
mod toolchain;
