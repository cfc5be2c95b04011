#include "record/labels/unimarc_codes.h"

#include "record/record.h"

#define ISO_646_CODE "01"
#define UNICODE_CODE "50"
#define NO_CODE "  "

/* RUSMARC's additions to the codes. */
static const struct code_page {
    const char *code;
    const char *names[4];
} code_pages[] = {
    {"79", {"cp866", "ibm866", "866", "csibm866"}},
    {"89", {"cp1251", "windows-1251", "ms-cyrl", "ansi-1251"}},
    {"99", {"koi8-r", "koi8", "cskoi8r", "cp878"}},
};

static bool is_code(const uint8_t *digits, const char *code) {
    return code[0] != '\0' && memcmp(digits, code, BC_UNIMARC_CODE_SIZE) == 0;
}

static bool is_any_code(const uint8_t *digits) {
    return bc_is_digit(digits[0]) && bc_is_digit(digits[1]);
}

/* `codes` has one for each slot, and NULL where that is empty. A set without a code has "". */
static bc_unimarc_codes join(const char *const codes[BC_SLOTS]) {
    bc_unimarc_codes label;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const char *code = codes[slot] != NULL ? codes[slot] : NO_CODE;
        if (code[0] == '\0') {
            return (bc_unimarc_codes){0};
        }
        memcpy(label.digits + slot * BC_UNIMARC_CODE_SIZE, code, BC_UNIMARC_CODE_SIZE);
    }
    return label;
}

static const char *code_of_code_page(const char *name) {
    for (size_t page = 0; page < BC_COUNT(code_pages); page++) {
        for (size_t i = 0; i < BC_COUNT(code_pages[page].names); i++) {
            if (bc_names_match(name, code_pages[page].names[i])) {
                return code_pages[page].code;
            }
        }
    }
    return "";
}

bc_unimarc_codes bc_unimarc_codes_of(const bc_name *name) {
    if (name->kind == BC_NAME_UTF8) {
        return join((const char *[BC_SLOTS]){UNICODE_CODE});
    }
    if (name->kind != BC_NAME_COMPILED) {
        return join((const char *[BC_SLOTS]){ISO_646_CODE, code_of_code_page(name->canonical)});
    }
    /* UNIMARC keeps ISO 646 in G0, and shifts by ISO 2022. */
    const bc_encoding *encoding = &name->encoding;
    if (!encoding->iso_2022 || !bc_encoding_keeps_ascii(encoding)) {
        return (bc_unimarc_codes){0};
    }
    const char *codes[BC_SLOTS];
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        codes[slot] = encoding->slots[slot] != NULL ? encoding->slots[slot]->unimarc : NULL;
    }
    return join(codes);
}

const char *bc_unimarc_whole_encoding(const bc_unimarc_codes *label) {
    for (size_t at = 0; at < BC_UNIMARC_LABEL_SIZE; at += BC_UNIMARC_CODE_SIZE) {
        if (is_code(label->digits + at, UNICODE_CODE)) {
            return "utf-8";
        }
        for (size_t page = 0; page < BC_COUNT(code_pages); page++) {
            if (is_code(label->digits + at, code_pages[page].code)) {
                return code_pages[page].names[0];
            }
        }
    }
    return NULL;
}

static const bc_set *set_with_code(const bibconv_registry *registry, const uint8_t *digits) {
    const bc_set *set = NULL;
    for (size_t i = 0; (set = bc_set_at(registry, i)) != NULL; i++) {
        if (is_code(digits, set->unimarc)) {
            break;
        }
    }
    return set;
}

bc_unimarc_meaning bc_unimarc_combine_sets(bc_name *name, const bibconv_registry *registry,
                                           const bc_unimarc_codes *label, const bc_name *usual) {
    bc_unimarc_meaning meaning = {0};
    const bc_set *slots[BC_SLOTS] = {usual->encoding.slots[0]};
    const uint8_t *digits = label->digits;
    /* A label that starts with another set, as "03      " does, has left out ISO 646. */
    size_t first = is_any_code(digits) && !is_code(digits, ISO_646_CODE) ? 1 : 0;
    for (size_t slot = first; slot < BC_SLOTS; slot++, digits += BC_UNIMARC_CODE_SIZE) {
        if (is_any_code(digits)) {
            slots[slot] =
                is_code(digits, ISO_646_CODE) ? slots[0] : set_with_code(registry, digits);
            meaning.names_any = true;
            meaning.names_upper_half |= slot == 1;
            meaning.has_unknown |= slots[slot] == NULL;
        }
    }
    if (!bc_name_of_sets(name, registry, slots, false)) {
        meaning.has_unknown = true;
        *name = *usual;
    }
    return meaning;
}
