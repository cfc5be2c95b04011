# Completion for bibconv(1).
# shellcheck shell=bash

# The names in one part of `bibconv -l`: 1 for encodings, 2 for sets.
_bibconv_names() {
    "$1" -l 2>/dev/null | awk -v part="$2" '/^[^ ]/ { seen++ } /^  / && seen == part { print $1 }'
}

_bibconv() {
    local program=$1 current=$2 flag=$3 words
    # Bash makes three words of --flag=value.
    if [[ $flag == = ]]; then
        flag=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $flag in
    -f | -t | --from-code | --to-code) words=$(_bibconv_names "$program" 1) ;;
    --chart) words=$(_bibconv_names "$program" 2) ;;
    --on-error) words="stop replace skip translit reject" ;;
    --input-format) words="auto text iso2709 mab2 marcxml marcxchange json mrk line aleph isis mab2-diskette" ;;
    --output-format) words="iso2709 mab2 marcxml marcxchange json mrk line" ;;
    --report-format) words="jsonl csv" ;;
    --normalize) words="nfc nfd none" ;;
    --marks) words="keep reorder" ;;
    -j | --threads | --shard | --split | --skip | --limit)
        compopt +o default
        return
        ;;
    *)
        [[ $current == -* ]] || return
        words="--chart --check --from-code --half-marks --help --input-format --limit --list --marks
            --no-detect --no-label --no-references --normalize --on-error --output --output-format
            --references --rejects --repair --report --report-format --shard --silent --skip
            --spec --split --strict --threads --to-code --usage --verbose --version"
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _bibconv bibconv
