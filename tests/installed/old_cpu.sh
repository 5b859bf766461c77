#!/bin/sh
# Usage: old_cpu.sh FOLDER, which holds the library and the tools. Run it from the top.
# Emulates an x86-64 CPU without AVX2 or POPCNT. There the library must open what the best path
# saved, answer alike, and write the same bytes.
set -eu
tools=$1 genome=examples_c/data/lambda.fa.gz work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
old='qemu-x86_64 -cpu qemu64,-popcnt'

echo '#include <stdio.h>
#include <wheeler.h>
int main(void) { return puts(wg_cpu_path()) < 0; }' | cc -x c - -Iinclude -L"$tools" -lwheeler -Wl,-rpath,"$tools" -o "$work/path"
[ "$($old "$work/path")" = portable ]

for encoding in sparse dense bitvector h0 hk wavelet wavelet_hash; do
    "$tools/wg-kmers" build -k 11 -e $encoding -o "$work/best.wg" $genome >/dev/null
    $old "$tools/wg-kmers" build -k 11 -e $encoding -o "$work/old.wg" $genome >/dev/null
    cmp "$work/best.wg" "$work/old.wg"
    for query in "reads $work/best.wg $genome" "find $work/best.wg GATTA GGGCGGCGACCTCGCGGG AAAAAAAAAAAA"; do
        "$tools/wg-kmers" $query >"$work/expected"
        $old "$tools/wg-kmers" $query | cmp "$work/expected"
    done
done
