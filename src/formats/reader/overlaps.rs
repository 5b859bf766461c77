//! How far the segments of a GFA link overlap, and which links do not suit a de Bruijn graph.
//!
//! Segments hold each k-mer of their graph once only if every link shares exactly k - 1 letters. With fewer,
//! the k-mers across it are in neither segment; with more, some are in both.

use std::ffi::CString;

/// A longer overlap is cut short where a message names it.
const MAX_SHOWN_BYTES: usize = 40;

/// What a CIGAR string says.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Overlap {
    /// The letters at the end of the first segment.
    pub first: u64,
    /// The letters at the start of the second.
    pub second: u64,
    pub has_edits: bool,
}

impl Overlap {
    pub fn exact(len: u64) -> Self {
        Self { first: len, second: len, has_edits: false }
    }

    /// The same link, on the other strand.
    pub fn flipped(self) -> Self {
        Self { first: self.second, second: self.first, ..self }
    }

    /// `None` for `*`, and for anything else that is neither a CIGAR string nor a plain number.
    pub fn parse(text: &[u8]) -> Option<Self> {
        if let Some(len) = number(text) {
            return Some(Self::exact(len));
        }
        let mut overlap = Self::default();
        for operation in text.split_inclusive(|byte| !byte.is_ascii_digit()) {
            let (kind, digits) = operation.split_last()?;
            let len = number(digits)?;
            let (first, second) = match kind {
                b'M' | b'=' | b'X' => (len, len),
                b'D' | b'N' => (len, 0),
                b'I' | b'S' => (0, len),
                b'H' | b'P' => (0, 0),
                _ => return None,
            };
            overlap.first = overlap.first.checked_add(first)?;
            overlap.second = overlap.second.checked_add(second)?;
            overlap.has_edits |= len > 0 && !matches!(kind, b'M' | b'=');
        }
        (!text.is_empty()).then_some(overlap)
    }
}

pub(super) fn number(digits: &[u8]) -> Option<u64> {
    let append = |number: u64, &digit: &u8| {
        let digit = char::from(digit).to_digit(10)?;
        number.checked_mul(10)?.checked_add(digit.into())
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}

/// Where the segments of GFA files fall short of their graphs.
#[derive(Default)]
pub(crate) struct GfaWarnings {
    pub empty_segments: u64,
    pub misfit_links: u64,
    /// That of the first such link.
    pub misfit_overlap: Option<CString>,
}

impl GfaWarnings {
    /// Counts an L line unless its overlap is `wanted`.
    pub(super) fn check_link(&mut self, overlap: &[u8], wanted: u64) {
        if Overlap::parse(overlap) != Some(Overlap::exact(wanted)) {
            self.count_misfit(overlap);
        }
    }

    /// The same for an E line. Its positions say how long the overlap is, and its alignment may be left out.
    pub(super) fn check_edge(&mut self, positions: [&[u8]; 4], alignment: &[u8], wanted: u64) {
        let positions = positions.map(|text| number(text.strip_suffix(b"$").unwrap_or(text)));
        let span = |first: usize| positions[first + 1]?.checked_sub(positions[first]?);
        let spans = [span(0), span(2)];
        if Overlap::parse(alignment).is_some_and(|overlap| overlap.has_edits) {
            self.count_misfit(alignment);
        } else if let Some(span) = spans.into_iter().find(|&span| span != Some(wanted)) {
            let overlap = span.map(|len| format!("{len}M")).unwrap_or_default();
            self.count_misfit(overlap.as_bytes());
        }
    }

    fn count_misfit(&mut self, overlap: &[u8]) {
        self.misfit_links += 1;
        if self.misfit_overlap.is_none() {
            let shown = match overlap.len() {
                0 => "*".into(),
                1..=MAX_SHOWN_BYTES => overlap.escape_ascii().to_string(),
                _ => format!("{}...", overlap[..MAX_SHOWN_BYTES].escape_ascii()),
            };
            self.misfit_overlap = CString::new(shown).ok();
        }
    }
}
