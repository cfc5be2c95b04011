#include "record/wording.h"

#include "base/utf8.h"
#include "record/show.h"

enum {
    SHOWN_BEFORE = 16, /* bytes; a word that is longer is cut */
    SHOWN_AFTER = 36,
    LONGEST_SHOWN = 60
};

bc_finding_kind bc_finding_kind_of(bc_damage_kind kind) {
    static const bc_finding_kind kinds[BC_DAMAGE_KINDS] = {[BC_DAMAGE_WINDOWS_BYTES] =
                                                               BC_WINDOWS_BYTES,
                                                           [BC_DAMAGE_TWICE] = BC_DOUBLE_ENCODED,
                                                           [BC_DAMAGE_MISREAD] = BC_MISREAD,
                                                           [BC_DAMAGE_ESCAPES] = BC_ESCAPE_IN_UTF8,
                                                           [BC_DAMAGE_CODES] = BC_LEFTOVER_CODE};
    return kinds[kind];
}

size_t bc_first_difference(const bc_buffer *one, const bc_buffer *other) {
    size_t at = 0;
    while (at < one->size && at < other->size && one->bytes[at] == other->bytes[at]) {
        at++;
    }
    while (at > 0 && at < one->size && at < other->size && bc_utf8_continues(one->bytes[at]) &&
           one->bytes[at - 1] >= 0x80) {
        at--;
    }
    return at;
}

static bool ends_part(uint8_t byte) {
    return byte < ' ' && !bc_is_shift(byte);
}

/* Adds the words from `start` to a little after `at`, as a string. */
static void show_words(bc_buffer *out, const bc_buffer *text, size_t start, size_t at) {
    size_t end = bc_least(at, text->size);
    while (end < text->size && !ends_part(text->bytes[end]) &&
           (end - at < SHOWN_AFTER || text->bytes[end] != ' ') &&
           (end - at < LONGEST_SHOWN || bc_utf8_continues(text->bytes[end]))) {
        end++;
    }
    if (start < end) {
        bc_show(out, text->bytes + start, end - start, true);
    }
    bc_buffer_add_byte(out, '\0');
}

void bc_show_difference(bc_buffer *out, const bc_buffer *one, const bc_buffer *other) {
    size_t at = bc_first_difference(one, other);
    if (at == one->size && at == other->size) {
        /* With nothing to compare, the first that is not plain ASCII is of most interest. */
        for (at = 0; at < one->size && one->bytes[at] < 0x80 && !bc_is_shift(one->bytes[at]);) {
            at++;
        }
    }
    size_t start = at;
    while (start > 0 && !ends_part(one->bytes[start - 1]) &&
           (at - start < SHOWN_BEFORE / 2 || one->bytes[start - 1] != ' ') &&
           (at - start < SHOWN_BEFORE || bc_utf8_continues(one->bytes[start]))) {
        start--;
    }
    show_words(out, one, start, at);
    show_words(out, other, start, at);
}

bool bc_show_readings(bc_buffer *out, bc_detector *detector, const uint8_t *bytes, size_t size,
                      bc_candidate *one, bc_candidate *other) {
    bc_buffer *first = &detector->reading;
    bc_buffer *second = other != NULL ? &detector->scratch : first;
    if (one == NULL || bc_decode(detector, one, bytes, size, first) == SIZE_MAX ||
        (other != NULL && bc_decode(detector, other, bytes, size, second) == SIZE_MAX)) {
        return false;
    }
    bool differ = other == NULL || first->size != second->size ||
                  bc_first_difference(first, second) < first->size;
    if (differ) {
        bc_show_difference(out, first, second);
    }
    return differ;
}

static const char *first_of(const bc_buffer *readings) {
    return readings->size != 0 && !readings->failed ? (const char *)readings->bytes : "\0";
}

static const char *second_of(const char *readings) {
    return readings + strlen(readings) + 1;
}

void bc_say_readings(bc_buffer *out, const bc_buffer *readings) {
    const char *first = first_of(readings);
    out->failed |= readings->failed;
    if (*first != '\0') {
        bc_buffer_print(out, ": \"%s\"", first);
    }
    if (*first != '\0' && strcmp(first, second_of(first)) != 0) {
        bc_buffer_print(out, ", not \"%s\"", second_of(first));
    }
}

void bc_say_doubt(bc_buffer *out, bool is_garbled, const char *encoding, const char *rival,
                  const bc_buffer *readings) {
    const char *first = first_of(readings);
    out->failed |= readings->failed;
    bc_buffer_print(out,
                    is_garbled ? "the text does not read well as %s: \"%s\""
                               : "the encoding is uncertain; the text was read as %s: \"%s\"",
                    encoding, first);
    if (rival != NULL) {
        bc_buffer_print(out, "; it %s %s: \"%s\"", is_garbled ? "looks like" : "may be", rival,
                        second_of(first));
    } else {
        bc_buffer_add_text(out, is_garbled ? "; no encoding that was tried fits it"
                                           : ", which is like no language that bibconv knows");
    }
}

void bc_say_suggestion(bc_buffer *out, const char *encoding) {
    bc_buffer_add_text(out, "; it looks like ");
    if (bc_means_detection(encoding)) {
        bc_buffer_add_text(out, "several encodings");
    } else if (strncmp(encoding, "cp125", 5) == 0) {
        bool is_western = strcmp(encoding, "cp1252") == 0;
        bc_buffer_print(out, "Windows-%s%s", encoding + 2, is_western ? " or Latin-1" : "");
    } else {
        bc_buffer_print(out, "%s%s", strncmp(encoding, "cp8", 3) == 0 ? "DOS " : "", encoding);
    }
    bc_buffer_print(out, ": try -f %s", encoding);
}

void bc_say_damage(bc_buffer *out, const bc_finding *finding, const char *readings) {
    switch (finding->kind) {
    case BC_WINDOWS_BYTES:
        bc_buffer_add_text(out, "the text has stray bytes of Windows-1252");
        break;
    case BC_DOUBLE_ENCODED:
        bc_buffer_add_text(out, "the text seems to have been encoded to UTF-8 twice");
        break;
    case BC_MISREAD:
        bc_buffer_print(out,
                        "the text seems to be %s that was once read as Latin-1 or Windows-1252",
                        finding->encoding);
        break;
    case BC_ESCAPE_IN_UTF8:
        bc_buffer_add_text(out, "an escape sequence in UTF-8 text, left by an earlier conversion");
        break;
    default:
        bc_buffer_add_text(out, "a code stands in the place of a character");
    }
    if (finding->shown.action == BIBCONV_REPAIRED || finding->shown.action == BIBCONV_REJECTED) {
        bc_buffer_print(out, ": \"%s\" is now \"%s\"", readings, second_of(readings));
    } else if (finding->shown.is_repairable) {
        bc_buffer_print(out, ": \"%s\"; --repair makes it \"%s\"", readings, second_of(readings));
    } else {
        bc_buffer_print(out, ": \"%s\"; too much is lost to undo it, so correct it by hand",
                        readings);
    }
}
