#!/bin/sh
# Installs the Python package from a repository of the files as they are now, committed or not.
# Run it from the top.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

git init --quiet --bare "$work/repository.git"
git="git --git-dir=$work/repository.git --work-tree=. -c user.name=test -c user.email=test@localhost"
$git add --all
$git commit --quiet --message 'The working tree'
# pip's clone must be compiled afresh, so it doubles as this machine's build with the oldest Rust.
# Optimising it would take minutes.
CARGO_PROFILE_RELEASE_OPT_LEVEL=0 CARGO_PROFILE_RELEASE_LTO=off \
    .ci/oldest-rust sh tests/installed/pip.sh "git+file://$work/repository.git"
