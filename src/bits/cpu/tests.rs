//! Each kernel against its portable form, or its definition. They use nothing outside this folder, so that
//! `tests/installed/arm.sh` can compile them alone.

use super::{
    BATCH_LANES, Baseline, CHOSEN, Cpu, LaneList, Marks, Mask, Number, Path, Portable, Scalar, Simd, Vector,
    WINDOW, prefetch,
};
use std::array::from_fn;

/// Random words of all sizes, and often one where a shift, a sign or a half begins or ends.
fn words() -> impl FnMut() -> u64 {
    const EDGES: [u64; 15] =
        [0, 1, 31, 32, 63, 64, 65, 128, 255, 256, 1 << 31, (1 << 32) - 1, 1 << 32, 1 << 63, u64::MAX];
    let mut state = 1u64;
    let mut next = move || {
        state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        state ^ state >> 32
    };
    move || match next() % 4 {
        0 => EDGES[next() as usize % EDGES.len()],
        1 => next() >> (next() % 64),
        _ => next(),
    }
}

fn numbers<S: Simd>(simd: S, vector: S::Vector) -> Vec<u64> {
    let mut numbers = vec![S::Number::default(); S::LANES];
    simd.store(vector, &mut numbers);
    numbers.into_iter().map(Number::get).collect()
}

fn arithmetic_is_right<S: Simd>(simd: S, word: &mut impl FnMut() -> u64) {
    let [a, b]: [[S::Number; 16]; 2] = from_fn(|_| from_fn(|_| Number::new(word())));
    let (x, y) = (simd.load(&a), simd.load(&b));
    let expect = |name: &str, found: S::Vector, rule: &dyn Fn(u64, u64) -> u64| {
        let expected = (0..S::LANES).map(|lane| rule(a[lane].get(), b[lane].get()) & S::Number::MAX);
        assert_eq!(numbers(simd, found), Vec::from_iter(expected), "{name}");
    };
    let width = S::Number::MAX.count_ones().into();
    expect("add", x + y, &u64::wrapping_add);
    expect("sub", x - y, &u64::wrapping_sub);
    expect("mul", x * (y & simd.splat(u32::MAX.into())), &|a, b| a.wrapping_mul(b % (1 << 32)));
    expect("bits", (x & y) ^ (x | y), &|a, b| a ^ b);
    expect("shl", x << y, &|a, b| if b < width { a << b } else { 0 });
    expect("shr", x >> y, &|a, b| if b < width { a >> b } else { 0 });
    expect("min", x.min(y), &Ord::min);
    expect("divide", (x >> simd.splat(width / 8 - 4)).divide_by_112(), &|a, _| (a >> (width / 8 - 4)) / 112);
    expect("exceeds", x.replace(x.exceeds(y), y + y), &|a, b| if a > b { b.wrapping_mul(2) } else { a });
    let is_less = (x.equals(y) | y.exceeds(x)).without(x.equals(y) & y.equals(x));
    expect("masks", simd.splat(0).replace(is_less, simd.splat(1)), &|a, b| (a < b).into());
}

fn rows_are_right<S: Simd>(simd: S, word: &mut impl FnMut() -> u64) {
    let bytes: [u8; 200] = from_fn(|_| word() as u8);
    let [offsets, counts] = [24, 128].map(|end| from_fn::<S::Number, 16, _>(|_| Number::new(word() % end)));
    let rows = simd.rows::<8>(&bytes, &offsets);
    let ones = numbers(simd, simd.load(&counts).ones_before(rows));
    let unaligned = numbers(simd, simd.rows::<1>(&bytes, &offsets)[0]);
    for lane in 0..S::LANES {
        let row =
            |unit| u128::from_le_bytes(*bytes[unit * offsets[lane].get() as usize..].first_chunk().unwrap());
        let parts = rows.map(|part| numbers(simd, part)[lane]);
        assert_eq!(parts, [0, 32, 64, 96].map(|shift| u64::from((row(8) >> shift) as u32)));
        assert_eq!(ones[lane], (row(8) & ((1 << counts[lane].get()) - 1)).count_ones().into());
        assert_eq!(unaligned[lane], u64::from(row(1) as u32));
    }
}

fn lists_are_right<S: Simd>(simd: S, word: &mut impl FnMut() -> u64) {
    let one_in = word() % 3 * 4 + 1;
    let remainders: [S::Number; BATCH_LANES] = from_fn(|_| Number::new(word() % one_in));
    let count = word() as usize % (BATCH_LANES + 1);
    let (mut marks, mut list) = (Marks::default(), LaneList::EMPTY);
    for first in (0..BATCH_LANES).step_by(S::LANES) {
        marks.set(simd, first, simd.load(&remainders[first..]).equals(simd.splat(0)));
    }
    simd.list(&marks, count, &mut list);
    assert!(list.iter().eq((0..count).filter(|&lane| remainders[lane].get() == 0)));
}

fn vectors_are_right<S: Simd>(simd: S) {
    let word = &mut words();
    for _ in 0..500 {
        arithmetic_is_right(simd, word);
        rows_are_right(simd, word);
        lists_are_right(simd, word);
    }
    let past_the_end = std::panic::AssertUnwindSafe(|| simd.rows::<8>(&[0; 23], &[Number::new(1); 16]));
    assert!(std::panic::catch_unwind(past_the_end).is_err());
}

fn kernels_agree(cpu: impl Cpu) {
    const ODD: u32 = 0xaaaa_aaaa;
    let mut word = words();
    for _ in 0..5000 {
        let bytes: [u8; 131] = from_fn(|_| word() as u8);
        let (keys, min, width) = (bytes[33..].first_chunk().unwrap(), word() as u16, word() as u16);
        assert_eq!(cpu.keys_within(keys, min, width), Portable.keys_within(keys, min, width));
        assert_eq!(cpu.keys_with_bit::<0>(keys) & ODD, Portable.keys_with_bit::<0>(keys) & ODD);
        assert_eq!(cpu.keys_with_bit::<1>(keys) & ODD, Portable.keys_with_bit::<1>(keys) & ODD);
        assert_eq!(cpu.keys_with_bit::<15>(keys) & ODD, Portable.keys_with_bit::<15>(keys) & ODD);

        let (mut window, key) = (*bytes.first_chunk().unwrap(), word() as u8);
        for len in 0..=WINDOW as u32 {
            window[..len as usize].sort_unstable();
            assert_eq!(cpu.count_below(&window, len, key), Portable.count_below(&window, len, key));
        }

        let mut windows: [u8; 2 * WINDOW] = *bytes.first_chunk().unwrap();
        let len = word() as usize % (2 * WINDOW + 1);
        windows[..len].sort_unstable();
        let below = windows[..len].partition_point(|&byte| byte < key);
        assert_eq!(cpu.count_below_in_two(&windows, len as u32, key), below as u32);

        let mut block: [u8; 64] = from_fn(|_| b"ACGTacgt"[word() as usize % 8]);
        block[word() as usize % 64] = word() as u8;
        for also in *b"TU" {
            let is_nucleotide =
                |letter: &u8| [b'A', b'C', b'G', b'T', also].contains(&letter.to_ascii_uppercase());
            let expected = block.iter().all(is_nucleotide);
            assert_eq!(
                [cpu.are_nucleotides(&block, also), Portable.are_nucleotides(&block, also)],
                [expected; 2]
            );
        }

        let mut letters: [u8; 32] = from_fn(|_| b"ACGT"[(word() % 5 % 4) as usize]);
        letters[word() as usize % 32] ^= [0, 0x20, word() as u8][word() as usize % 3];
        for mask in [0, 0xdf, 0xff] {
            let number = |letter: &u8| b"ACGT".iter().position(|&known| known == letter & mask);
            let expected =
                letters.iter().rev().try_fold(0, |packed, letter| Some(packed << 2 | number(letter)? as u64));
            let halves = [letters.first_chunk().unwrap(), letters.last_chunk().unwrap()];
            assert_eq!([cpu.nucleotides(halves, mask), Portable.nucleotides(halves, mask)], [expected; 2]);
        }

        let bits = word();
        prefetch(bits as *const u8);
        for (rank, position) in (0..).zip((0..64).filter(|position| bits >> position & 1 == 1)) {
            assert_eq!(cpu.select(bits, rank), position);
        }
    }
}

#[test]
fn the_baseline_agrees_with_the_portable_path() {
    kernels_agree(Baseline);
}

#[test]
fn the_chosen_path_agrees_with_the_portable_path() {
    match CHOSEN.1 {
        Path::Portable(cpu) => kernels_agree(cpu),
        #[cfg(target_arch = "x86_64")]
        Path::Popcnt(cpu) => kernels_agree(cpu),
        #[cfg(target_arch = "x86_64")]
        Path::Avx2(cpu, _) => kernels_agree(cpu),
        #[cfg(target_arch = "aarch64")]
        Path::Neon(cpu) => kernels_agree(cpu),
    }
}

#[test]
fn every_kind_of_vectors_that_the_chosen_path_has_is_right() {
    vectors_are_right(Scalar(Portable));
    #[cfg(target_arch = "x86_64")]
    if let Path::Avx2(avx2, avx512) = CHOSEN.1 {
        vectors_are_right(avx2);
        vectors_are_right(super::Wide(avx2));
        avx512.into_iter().for_each(vectors_are_right);
    }
    #[cfg(target_arch = "aarch64")]
    vectors_are_right(Baseline);
}
