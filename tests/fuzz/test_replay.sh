#!/usr/bin/env bash
# Every fuzzing seed, and every input that once broke a law, in every encoding.
set -euo pipefail
shopt -s nullglob

for seeds in fuzz/seeds/*; do
    harness=${seeds##*/}
    "${BIBCONV_BUILD:-build}/replay" --every-encoding "$harness" fuzz/{seeds,findings}/"$harness"/*
done
