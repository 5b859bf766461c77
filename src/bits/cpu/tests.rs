//! Each kernel against its portable form. They use nothing outside this folder, so that
//! `tests/installed/arm.sh` can compile them alone.

use super::{Baseline, CHOSEN, Cpu, Four, Path, Portable, WINDOW, prefetch};
use std::array::from_fn;

/// Random words of all sizes, and often one where a shift, a sign or a half begins or ends.
fn words() -> impl FnMut() -> u64 {
    const EDGES: [u64; 12] = [0, 1, 63, 64, 65, 128, 255, 256, (1 << 32) - 1, 1 << 32, 1 << 63, u64::MAX];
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

fn arithmetic_agrees(cpu: impl Cpu, a: [u64; 4], b: [u64; 4]) {
    macro_rules! agree {
        ($a:ident, $b:ident: $($name:ident)+) => {$(
            let found = Four::$name(cpu.four($a), cpu.four($b)).numbers();
            assert_eq!(found, Four::$name($a, $b), "{} of {:x?} and {:x?}", stringify!($name), $a, $b);
        )+};
    }
    agree!(a, b: and or xor add sub shl shr product exceeds count_ones);
    let [small_a, small_b] = [a, b].map(|four| four.map(|number| number >> 32));
    agree!(small_a, small_b: min);
    assert_eq!(cpu.four(a).signs(), a.signs());
}

fn kernels_agree(cpu: impl Cpu) {
    const ODD: u32 = 0xaaaa_aaaa;
    let mut word = words();
    for _ in 0..5000 {
        arithmetic_agrees(cpu, from_fn(|_| word()), from_fn(|_| word()));

        let bytes: [u8; 131] = from_fn(|_| word() as u8);
        let rows: [&[u8; 16]; 4] = from_fn(|row| bytes[33 * row..].first_chunk().unwrap());
        assert_eq!(cpu.columns(rows).map(Four::numbers), Portable.columns(rows));

        let (keys, least, width) = (bytes[33..].first_chunk().unwrap(), word() as u16, word() as u16);
        assert_eq!(cpu.keys_within(keys, least, width) & ODD, Portable.keys_within(keys, least, width));
        assert_eq!(cpu.keys_with_bit::<0>(keys) & ODD, Portable.keys_with_bit::<0>(keys));
        assert_eq!(cpu.keys_with_bit::<1>(keys) & ODD, Portable.keys_with_bit::<1>(keys));
        assert_eq!(cpu.keys_with_bit::<15>(keys) & ODD, Portable.keys_with_bit::<15>(keys));

        let (mut window, key) = (*bytes.first_chunk().unwrap(), word() as u8);
        for len in 0..=WINDOW as u32 {
            window[..len as usize].sort_unstable();
            assert_eq!(cpu.count_below(&window, len, key), Portable.count_below(&window, len, key));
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
        Path::Avx2(cpu) => kernels_agree(cpu),
        #[cfg(target_arch = "aarch64")]
        Path::Neon(cpu) => kernels_agree(cpu),
    }
}
