/* ASCII letters, and names made of them. <ctype.h> would follow the caller's locale. */
#ifndef BC_ASCII_H
#define BC_ASCII_H

#include "base/portability.h"

BC_INLINE char bc_ascii_lower(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

BC_INLINE bool bc_is_ascii_digit(char c) {
    return c >= '0' && c <= '9';
}

BC_INLINE bool bc_is_ascii_letter(char c) {
    return bc_ascii_lower(c) >= 'a' && bc_ascii_lower(c) <= 'z';
}

BC_INLINE bool bc_is_ascii_punctuation(char c) {
    return c >= ' ' && c <= '~' && !bc_is_ascii_digit(c) && !bc_is_ascii_letter(c);
}

/* Orders names as strcmp would without their case and punctuation: ISO_5428 equals iso-5428. */
static inline int bc_compare_names(const char *one, const char *other) {
    for (;; one++, other++) {
        while (bc_is_ascii_punctuation(*one)) {
            one++;
        }
        while (bc_is_ascii_punctuation(*other)) {
            other++;
        }
        if (bc_ascii_lower(*one) != bc_ascii_lower(*other) || *one == '\0') {
            return bc_ascii_lower(*one) - bc_ascii_lower(*other);
        }
    }
}

BC_INLINE bool bc_names_match(const char *one, const char *other) {
    return bc_compare_names(one, other) == 0;
}

/* Whether `given` matches `name` or one of `aliases`, which end with NULL. */
static inline bool bc_is_called(const char *given, const char *name, const char *const *aliases) {
    bool found = bc_names_match(given, name);
    for (; !found && *aliases != NULL; aliases++) {
        found = bc_names_match(given, *aliases);
    }
    return found;
}

#endif
