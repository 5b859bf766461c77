//! Where the paths of a graph on both strands are cut.
//!
//! Such a path can turn round at a palindrome and run back along its own reverse complement. It is cut
//! there, so that no unitig holds a k-mer twice: at a palindromic vertex (odd k), or on both sides of a
//! palindromic k-mer (even k).

/// So many places are ruled out at once.
const BLOCK: usize = 16;
/// By so many pairs of letters each, which one place in 4096 has by chance.
const PAIRS: usize = 6;

/// Two capital nucleotides pair if they differ in bit 2 but not in bit 1.
#[inline(always)]
fn mismatch(one: u8, other: u8) -> u8 {
    (one ^ other ^ 4) & 6
}

/// Of an even number of letters.
fn is_palindrome(letters: &[u8]) -> bool {
    letters.iter().zip(letters.iter().rev()).all(|(&one, &other)| mismatch(one, other) == 0)
}

/// Whether a palindrome of `len` letters may start at one of the first [`BLOCK`] letters.
#[inline]
fn may_start_palindrome(letters: &[u8], len: usize) -> bool {
    // Its middle is tested, so that a path's last block can reach past the last place.
    let middle = (len / 2).checked_sub(PAIRS).and_then(|start| letters.get(start..));
    let Some(middle) = middle.and_then(<[u8]>::first_chunk::<{ BLOCK + 2 * PAIRS - 1 }>) else { return true };
    let mismatches = |at: usize| {
        (0..PAIRS).fold(0, |any, pair| any | mismatch(middle[at + pair], middle[at + 2 * PAIRS - 1 - pair]))
    };
    (0..BLOCK).map(mismatches).fold(u8::MAX, u8::min) == 0
}

/// The number of the first k-mer from `start` on before which a path must be cut.
pub(super) fn next_cut(letters: &[u8], start: usize, k: usize) -> Option<usize> {
    let count = letters.len() + 1 - k;
    let len = k - k % 2;
    if k == len && (1..count).contains(&start) && is_palindrome(&letters[start - 1..][..k]) {
        return Some(start);
    }
    let blocks = (start..count).step_by(BLOCK).filter(|&first| may_start_palindrome(&letters[first..], len));
    blocks.flat_map(|first| first..count.min(first + BLOCK)).find(|&at| is_palindrome(&letters[at..][..len]))
}
