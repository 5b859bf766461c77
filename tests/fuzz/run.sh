#!/bin/sh
# Usage: run.sh [TARGET]... Fuzzes each target for $FUZZ_SECONDS (600), on stable Rust. Run it from the top.
# There is no sanitizer: what is fuzzed is safe Rust, with overflow checks on.
set -eu
work=${CARGO_TARGET_DIR:-$PWD/target}/fuzz host=$(rustc -vV | sed -n 's/^host: //p')
RUSTFLAGS='-Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 -Cllvm-args=-sanitizer-coverage-pc-table
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-trace-compares'
RUSTFLAGS=$(echo $RUSTFLAGS) cargo build --release --locked --manifest-path tests/fuzz/Cargo.toml \
    --target "$host" --target-dir "$work"

mkdir -p "$work/load" "$work/arrays" "$work/edges" "$work/reader" "$work/tallies" "$work/lists" "$work/dot"
for release in tests/saved/*/; do
    cp -R "$release" "$work/load"
done
cat tests/saved/v1.2/part-?.tally >"$work/tallies/parts"
whole=tests/saved/v1.2/long-kmers.tally
cp $whole "$work/tallies"
# The same as release 1.1 wrote it: with another first line, and without the fingerprint.
{ echo 'libwheeler tally 1.1.0' && tail -c +28 $whole | head -c 5 && tail -c +41 $whole; } >"$work/tallies/older"
printf '>a b\r\nGATTACA\n;c\nacgtn\n>d\n' >"$work/reader/fasta"
printf '@a\nGATT\nACA\n+\n@III\nIII\n@b\n\n+\n\n' >"$work/reader/fastq"
printf 'H\tVN:Z:1.0\nS\t1\tGATTACA\tLN:i:7\nL\t1\t+\t2\t-\t0M\nS\t2\t*\nS\t3\t4\tACGT\n' >"$work/reader/gfa"
printf 'S\t1\tGATT\nS\t2\tTTACA\nL\t1\t+\t2\t+\t2M\nP\tp\t1+,2+;1-\t*\nW\ts\t1\tc\t0\t9\t<2>1\n' >"$work/reader/paths"
printf '\357\273\277# a\r>b\r c\nGATTACA\n' >"$work/reader/untidy"
printf 'id\tk-mer\tcount\r\n0 "GATTA",12\n1\tacgtn\n' >"$work/reader/table"
printf '>3\nGATTA\n>1\nATTAC\n' >"$work/reader/jellyfish"
printf 'A title\ncount;k-mer;note\n3;"GATTA";"a;b"\n' >"$work/reader/columns"
printf '\377\376G\0A\0T\0\t\0002\0\n\0' >"$work/reader/utf16"
printf '>a/1\nGAT\n>a/3\nTAC\n>b 1:N:0\nA\n>b 2:N:0\nC\n' >"$work/reader/pairs"
gzip -dc <tests/data/reads.bam >"$work/reader/bam"
printf 'Cargo.toml\tred\nMakefile\n' >"$work/lists/plain"
printf 'A title\n# note\nsample,n,file\n"a, b",1,Cargo.toml\n,2,"LICENSE"\n' >"$work/lists/sheet"
printf 'strict digraph g { /* c */ edge [label=a] s -> "t u":n -> v; {w -> x [label="b", k=1]} }\n' >"$work/dot/dot"
printf 'from\tto\tlabel\n# note\ns t 10\ns,u,9\n' >"$work/dot/list"
gzip <"$work/reader/gfa" | gzip >"$work/reader/twice"
for packer in gzip xz lzma zstd bzip2; do
    $packer <"$work/reader/fastq" >"$work/reader/$packer" || true
done

[ $# -gt 0 ] || set -- load arrays edges reader lists dot tallies
for target; do
    case $target in load) bytes=43000 ;; edges) bytes=120 ;; *) bytes=600 ;; esac
    "$work/$host/release/$target" "$work/$target" -max_total_time="${FUZZ_SECONDS:-600}" -max_len=$bytes \
        -timeout=20 -artifact_prefix="$work/$target-" -verbosity=0 -print_funcs=0 -print_final_stats=1
done
