//! Where the paths of a graph on both strands are cut.
//!
//! Such a path can turn round at a palindrome and run back along its own reverse complement. It is cut
//! there, so that no unitig holds a k-mer twice: at a palindromic vertex (odd k), or on both sides of a
//! palindromic k-mer (even k).

/// Of an even number of capital nucleotides. Two pair if they differ in bit 2 but not in bit 1.
#[inline]
fn is_palindrome(letters: &[u8]) -> bool {
    // Four pairs at once rule nearly all out, without a branch that is hard to guess.
    if let (Some(&front), Some(&back)) = (letters.first_chunk(), letters.last_chunk())
        && (u32::from_le_bytes(front) ^ u32::from_be_bytes(back)) & 0x0606_0606 != 0x0404_0404
    {
        return false;
    }
    letters.iter().zip(letters.iter().rev()).all(|(one, other)| (one ^ other) & 6 == 4)
}

/// Whether a path must be cut before its k-mer number `index`.
#[inline]
pub(super) fn cuts_before(letters: &[u8], index: usize, k: usize) -> bool {
    match k % 2 {
        1 => is_palindrome(&letters[index..][..k - 1]),
        _ => is_palindrome(&letters[index..][..k]) || index > 0 && is_palindrome(&letters[index - 1..][..k]),
    }
}
