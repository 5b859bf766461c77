#!/bin/sh
# Usage: programs.sh VERSION, through `make test-releases`.
# That release's tests are programs written against it, so they must pass on today's library, tools and package.
set -eu
top=$PWD now=$CARGO_TARGET_DIR/release old=$CARGO_TARGET_DIR/releases/$1 work=$CARGO_TARGET_DIR/releases/mixed
export WHEELER_LIBRARY="$now/libwheeler.so"

# These compare the release's own files with each other.
skipped='header_is_current every_function_is_called the_manual_page_has'
# These ask for the same bytes or canonical strands from a new build, or a size part by its name. files.sh has the files.
skipped="$skipped released_bytes released_files every_lower_path no_answer_depends_on_the_scout"
status=0

rm -rf "$work/tree"
mkdir -p "$work/tree"
cd "$old"
cp -R README.md c_tests docs examples_c include python tests "$work/tree"
[ ! -e LICENSE ] || cp LICENSE "$work/tree"
[ ! -d packaging ] || cp -R packaging "$work/tree"
[ ! -d command ] || cp -R command "$work/tree"
cd "$top"
cp -Rp Cargo.toml Cargo.lock build.rs cbindgen.toml src "$work/tree"
cd "$work/tree"

# They list the CPU paths, of which there is now one more.
sed -i 's/"popcnt", "avx2"/&, "avx512"/; s/popcnt avx2/& avx512/; s/PATHS: \[&str; 3/PATHS: [\&str; 4/' tests/api/cpu_paths.rs c_tests/sums.c

# Usage: amend FILE SCRIPT, if the release has that test.
amend() {
    [ ! -e "$1" ] || sed -i "$2" "$1"
}
# These took a cut table or two first mates for good input, or expect a refusal of what is now read.
amend tests/api/tables.rs 's/3\\nATTAC",/3\\nATTAC 1",/; s/(">0\\nGATTA/&C/'
amend tests/api/packed.rs 's/b"BAM\\x01/b"CRAM\\x03/'
amend tests/api/reader.rs 's/b"BAM\\x01/b"CRAM\\x03/'
amend tests/c/shell/filter.rs '/("1.fq short.fq"/d'
# There is a new warning, and a plural has been mended.
amend tests/c/shell/gfa.rs 's/, "-p paths.fa"//'
amend tests/api/gfa.rs 's/but 1 overlaps/but 1 overlap/'

# Usage: passes TEST
passes() {
    cargo test --quiet --locked --target-dir "$work/target" --test "$1" -- $(printf ' --skip %s' $skipped) ||
        status=1
}

echo "== $1: its Rust tests, on today's crate"
passes api

echo "== $1: its C and C++ programs and headers, on today's library"
# They compare the header's version with the library's, and the words of a message that has changed.
sed -i 's/"unknown bits 0x2"/"flags"/' c_tests/errors.c
for part in MINOR PATCH; do
    sed -i "s/^#define WG_VERSION_$part .*/$(grep "^#define WG_VERSION_$part " "$top/include/wheeler.h")/" include/wheeler.h
done
passes c

echo "== $1: the same with today's headers, and its tests of the tools on today's tools"
cp "$top"/include/* include
# Usage: runs SOURCE TOOL. The source becomes a program that runs today's tool.
runs() {
    printf '#include <unistd.h>\nconst char program[] = "";\nint main(int n, char **words) { return n && execv("%s", words); }\n' "$2" >"$1"
}
for source in examples_c/*.c; do
    name=$(basename "$source" .c)
    if [ -e "$now/wg-$name" ]; then runs "$source" "$now/wg-$name"; else runs "$source" "$now/$name"; fi
done
if [ -d command ]; then
    runs command/main.c "$now/wheeler"
    runs command/fronts/kmers.c "$now/wg-kmers"
    runs command/fronts/unitigs.c "$now/wg-unitigs"
fi
# Segments have one more tag. Links missed one end of a palindrome, which only an even k can have.
sed -i 's/km:f:1.0\\nL/km:f:1.0\\tDP:f:1.00\\nL/' tests/c/*.rs
# Lists are read by other rules, with other messages.
amend tests/c/shell/colours.rs "s/the line of 'a.fa' has a third field/ambiguous/; s/b.fa is taken/is taken/; /printf 'a.fa,a'/d"
sed -i 's/(4, ""), (5, ""), (6, "")/(5, ""), (7, "")/' tests/c/examples.rs
passes c

echo "== $1: its Python tests, on today's package"
# test_abi.py is of the package's private part.
PYTHONPATH=$top/python "$CARGO_TARGET_DIR/venv/bin/pytest" -q -p no:cacheprovider python/tests \
    --ignore python/tests/test_abi.py || status=1
exit $status
