/* Short texts, composed and decomposed by utf8proc. */
#include <stdlib.h>
#include <utf8proc.h>

#include "unicode.h"

_Noreturn void give_up(const char *reason) {
    fprintf(stderr, "normalization tables for Unicode %s: %s\n", utf8proc_unicode_version(),
            reason);
    exit(EXIT_FAILURE);
}

uint16_t class_of(int32_t code_point) {
    return (uint16_t)utf8proc_get_property(code_point)->combining_class;
}

sequence decomposed(int32_t code_point) {
    sequence parts = {0};
    int unused = 0;
    utf8proc_ssize_t count =
        utf8proc_decompose_char(code_point, parts.items, MAX_SEQUENCE, UTF8PROC_DECOMPOSE, &unused);
    if (count < 1 || count > BC_MAX_DECOMPOSITION) {
        give_up("a decomposition has more than four parts");
    }
    parts.count = (size_t)count;
    return parts;
}

/* `text` is decomposed, but need not be in canonical order. */
sequence composed(sequence text) {
    for (size_t i = 1; i < text.count; i++) {
        int32_t item = text.items[i];
        size_t at = i;
        for (; at > 0 && class_of(item) != 0 && class_of(text.items[at - 1]) > class_of(item);
             at--) {
            text.items[at] = text.items[at - 1];
        }
        text.items[at] = item;
    }
    text.count = (size_t)utf8proc_normalize_utf32(text.items, (utf8proc_ssize_t)text.count,
                                                  UTF8PROC_COMPOSE | UTF8PROC_STABLE);
    return text;
}
