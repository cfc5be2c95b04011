# Bash completion for bibconv-gen.

_bibconv_gen() {
    local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    if [[ $previous == -o || $previous == --output ]]; then
        mapfile -t COMPREPLY < <(compgen -d -- "$word")
    elif [[ $word == -* ]]; then
        mapfile -t COMPREPLY < <(
            compgen -W '--standalone --check --shapes --output --depfile --help --version' \
                -- "$word"
        )
    else
        mapfile -t COMPREPLY < <(compgen -d -- "$word"; compgen -f -X '!*.spec' -- "$word")
    fi
}

complete -o filenames -F _bibconv_gen bibconv-gen
