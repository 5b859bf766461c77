//! The first layouts of BITVECTOR, HK, WAVELET and WAVELET_HASH, which are converted on loading.
//!
//! Each is read as a stream of values, and those are encoded again. Memory and time are linear in
//! the size of the section, damaged or not: every length is checked against an array that grows with it.

use super::{
    Encoding, Favour,
    encode::encode_after_zeros,
    histogram::Histogram,
    stream::{PIECE, Sink, Stream},
};
use crate::{
    Error, Result,
    bits::{BitBuffer, GroupSums, Packed, TwoLevel, low_bits, width_of},
    error::fail,
    store::{Content, Image, Reader, Tag, Writer},
};

/// Reads what follows the length and the total, and gives the same in today's layout.
pub(super) fn convert(encoding: Encoding, from: &mut Reader, len: u64, total: u64) -> Result<Reader> {
    let zeros = from.number_up_to(len, "the number of leading zeros")?;
    let body_total = from.number()?;
    from.part("outliers").number_up_to(0, "the number of outliers")?;
    let len = len - zeros;
    let values: Box<dyn Stream> = match encoding {
        Encoding::Bitvector => Box::new(bitvector(from.part("header"), len)?),
        Encoding::Hk => Box::new(hk(from.part("header"), len)?),
        _ => Box::new(wavelet(from, len, encoding == Encoding::WaveletHash)?),
    };
    // These encodings held the values once, so only damage can make them refuse.
    let as_damage = |error| match error {
        Error::Unsupported(cause) => Error::Corrupt(format!("a sequence is damaged: {cause}")),
        other => other,
    };
    let mut histogram = Histogram::take(&*values).map_err(as_damage)?.keeping_zeros();
    from.require(histogram.total == total && body_total == total, "the values do not add up to the total")?;
    histogram.leading_zeros = zeros;
    let mut out = Writer::default();
    encode_after_zeros(&*values, &histogram, encoding, Favour::Sum, &mut out).map_err(as_damage)?;
    Image::assemble(Content::Sums, vec![(Tag::SUMS, out.finish())])?.section(Tag::SUMS)
}

/// Hands `sink` the `len` values that `next` gives in turn.
fn feed(len: u64, sink: Sink, mut next: impl FnMut() -> Option<u64>) -> Result<()> {
    let mut values = [0; PIECE];
    for start in (0..len).step_by(PIECE) {
        let piece = &mut values[..(len - start).min(PIECE as u64) as usize];
        for value in &mut *piece {
            let Some(read) = next() else { fail!(Corrupt, "a sequence is damaged: its bits end too early") };
            *value = read as u32;
        }
        sink(piece)?;
    }
    Ok(())
}

/// The bits of an RRR bitvector whose offsets are sums of binomial coefficients.
fn rrr(from: &mut Reader) -> Result<BitBuffer> {
    let groups = from.part("classes").number_up_to(1 << 48, "the number of groups")?;
    let classes = from.array()?;
    from.require(groups * 16 * 6 <= classes.len() * 64, "the classes do not match the length")?;
    let offsets = from.part("offsets").array()?;
    from.part("universal table").array()?;
    TwoLevel::open(from.part("pointers"), groups)?;
    GroupSums::open(from, groups)?;

    let mut choose = [[0u64; 32]; 64];
    choose[0][0] = 1;
    for n in 1..64 {
        choose[n] = std::array::from_fn(|k| if k == 0 { 1 } else { choose[n - 1][k - 1] + choose[n - 1][k] });
    }
    let (mut bits, mut pointer) = (BitBuffer::zeros(groups * 16 * 63, 1)?, 0);
    for number in 0..groups * 16 {
        let class = classes.bits_from(6 * number) as usize % 64;
        let mut left = class.min(63 - class);
        let width = width_of(choose[63][left] - 1);
        let (mut offset, mut block) = (offsets.word_from(pointer) & low_bits(width), 0);
        for place in (0..63).rev() {
            if left == 0 {
                break;
            }
            if let Some(rest) = offset.checked_sub(choose[place][left]) {
                (offset, left, block) = (rest, left - 1, block | 1 << place);
            }
        }
        bits.put(number * 63, if class < 32 { block } else { block ^ low_bits(63) });
        pointer += u64::from(width);
    }
    Ok(bits)
}

/// The bit at `cursor`, which moves on.
fn take_bit(bits: &BitBuffer, cursor: &mut u64) -> Option<bool> {
    let bit =
        (*cursor < bits.len()).then(|| bits.words()[(*cursor / 64) as usize] >> (*cursor % 64) & 1 == 1)?;
    *cursor += 1;
    Some(bit)
}

fn bitvector(from: &mut Reader, len: u64) -> Result<impl Stream + use<>> {
    let (raise, bits) = (from.number_up_to(1, "the raise")?, rrr(from)?);
    Ok(move |sink: Sink| {
        let mut cursor = 0;
        feed(len, sink, || {
            let start = cursor;
            while !take_bit(&bits, &mut cursor)? {}
            Some(cursor - start - raise)
        })
    })
}

fn wavelet(from: &mut Reader, len: u64, has_hash: bool) -> Result<impl Stream + use<>> {
    let levels = from.part("levels").array()?;
    from.require(levels.len() <= 3 * 256, "the tree has too many levels")?;
    let bits = rrr(from)?;
    GroupSums::open(from, len / 256 + 1)?;
    if has_hash {
        Packed::open(from.part("perfect hash"))?;
        TwoLevel::open(from, len / 256 + 2)?;
        from.array()?;
    }
    Ok(move |sink: Sink| {
        let mut cursors = Vec::from_iter((1..levels.len() / 3).map(|next| levels.get(3 * next - 2)));
        feed(len, sink, || {
            let mut level = 0;
            while level < cursors.len() && take_bit(&bits, &mut cursors[level])? {
                level += 1;
            }
            Some(levels.get(3 * level as u64))
        })
    })
}

fn hk(from: &mut Reader, len: u64) -> Result<impl Stream + use<>> {
    let (width, bias) = (from.number_up_to(32, "a symbol's width")?, from.number_up_to(1, "the bias")?);
    let block_len = from.number_up_to(128, "the length of a block")?;
    from.require((1..=256).contains(&(width * block_len)), "a block is empty or too large")?;
    let dictionary = from.part("dictionary").array()?;
    Packed::open(from)?;
    let (code, lengths) = (from.part("codewords").array()?, Packed::open(from.part("pointers"))?);
    let groups = len / (8 * block_len) + 1;
    TwoLevel::open(from, groups)?;
    GroupSums::open(from, groups)?;
    from.part("universal table").number()?;
    Packed::open(from)?;
    Packed::open(from)?;
    Ok(move |sink: Sink| {
        let (mut block, mut pointer, mut symbol, mut left) = (0, 0, 0, 0);
        feed(len, sink, || {
            if left == 0 {
                let bits = lengths.get(block) as u32 % 64;
                let rank = (code.bits_from(pointer) & low_bits(bits)) + low_bits(bits);
                (block, pointer) = (block + 1, pointer + u64::from(bits));
                (symbol, left) = (rank.wrapping_mul(block_len * width), block_len);
            }
            let value = (dictionary.bits_from(symbol) & low_bits(width as u32)) + bias;
            (symbol, left) = (symbol.wrapping_add(width), left - 1);
            Some(value)
        })
    })
}
