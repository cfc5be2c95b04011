#include "unicode/normalizer.h"

#include <utf8proc.h>

void bc_normalizer_init(bc_normalizer *normalizer, bool compose) {
    normalizer->compose = compose;
    normalizer->has_base = false;
    normalizer->mark_count = 0;
}

static uint8_t class_of(uint32_t code_point) {
    return (uint8_t)(bc_traits(code_point) & BC_TRAIT_CLASS);
}

/* Replaces *base by its composition with `next`, if there is one. Asking the traits first also
 * keeps U+11A7 from utf8proc 2.8, which takes it for a Hangul final and drops it. */
static bool join(uint32_t *base, uint32_t next) {
    utf8proc_int32_t pair[2] = {(utf8proc_int32_t)*base, (utf8proc_int32_t)next};
    if ((bc_traits(next) & BC_TRAIT_JOINS) == 0 ||
        utf8proc_normalize_utf32(pair, 2, UTF8PROC_COMPOSE | UTF8PROC_STABLE) != 1) {
        return false;
    }
    *base = (uint32_t)pair[0];
    return true;
}

/* Folds marks into the base. One that stays blocks the later ones of its class. */
static void compose_marks(bc_normalizer *normalizer) {
    uint8_t kept = 0;
    for (size_t i = 0; i < normalizer->mark_count; i++) {
        bool blocked = kept > 0 && normalizer->classes[kept - 1] == normalizer->classes[i];
        if (blocked || !join(&normalizer->base, normalizer->marks[i])) {
            normalizer->marks[kept] = normalizer->marks[i];
            normalizer->classes[kept++] = normalizer->classes[i];
        }
    }
    normalizer->mark_count = kept;
}

static size_t release(bc_normalizer *normalizer, uint32_t *released) {
    size_t count = 0;
    if (normalizer->has_base) {
        released[count++] = normalizer->base;
    }
    for (size_t i = 0; i < normalizer->mark_count; i++) {
        released[count++] = normalizer->marks[i];
    }
    normalizer->has_base = false;
    normalizer->mark_count = 0;
    return count;
}

size_t bc_normalizer_flush(bc_normalizer *normalizer, uint32_t released[BC_MAX_RELEASE]) {
    if (normalizer->compose && normalizer->has_base) {
        compose_marks(normalizer);
    }
    return release(normalizer, released);
}

static size_t add_base(bc_normalizer *normalizer, uint32_t base, uint32_t *released) {
    if (normalizer->compose && normalizer->has_base) {
        compose_marks(normalizer);
        if (normalizer->mark_count == 0 && join(&normalizer->base, base)) {
            return 0;
        }
    }
    size_t count = release(normalizer, released);
    normalizer->has_base = true;
    normalizer->base = base;
    return count;
}

/* The limit on marks bounds this insertion sort. */
static void add_mark(bc_normalizer *normalizer, uint32_t mark, uint8_t class) {
    size_t at = normalizer->mark_count++;
    for (; at > 0 && normalizer->classes[at - 1] > class; at--) {
        normalizer->marks[at] = normalizer->marks[at - 1];
        normalizer->classes[at] = normalizer->classes[at - 1];
    }
    normalizer->marks[at] = mark;
    normalizer->classes[at] = class;
}

static size_t decompose(uint32_t code_point, utf8proc_int32_t parts[BC_MAX_DECOMPOSITION]) {
    parts[0] = (utf8proc_int32_t)code_point;
    if ((bc_traits(code_point) & BC_TRAIT_DECOMPOSES) == 0) {
        return 1;
    }
    /* The build checked that every decomposition fits, and Unicode never changes one. */
    int unused = 0;
    return (size_t)utf8proc_decompose_char(parts[0], parts, BC_MAX_DECOMPOSITION,
                                           UTF8PROC_DECOMPOSE, &unused);
}

bool bc_normalizer_push(bc_normalizer *normalizer, uint32_t code_point,
                        uint32_t released[BC_MAX_RELEASE], size_t *count) {
    utf8proc_int32_t parts[BC_MAX_DECOMPOSITION];
    size_t part_count = decompose(code_point, parts);
    *count = 0;
    /* A decomposition that begins with a mark is all marks. */
    if (class_of((uint32_t)parts[0]) != 0 &&
        normalizer->mark_count + part_count > BIBCONV_MAX_MARKS) {
        return false;
    }
    for (size_t i = 0; i < part_count; i++) {
        uint32_t part = (uint32_t)parts[i];
        if (class_of(part) != 0) {
            add_mark(normalizer, part, class_of(part));
        } else {
            *count += add_base(normalizer, part, released + *count);
        }
    }
    return true;
}
