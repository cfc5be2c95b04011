# Writes the definitions of guess_data.h from specs/guess.txt.
/^(#|$)/ { next }

$1 == "common" || $1 == "rare" {
    for (i = 2; i <= NF; i++) {
        candidates = candidates sprintf("    {\"%s\", %s},\n", $i, $1 == "rare" ? "true" : "false")
    }
    next
}

$1 == "letters" && NF == 2 {
    letters = letters $2
    next
}

{
    printf "%s:%d: expected common NAME..., rare NAME... or letters LETTERS\n", FILENAME, FNR \
        >"/dev/stderr"
    failed = 1
}

END {
    printf "/* Generated from %s. */\n#include \"detect/guess_data.h\"\n\n", FILENAME
    printf "const bc_candidate bc_candidates[] = {\n%s};\n\n", candidates
    print "const size_t bc_candidate_count = BC_COUNT(bc_candidates);"
    print "_Static_assert(BC_COUNT(bc_candidates) <= BC_MAX_CANDIDATES, \"too many encodings\");\n"
    printf "const char bc_common_letters[] = \"%s\";\n", letters
    exit failed
}
