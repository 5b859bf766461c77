#!/bin/sh
# Usage: alike.sh HERE THERE, two commands that run `wheeler`. Run it from the top.
# Both must save the same bytes, and each must answer from the other's file as the other does.
set -eu
here=$1 there=$2 genome=examples_c/data/lambda.fa.gz work=$(mktemp -d)
# Standard error is full of progress, so it is shown only after a failure.
exec 3>&2 2>"$work/log"
trap '[ $? = 0 ] || tail "$work/log" >&3; rm -rf "$work"' EXIT

# Reads that are present, reversed, and broken by wrong letters, so that every kind of answer occurs.
gzip -dc $genome | sed -n '2,61p' >"$work/lines"
{ cat "$work/lines" && rev "$work/lines" | tr ACGT TGCA && sed 's/GAT/GCT/; s/TTTT/TNTT/' "$work/lines"; } |
    awk '{ print ">" NR; print }' >"$work/reads.fa"

# Usage: answers COMMAND INDEX
answers() {
    $1 info "$2"
    $1 query "$2" $genome "$work/reads.fa"
    $1 query --each "$2" "$work/reads.fa"
    $1 query --matches 9 "$2" "$work/reads.fa"
    $1 filter --min-kmers 30 "$2" "$work/reads.fa"
    if $1 info "$2" | grep -q '^colours'; then
        $1 query --colours "$2" "$work/reads.fa"
        $1 unitigs --colours "$2"
    fi
    $1 dump "$2"
    $1 unitigs --gfa "$2"
}

# Usage: alike OPTION...
alike() {
    echo "With $*, and $there:" >&2
    $here build "$@" -o "$work/here.wg" $genome "$work/reads.fa" >/dev/null
    $there build "$@" -o "$work/there.wg" $genome "$work/reads.fa" >/dev/null
    cmp "$work/here.wg" "$work/there.wg"
    answers "$here" "$work/there.wg" >"$work/expected"
    answers "$there" "$work/here.wg" >"$work/found"
    cmp "$work/expected" "$work/found"
    [ "$(wc -l <"$work/found")" -gt 5000 ]
}

alike -k 31 --one-strand
alike -k 31 --canonical --counts
alike -k 31 --canonical --encoding fast --colour-records
alike -k 15 --both-strands --colour-files
# A small k makes the graph branch, which is where encodings differ.
for encoding in sparse dense bitvector h0 hk wavelet wavelet_hash fast; do
    alike -k 7 --one-strand --encoding $encoding
done
