//! Names of records and colours that other programs would take for something else.

use crate::messages::warning;
use clap::Args;
use std::borrow::Cow;

/// What R and pandas read as a missing value.
const MISSING: [&[u8]; 9] = [b"NA", b"N/A", b"n/a", b"NaN", b"nan", b"NULL", b"null", b"None", b"<NA>"];

#[derive(Args, Clone, Copy, Default)]
pub struct Quote {
    /// Quote each name that another program would misread.
    ///
    /// Those are empty names, NA and its like, and names that start with track, browser, #, a quote, or one of = + - @.
    /// Such a name is written in double quotes, with ' before it, as "'NA". Other names stay as they are. Without this
    /// option, a warning counts them.
    #[arg(long = "quote")]
    pub is_wanted: bool,
}

/// What would misread a name, and how.
#[inline]
fn hazard(name: &[u8]) -> Option<&'static str> {
    match name.first() {
        None => Some("many programs take an empty field for a missing one, or skip it"),
        Some(b'#') => Some("BED readers and R skip the rest of the line, as a comment"),
        Some(b'=' | b'+' | b'-' | b'@') => Some("a spreadsheet runs it as a formula"),
        Some(b'"' | b'\'') => Some("readers of tables take it for the start of a quotation"),
        Some(b't' | b'b') if name.starts_with(b"track") || name.starts_with(b"browser") => {
            Some("BED readers skip the line, as a header")
        }
        Some(b'N' | b'n' | b'<') if MISSING.contains(&name) => {
            Some("it reads as a missing value, and NA also means no colour")
        }
        _ => None,
    }
}

impl Quote {
    /// The name as it is to be written.
    #[inline]
    pub fn apply(self, name: &[u8]) -> Cow<'_, [u8]> {
        if !self.is_wanted || hazard(name).is_none() {
            return name.into();
        }
        let pieces = Vec::from_iter(name.split(|&byte| byte == b'"'));
        [b"\"'", &pieces.join(&b"\"\""[..])[..], b"\""].concat().into()
    }
}

/// Counts the names that would be misread, for one warning.
#[derive(Default)]
pub struct NameCheck {
    count: u64,
    /// All that is said of the first.
    first: String,
}

impl NameCheck {
    /// `place` says whose name it is.
    #[inline]
    pub fn add(&mut self, name: &[u8], place: impl FnOnce() -> String) {
        const SHOWN_BYTES: usize = 60;
        let Some(hazard) = hazard(name) else { return };
        if self.count == 0 {
            let shown = name[..name.len().min(SHOWN_BYTES)].escape_ascii();
            self.first = format!("{} is named '{shown}': {hazard}", place());
        }
        self.count += 1;
    }

    pub fn of_colours(graph: &wheeler::Graph) -> wheeler::Result<Self> {
        let mut check = Self::default();
        for colour in 0..graph.colour_count() {
            check.add(graph.colour_name(colour)?, || format!("colour {colour}"));
        }
        Ok(check)
    }

    pub fn warn(&self, quote: Quote) {
        if self.count > 0 && !quote.is_wanted {
            warning!("{}; --quote makes such names safe ({} in all)", self.first, self.count);
        }
    }
}
