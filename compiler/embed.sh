#!/bin/sh
# Usage: compiler/embed.sh specs|engine OUTPUT DEPFILE
# Writes the C file that holds the standard specs, for check/import.h, or the source of a standalone
# engine, for standalone/embedded.h. Lists the files that went into it in DEPFILE.
set -eu
export LC_ALL=C

# Usage: embed LIST PATH_PREFIX FILE...
embed() {
    list=$1 prefix=$2
    shift 2
    number=0
    for file in "$@"; do
        number=$((number + 1))
        echo "static const char ${list}_${number}[] = \"\""
        tr -d '\r' <"$file" | sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/'
        echo ';'
    done
    echo "const source ${list}[] = {"
    number=0
    for file in "$@"; do
        number=$((number + 1))
        name=${file#build/gen/}
        name=${name#engine/}
        name=${name#include/}
        echo "    {\"$prefix$name\", ${list}_$number, sizeof ${list}_$number - 1},"
    done
    echo '    {NULL, NULL, 0}};'
}

# The engine's headers that the given files include, directly or not. Some are made by re2c.
included_by() {
    known=''
    while
        # shellcheck disable=SC2086 # the project's paths have no spaces
        found=$(sed -n 's|^#include "\(.*/.*\)".*|\1|p' "$@" $known | sort -u | while read -r name; do
            if [ -f "engine/$name" ]; then echo "engine/$name"; else echo "build/gen/$name"; fi
        done)
        [ "$found" != "$known" ]
    do
        known=$found
    done
    echo "$known"
}

if [ "$1" = specs ]; then
    {
        echo '#include "check/import.h"'
        embed bc_standard_specs '<built-in>/' specs/*.spec
    } >"$2"
    echo "$2:" specs specs/*.spec >"$3"
    exit
fi

units="engine/base/stream.c build/gen/tables/combining_class_ranges.c
    engine/tables/combining_class.c engine/tables/repertoire.c engine/tables/set.c
    engine/tables/sequences.c engine/codec/sequence_decoder.c engine/codec/sequence_encoder.c
    engine/simd/isa.c engine/simd/kernels.c engine/simd/units.c
    $(echo engine/codec/decoder*.c engine/codec/encoder*.c) engine/codec/letter_scan.c
    engine/simd/decode_kernels.c
    engine/codec/page_decoder.c build/gen/codec/encoder_scanner.c engine/standalone/standalone.c"
# shellcheck disable=SC2086
headers="LICENSE include/bibconv.h build/gen/codec/decoder_scanner.h
    $(included_by $units build/gen/codec/decoder_scanner.h)"

# shellcheck disable=SC2086
{
    echo '#include "standalone/embedded.h"'
    embed embedded_units '' $units
    embed embedded_headers '' $headers
} >"$2"
# shellcheck disable=SC2086
echo "$2:" engine/codec $units $headers >"$3"
