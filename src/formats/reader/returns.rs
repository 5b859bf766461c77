//! Tells a CR that ends a header from one that strayed into it.
//!
//! Classic Mac files end lines with CR alone, and get joined to other files. But a script that adds
//! to the headers of a CRLF file leaves a CR inside each. What follows the CR tells which it is.

/// What a CR is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Return {
    EndsLine,
    Stray,
    /// What follows it may be the header's end, or the sequence's start.
    Unclear,
}

/// `after` follows the CR, and `is_all` says that no more can be seen. `None` asks for more.
/// Unless `before_sequence`, the next line cannot be one of letters.
pub(super) fn judge(after: &[u8], is_all: bool, before_sequence: bool) -> Option<Return> {
    let mut start = 0;
    let feed = loop {
        if let [b'>' | b'@' | b'+' | b';' | b'#', ..] | [b'H' | b'S', b'\t', ..] | [0xef, 0xbb, 0xbf, ..] =
            after[start..]
        {
            return Some(Return::EndsLine);
        }
        match memchr::memchr2(b'\n', b'\r', &after[start..]).map(|len| start + len) {
            Some(end) if after[end] == b'\n' => break end,
            Some(end) => start = end + 1,
            None => return is_all.then_some(Return::EndsLine),
        }
    };
    let rest = after[..feed].trim_ascii_end();
    if rest.is_empty() {
        return Some(Return::EndsLine);
    }
    if !before_sequence {
        return Some(Return::Stray);
    }
    let following = after[feed..].trim_ascii_start();
    let next_line = match memchr::memchr2(b'\n', b'\r', following) {
        Some(end) => &following[..end],
        None if is_all => following,
        None => return None,
    };
    Some(match next_line.first() {
        // Were it stray, the record would be empty.
        None | Some(b'>' | b'@') => {
            let is_sequence = !matches!(rest[0], b' ' | b'\t') && (next_line.is_empty() || start > 0);
            if is_sequence { Return::EndsLine } else { Return::Unclear }
        }
        Some(first) => {
            let is_word = rest.len() < next_line.len()
                && rest.iter().all(u8::is_ascii_lowercase)
                && first.is_ascii_uppercase();
            let are_bases = rest.iter().all(|byte| b"ACGTUN\r".contains(&byte.to_ascii_uppercase()));
            if are_bases && !is_word { Return::Unclear } else { Return::Stray }
        }
    })
}
