#!/bin/sh
# Usage: arm.sh FOLDER, which holds this machine's library and tools. Run it from the top.
# Cross-builds for 64-bit ARM with the oldest Rust, and tests the result under emulation.
set -eu
tools=$1 target=aarch64-unknown-linux-gnu work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
arm='qemu-aarch64 -cpu cortex-a53 -L /usr/aarch64-linux-gnu' cc=aarch64-linux-gnu-gcc

# The development profile compiles sooner than the release, and checks for overflow.
CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=$cc CARGO_INCREMENTAL=0 CARGO_PROFILE_DEV_DEBUG=false \
    .ci/oldest-rust sh -ec 'cargo build --quiet --locked --target $0
        cp "$CARGO_TARGET_DIR/$0/debug/libwheeler.so" "$1/libwheeler.so.1"
        cp "$CARGO_TARGET_DIR/$0/debug/wheeler" "$1"' $target "$work"
ln "$work/wheeler" "$work/wg-kmers"
ln "$work/wheeler" "$work/wg-unitigs"

# Compiled by Clippy, which sees the ARM kernels nowhere else.
.ci/oldest-rust clippy-driver --edition 2024 --test -O --target $target -C linker=$cc \
    -D warnings -D clippy::undocumented_unsafe_blocks -A unused src/bits/cpu/mod.rs -o "$work/kernels"
$arm "$work/kernels"

$cc -std=c99 -Wall -Wextra -Werror -Iinclude tests/installed/cpu_path.c "$work/libwheeler.so.1" -Wl,-rpath,"$work" -o "$work/cpu_path"
[ "$($arm "$work/cpu_path")" = neon ]
[ "$(WHEELER_CPU=portable $arm "$work/cpu_path")" = portable ]
# CI builds this machine's tools meanwhile.
until [ -e "$tools/wg-unitigs" ] || [ -z "${CI:-}" ]; do sleep 5; done
sh tests/installed/alike.sh "$tools/wheeler" "$arm $work/wheeler"
sh tests/installed/alike.sh "$tools/wheeler" "env WHEELER_CPU=portable $arm $work/wheeler"

# The skipped tests start programs without the emulator, to limit their memory or to pipe to them.
WHEELER_CROSS=$target WHEELER_LIBRARY="$work/libwheeler.so.1" WHEELER_COMMANDS=$work WHEELER_RUNNER=$arm \
    cargo test --locked --test c -- --skip shell:: --skip surroundings:: --skip running_out_of_memory --skip header::
