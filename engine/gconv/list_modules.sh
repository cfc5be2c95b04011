#!/bin/sh
# Usage: engine/gconv/list_modules.sh SPEC_DIRECTORY
# Prints the gconv-modules file, which tells glibc what BIBCONV.so converts.
set -eu
export LC_ALL=C

# Names in GCONV_PATH would hide the system's, so those are left alone.
system_names=$(GCONV_PATH='' iconv -l)
is_free() {
    ! echo "$system_names" | grep -qxF "$1//"
}

echo "# ISO-10646/UTF8/ is glibc's own name for UTF-8."
sed -n 's/^[^[:alnum:]#]*encoding[[:blank:]]*\([[:alnum:]_.:-]*\).*/\1/p' "$1"/*.spec |
    tr '[:lower:]' '[:upper:]' | while read -r name; do
    is_free "$name" || continue
    echo "module  $name//  ISO-10646/UTF8/  BIBCONV  1"
    echo "module  INTERNAL  $name//  BIBCONV  1"
    plain=$(echo "$name" | tr -d -- -)
    if [ "$plain" != "$name" ] && is_free "$plain"; then
        echo "alias   $plain//  $name//"
    fi
done
