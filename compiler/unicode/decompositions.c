/* Canonical decompositions, one step deep. utf8proc gives only whole ones. */
#include "unicode.h"

/* The one character that the first `count` parts compose to, or 0. */
static int32_t compose_first(sequence parts, size_t count) {
    parts.count = count;
    parts = composed(parts);
    return parts.count == 1 ? parts.items[0] : 0;
}

static sequence decomposed_once(int32_t code_point) {
    sequence all = decomposed(code_point);
    if (all.count == 1) {
        return all;
    }
    int32_t same = compose_first(all, all.count);
    if (same != 0 && same != code_point) {
        return (sequence){1, {same}};
    }
    int32_t first = compose_first(all, all.count - 1);
    return first != 0 ? (sequence){2, {first, all.items[all.count - 1]}} : all;
}

void write_decompositions(FILE *out, const uint16_t *traits) {
    size_t count = 0;
    fputs("\nconst bc_decomposition bc_decompositions[] = {\n", out);
    for (int32_t code_point = 0; code_point < BC_TRAITS_END; code_point++) {
        if ((traits[code_point] & BC_TRAIT_DECOMPOSES) == 0 ||
            (code_point >= HANGUL_FIRST && code_point <= HANGUL_LAST)) {
            continue;
        }
        sequence parts = decomposed_once(code_point);
        fprintf(out, "    {0x%04X, {", (unsigned)code_point);
        for (size_t i = 0; i < parts.count; i++) {
            fprintf(out, "%s0x%04X", i != 0 ? ", " : "", (unsigned)parts.items[i]);
        }
        fputs("}},\n", out);
        count++;
    }
    fprintf(out, "};\n\nconst size_t bc_decomposition_count = %zu;\n", count);
}
