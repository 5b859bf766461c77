//! What a call returns.

/// WG_OK or a WG_ERROR_ code. After an error, wg_last_error() names the cause and the place.
pub type wg_status = i32;

/// Success.
pub const WG_OK: wg_status = 0;
/// A pointer that may not be NULL is.
pub const WG_ERROR_NULL_ARGUMENT: wg_status = 1;
/// A position, vertex or id lies outside the structure.
pub const WG_ERROR_OUT_OF_RANGE: wg_status = 2;
/// An argument makes no sense, or the call does not apply to this kind of handle.
pub const WG_ERROR_INVALID_ARGUMENT: wg_status = 3;
/// The input is no Wheeler graph.
pub const WG_ERROR_NOT_WHEELER: wg_status = 4;
/// The search for a Wheeler order used up its budget without a verdict.
pub const WG_ERROR_UNDECIDED: wg_status = 5;
/// The input is valid, but beyond a stated limit.
pub const WG_ERROR_UNSUPPORTED: wg_status = 6;
/// The operating system refused to read or write.
pub const WG_ERROR_IO: wg_status = 7;
/// A sequence file is broken, or is no sequence file.
pub const WG_ERROR_PARSE: wg_status = 8;
/// Saved data is cut, altered, foreign or of the wrong kind.
pub const WG_ERROR_CORRUPT: wg_status = 9;
/// Saved data needs a later release of this library.
pub const WG_ERROR_NEWER_FORMAT: wg_status = 10;
/// An allocation failed.
pub const WG_ERROR_OUT_OF_MEMORY: wg_status = 11;
/// The progress callback asked to stop.
pub const WG_ERROR_CANCELLED: wg_status = 12;
/// A bug in this library.
pub const WG_ERROR_INTERNAL: wg_status = 13;
