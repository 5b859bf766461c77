#!/bin/sh
# Through `make test-threads`: runs the tests of threaded work under ThreadSanitizer. Run it from the top.
# The standard library is compiled with it too, or its locks would be taken for races. That needs its source and an
# unstable flag, so this uses the oldest Rust's own copy.
set -eu
host=$(rustc -vV | sed -n 's/^host: //p')
export RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Zsanitizer=thread TSAN_OPTIONS=halt_on_error=1 WHEELER_ONE_PATH=1
test="cargo test --locked -Zbuild-std --target $host"

WITH_SOURCE=1 .ci/oldest-rust sh -ec "
    $test --test api -- canonical:: de_bruijn:: colours:: unitigs:: sets:: recoding:: tables:: writing:: long_builds::
    $test --test c -- shell::filter:: shell::matches:: shell::long_reads::pieces shell::colours:: shell::pangenomes:: shell::sifting::"
