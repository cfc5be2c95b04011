#!/bin/sh
# Usage: compiler/embed.sh OUTPUT DEPFILE
# Writes the C file that defines what embedded.h declares, and lists the files that went into it.
set -eu
export LC_ALL=C

as_string() {
    echo '""'
    tr -d '\r' <"$1" | sed -e 's/[\\"?]/\\&/g' -e 's/.*/"&\\n"/'
}

# Usage: embed LIST PATH_PREFIX FILE...
embed() {
    list=$1 prefix=$2
    shift 2
    number=0
    for file in "$@"; do
        number=$((number + 1))
        echo "static const char ${list}_${number}[] ="
        as_string "$file"
        echo ';'
    done
    echo "const source ${list}[] = {"
    number=0
    for file in "$@"; do
        number=$((number + 1))
        echo "    {\"$prefix$file\", ${list}_$number, sizeof ${list}_$number - 1},"
    done
    echo '    {NULL, NULL, 0}};'
}

# The engine's headers that the given files include, directly or not.
included_by() {
    known=''
    while
        # shellcheck disable=SC2086 # the project's paths have no spaces
        found=$(sed -n 's|^#include "\(.*/.*\)".*|engine/\1|p' "$@" $known | sort -u)
        [ "$found" != "$known" ]
    do
        known=$found
    done
    echo "$known"
}

units="engine/base/stream.c engine/simd/isa.c engine/simd/kernels.c engine/simd/units.c
    $(echo engine/tables/*.c engine/codec/*.c)"
interface=engine/standalone/standalone.c
# shellcheck disable=SC2086
headers="include/bibconv.h $interface $(included_by $units $interface)"

# shellcheck disable=SC2086
{
    echo '#include "embedded.h"'
    embed embedded_specs '<built-in>/' specs/*.spec
    embed embedded_units '' $units
    embed embedded_headers '' $headers
    echo 'const char embedded_licence[] ='
    as_string LICENSE
    echo ';'
} >"$1"
# shellcheck disable=SC2086
echo "$1:" LICENSE engine/codec specs specs/*.spec $units $headers >"$2"
