//! Writing a masked sequence over the letters in its record's text, so that all else stays as the file has it.

/// Where a BAM record, with its size, has the length of its name, the number of its CIGAR operations, and its flags.
const NAME_LEN: usize = 12;
const CIGAR_LEN: usize = 16;
const FLAGS: usize = 18;
const FIXED_BYTES: usize = 36;
const REVERSED: u8 = 0x10;
const BAM_N: u8 = 15;

/// For a record that the reader has accepted.
pub fn overwrite_bam(record: &mut [u8], masked: &[u8]) {
    let operations = usize::from(u16::from_le_bytes([record[CIGAR_LEN], record[CIGAR_LEN + 1]]));
    let start = FIXED_BYTES + usize::from(record[NAME_LEN]) + 4 * operations;
    let is_reversed = record[FLAGS] & REVERSED != 0;
    for (index, _) in masked.iter().enumerate().filter(|&(_, &letter)| letter == b'N') {
        let stored = if is_reversed { masked.len() - 1 - index } else { index };
        record[start + stored / 2] |= BAM_N << (4 - 4 * (stored % 2));
    }
}

/// For FASTA, FASTQ or an S line of GFA, which has the letters of `sequence` in order.
pub fn overwrite_text(text: &mut [u8], sequence: &[u8], masked: &[u8]) {
    let is_gfa = !matches!(text.first(), Some(b'>' | b'@'));
    let is_fasta = text.first() == Some(&b'>');
    let ends: &[u8] = if is_gfa { b"\t" } else { b"\n\r" };
    let parts = text.split_mut(|byte| ends.contains(byte)).skip(if is_gfa { 2 } else { 1 });
    let is_comment = |line: &[u8]| is_fasta && matches!(line.trim_ascii_start().first(), Some(b';' | b'#'));
    let mut letters = sequence.iter().zip(masked).peekable();
    for byte in parts.filter(|part| !is_comment(part)).flatten() {
        if let Some((_, &new)) = letters.next_if(|&(old, _)| old == byte) {
            *byte = new;
        }
    }
}
