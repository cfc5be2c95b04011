#include "record/labels/unimarc_codes.h"

#include "record/record.h"

#define ISO_646_CODE "01"
#define UNICODE_CODE "50"
#define NO_CODE "  "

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

/* MAB2's set has the same positions as ISO 5426, so either label is true of both. */
static bool is_mab2(const bc_encoding *encoding) {
    const bc_set *upper = encoding->labelled_as[1];
    return upper != NULL && strcmp(upper->name, "mab2") == 0 && upper->unimarc[0] == '\0' &&
           encoding->slots[2] == NULL && encoding->slots[3] == NULL && !encoding->seven_bit;
}

static bc_unimarc_codes codes_of_encoding(const bc_encoding *encoding) {
    /* UNIMARC keeps ISO 646 in G0, and has no escapes but those of ISO 2022. */
    if (!(encoding->iso_2022 || bc_is_code_page(encoding)) || !bc_encoding_keeps_ascii(encoding)) {
        return (bc_unimarc_codes){0};
    }
    const char *codes[BC_SLOTS];
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        const bc_set *set = encoding->labelled_as[slot];
        codes[slot] = set != NULL ? set->unimarc : NULL;
    }
    if (is_mab2(encoding)) {
        codes[1] = bc_set_named(NULL, "iso-5426")->unimarc;
    }
    return join(codes);
}

bc_unimarc_codes bc_unimarc_codes_of(const bc_name *name) {
    if (name->kind == BC_NAME_UTF8) {
        return join((const char *[BC_SLOTS]){UNICODE_CODE});
    }
    if (name->kind == BC_NAME_COMPILED || name->kind == BC_NAME_CODE_PAGE) {
        return codes_of_encoding(&name->encoding);
    }
    /* The system's KOI-8 is the letters of KOI8-R, so that one's label is true of it. */
    return bc_names_match(name->canonical, "koi8")
               ? codes_of_encoding(bc_encoding_named(NULL, "koi8-r"))
               : (bc_unimarc_codes){0};
}

const char *bc_unimarc_whole_encoding(const bibconv_registry *registry,
                                      const bc_unimarc_codes *label) {
    for (size_t at = 0; at < BC_UNIMARC_LABEL_SIZE; at += BC_UNIMARC_CODE_SIZE) {
        if (is_code(label->digits + at, UNICODE_CODE)) {
            return "utf-8";
        }
        for (const bc_encoding *const *page = bc_registry_encodings(registry); *page != NULL;
             page++) {
            if (bc_is_code_page(*page) && is_code(label->digits + at, (*page)->slots[1]->unimarc)) {
                return (*page)->name;
            }
        }
    }
    return NULL;
}

static const bc_set *set_with_code(const bibconv_registry *registry, const uint8_t *digits) {
    const bc_set *const *set = bc_registry_sets(registry);
    while (*set != NULL && !is_code(digits, (*set)->unimarc)) {
        set++;
    }
    return *set;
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
