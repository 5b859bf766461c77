#!/bin/sh
# Usage: command.sh VERSION, through `make test-releases`. Runs each line of command_lines.txt with that release's
# programs and with today's, each in a folder of its own. Their standard output, exit codes and files must agree.
# Warnings and errors may be added or reworded, so of standard error only the totals that scripts read are compared.
set -eu
top=$PWD now=$CARGO_TARGET_DIR/release old=$CARGO_TARGET_DIR/releases/$1/target/release work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
mkdir "$work/old" "$work/now"
status=0 count=0

# Usage: run PROGRAMS FOLDER LINE
run() {
    (cd "$work/$2" && PATH="$1:$PATH" TOP=$top sh -c "$3" >.output 2>.errors </dev/null && echo 0 >.code || echo $? >.code)
    # The table of sizes has one more line, and the sizes may improve.
    sed -i '/^layout\t\|^bytes\t\|^bits per k-mer/d' "$work/$2/.output"
    sed -i -n '/: kept [0-9]\| unitigs, /p' "$work/$2/.errors"
}

contents() {
    "$now/wheeler" dump "$1"
    "$now/wheeler" unitigs "$1" | "$now/wheeler" query --colours "$1" || true
} 2>/dev/null

# An index of today may be smaller, if it has the same k-mers, ids, counts and colours. The old one then takes its place.
accept_smaller_indexes() {
    for ours in "$work"/now/*.wg; do
        theirs=$work/old/${ours##*/}
        if [ -f "$theirs" ] && [ "$(wc -c <"$ours")" -lt "$(wc -c <"$theirs")" ] &&
            [ "$(contents "$ours")" = "$(contents "$theirs")" ]; then
            cp "$theirs" "$ours"
        fi
    done
}

while IFS= read -r line; do
    case $line in '' | '#'*) continue ;; esac
    run "$old" old "$line"
    run "$now" now "$line"
    count=$((count + 1))
    accept_smaller_indexes
    if ! diff -r "$work/old" "$work/now" >"$work/difference"; then
        echo "== $line"
        head -n 12 "$work/difference" | cut -c 1-250
        rm -r "$work/now" && cp -R "$work/old" "$work/now"
        status=1
    fi
done <tests/releases/command_lines.txt
echo "== $1: $count command lines were compared with today's"
exit $status
