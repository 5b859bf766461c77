#!/bin/sh
# Usage: files.sh VERSION, through `make test-releases`.
# Today's library must answer from that release's files as the release does. The release must answer from
# today's files as today's library does, or refuse them as newer.
set -eu
top=$PWD now=$CARGO_TARGET_DIR/release old=$CARGO_TARGET_DIR/releases/$1 work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir own today
cp -R "$old/tests/saved" own
cp -R "$top/tests/saved" today

# A genome, and pieces of it with errors, so that the graphs branch.
gzip -dc "$top/examples_c/data/lambda.fa.gz" >genome.fa
sed '1d; s/GAT/GCT/' genome.fa | awk '{ print ">" NR; print }' >reads.fa

# Usage: save TOOL FOLDER OPTION...
save() {
    tool=$1 folder=$2
    shift 2
    "$tool" build "$@" -o "$folder/${tool##*/}$(echo "$*" | tr -d ' ').wg" genome.fa reads.fa >/dev/null
}

for options in '-k 31 -c 2' '-k 31' '-k 8' '-k 20 -b' '-k 100'; do
    for encoding in auto sparse dense bitvector h0 hk wavelet wavelet_hash; do
        save "$old/target/release/wg-kmers" own $options -e $encoding
        save "$now/wg-kmers" today $options -e $encoding
    done
    save "$now/wg-kmers" today $options -e fast
done
for options in '-k 31' '-k 8 --counts' '-k 31 -s --counts'; do
    [ ! -e "$old/target/release/wheeler" ] || save "$old/target/release/wheeler" own $options
    save "$now/wheeler" today $options
    save "$now/wheeler" today $options -e fast
    save "$now/wheeler" today $options --colour-files
done

# Usage: answers FOLDER, which holds a library. The package is the release's, whichever that is.
answers() {
    WHEELER_LIBRARY=$1/libwheeler.so PYTHONPATH=$old/python \
        python3 "$top/tests/releases/answers.py" $(find own today -name '*.wg' | sort)
}

answers "$now" >now
answers "$old/target/release" >old
# What docs/installing.md says can be written for it. With -c 2, the graph is mostly padding.
case $1 in
1.0.*) readable='wg-kmers-k[0-9]+(-b)?-esparse' ;;
*) readable='wg-kmers-k[0-9]+(-b)?-eauto|wheeler-k31.wg|wheeler.*counts.wg' ;;
esac
paste now old | awk -v release="$1" -v readable="^own/|^today/($readable)" '
    $2 != "newer" && $2 == $4 { alike++; next }
    $2 != "newer" && $4 == "newer" && $1 !~ readable { refused++; next }
    { print "Misread or wrongly refused: " $1; wrong++ }
    END {
        print release " answers as today from " alike + 0 " files, and refuses " refused + 0 " as newer."
        exit wrong || !alike
    }'
