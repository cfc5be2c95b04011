#include "record/charsets.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/bytes.h"
#include "base/utf8.h"
#include "text/converter.h"

/* As Windows-1258 does, which makes one letter of "a" and the code of an acute. */
static bool composes_with_ascii(const bc_set *upper) {
    size_t i = 0;
    while (i < upper->composition_count && upper->compositions[i].first >= BC_HALF) {
        i++;
    }
    return i < upper->composition_count;
}

/* Fills in what follows from the name. */
static void describe(bc_charset *charset) {
    const bc_name *name = &charset->name;
    charset->codes = bc_unimarc_codes_of(name);
    charset->is_utf8 = name->kind == BC_NAME_UTF8;
    uint32_t replacement = charset->is_utf8 ? BC_REPLACEMENT_CHARACTER : '?';
    if (name->kind == BC_NAME_COMPILED) {
        const bc_encoding *encoding = &name->encoding;
        charset->is_library_encoding = encoding->sequences == NULL;
        charset->is_marc8 = charset->is_library_encoding && !encoding->iso_2022;
        charset->is_iso_2022 = encoding->iso_2022;
        charset->is_seven_bit = encoding->seven_bit;
        charset->replaces_ascii = !bc_encoding_keeps_ascii(encoding);
        replacement = encoding->replacement < 0x80 ? encoding->replacement : replacement;
    }
    charset->restarts_at_controls =
        charset->is_utf8 || charset->is_library_encoding || name->kind == BC_NAME_CODE_PAGE;
    charset->leaves_ascii_alone =
        charset->is_library_encoding ||
        (name->kind == BC_NAME_CODE_PAGE && !composes_with_ascii(name->encoding.slots[1]));
    bc_utf8_write((uint8_t *)charset->replacement, replacement);
}

bool bc_look_up_charset(bc_charsets *charsets, bc_charset *charset, const char *name) {
    errno = 0;
    bool known = bc_name_parse(&charset->name, charsets->registry, name);
    charsets->out_of_memory |= !known && errno == ENOMEM;
    if (known) {
        describe(charset);
    }
    return known;
}

/* Whether `text` comes through unchanged. Trying is the only way to ask the system's iconv. */
static bool passes(bc_charsets *charsets, const char *from, const char *to, const uint8_t *text,
                   size_t size) {
    uint8_t output[512];
    bibconv_converter *converter = NULL;
    bibconv_status status = bibconv_open_with(&converter, charsets->registry, from, to, NULL);
    if (status != BIBCONV_OK) {
        charsets->out_of_memory |= status == BIBCONV_NO_MEMORY;
        return false;
    }
    bibconv_result result = bibconv_convert(converter, text, size, output, sizeof output, true);
    bibconv_close(converter);
    return result.status == BIBCONV_OK && result.written == size && memcmp(output, text, size) == 0;
}

static bool keeps_ascii(bc_charsets *charsets, const bc_charset *charset) {
    if (charset->name.kind != BC_NAME_SYSTEM) {
        return !charset->replaces_ascii;
    }
    uint8_t ascii[0x80 - BC_FIELD_END];
    for (size_t i = 0; i < sizeof ascii; i++) {
        ascii[i] = (uint8_t)(BC_FIELD_END + i);
    }
    return passes(charsets, charset->name.canonical, "utf-8", ascii, sizeof ascii);
}

/* The leader, the tags and the separators are ASCII whatever the text is in. */
static bool can_hold_records(bc_charsets *charsets, const bc_charset *charset) {
    static const uint8_t structure[] = {BC_RECORD_END, BC_FIELD_END, BC_DELIMITER, '0', 'a'};
    if (charset->name.kind == BC_NAME_SYSTEM) {
        return passes(charsets, "utf-8", charset->name.canonical, structure, sizeof structure);
    }
    return charset->name.kind != BC_NAME_WIDE;
}

bibconv_status bc_open_converter(bc_charsets *charsets, bc_charset *source) {
    if (source->converter != NULL) {
        return BIBCONV_OK;
    }
    source->passes_ascii = charsets->target.passes_ascii && keeps_ascii(charsets, source);
    if (source->starts_with_other_sets) {
        return bc_converter_open(&source->converter, &source->name, &charsets->target.name,
                                 &charsets->options, charsets->options.on_error);
    }
    return bibconv_open_with(&source->converter, charsets->registry, source->name.canonical,
                             charsets->target.name.canonical, &charsets->options);
}

static bibconv_status look_up_all(bc_charsets *charsets, const char *from, const char *to) {
    bc_charset *target = &charsets->target;
    if (!bc_look_up_charset(charsets, &charsets->utf8, "utf-8") ||
        !bc_look_up_charset(charsets, &charsets->marc8, "marc-8") ||
        !bc_look_up_charset(charsets, &charsets->iso5426, "iso-5426") ||
        !bc_look_up_charset(charsets, &charsets->mab2, "mab2") ||
        (from != NULL && !bc_look_up_charset(charsets, &charsets->given, from))) {
        return BIBCONV_UNKNOWN_SOURCE;
    }
    if (!bc_look_up_charset(charsets, target, to)) {
        return BIBCONV_UNKNOWN_TARGET;
    }
    if (!can_hold_records(charsets, target) ||
        (from != NULL && !can_hold_records(charsets, &charsets->given))) {
        return BIBCONV_BAD_OPTION;
    }
    target->passes_ascii = keeps_ascii(charsets, target);
    if (target->name.translit) {
        charsets->options.on_error = BIBCONV_TRANSLIT;
    } else if (target->name.ignore) {
        charsets->options.on_error = BIBCONV_SKIP;
    }
    /* Opening one now shows whether the options suit the target. */
    return bc_open_converter(charsets, from != NULL ? &charsets->given : &charsets->marc8);
}

bibconv_status bc_charsets_open(bc_charsets *charsets, const bibconv_registry *registry,
                                const char *from, const char *to, const bibconv_options *options) {
    charsets->registry = registry;
    charsets->options = *options;
    charsets->has_given = from != NULL;
    bibconv_status status = look_up_all(charsets, from, to);
    return charsets->out_of_memory ? BIBCONV_NO_MEMORY : status;
}

void bc_charsets_close(bc_charsets *charsets) {
    bibconv_close(charsets->given.converter);
    bibconv_close(charsets->utf8.converter);
    bibconv_close(charsets->marc8.converter);
    bibconv_close(charsets->iso5426.converter);
    bibconv_close(charsets->mab2.converter);
    for (size_t i = 0; i < BC_REMEMBERED_LABELS; i++) {
        bibconv_close(charsets->declarations[i].charset.converter);
    }
    for (size_t i = 0; i < BC_REMEMBERED_066; i++) {
        bibconv_close(charsets->marc8_variants[i].converter);
    }
    for (size_t i = 0; i < BC_RARE_CHARSETS; i++) {
        bibconv_close(charsets->rare[i].converter);
    }
    bibconv_close(charsets->of_form.converter);
    bibconv_close(charsets->danmarc2_checker);
}

bc_charset *bc_find_stated_charset(bc_charsets *charsets, const char *name) {
    bc_charset *charset = &charsets->of_form;
    if (strcmp(name, "utf-8") == 0 || strlen(name) >= sizeof charsets->name_of_form) {
        return &charsets->utf8;
    }
    if (strcmp(name, charsets->name_of_form) != 0) {
        bibconv_close(charset->converter);
        *charset = (bc_charset){0};
        if (!bc_look_up_charset(charsets, charset, name) || !can_hold_records(charsets, charset)) {
            charset->is_utf8 = true;
        }
        const char *known = charsets->out_of_memory ? "" : name; /* so that it is tried again */
        memcpy(charsets->name_of_form, known, strlen(known) + 1);
    }
    return charset->is_utf8 ? &charsets->utf8 : charset;
}

bc_declaration *bc_find_declaration(bc_charsets *charsets, const bc_unimarc_codes *label) {
    bc_declaration *known = charsets->declarations;
    for (size_t i = 0; i < bc_least(charsets->declaration_count, BC_REMEMBERED_LABELS); i++) {
        if (bc_same_codes(&known[i].label, label)) {
            return &known[i];
        }
    }
    bc_declaration *declaration = &known[charsets->declaration_count++ % BC_REMEMBERED_LABELS];
    bc_charset *charset = &declaration->charset;
    bibconv_close(charset->converter);
    *declaration = (bc_declaration){.label = *label};
    const char *whole = bc_unimarc_whole_encoding(charsets->registry, label);
    if (whole != NULL && bc_look_up_charset(charsets, charset, whole)) {
        declaration->meaning = (bc_unimarc_meaning){.names_any = true, .names_upper_half = true};
    } else {
        bc_name name;
        declaration->meaning =
            bc_unimarc_combine_sets(&name, charsets->registry, label, &charsets->iso5426.name);
        charset->name = name;
        describe(charset);
    }
    if (charsets->out_of_memory) {
        declaration->label.digits[0] = 0xFF; /* which no label has, so the next record asks again */
    }
    return declaration;
}

static bool starts_with(const bc_charset *charset, const bc_set *g0, const bc_set *g1) {
    return charset->name.encoding.slots[0] == g0 && charset->name.encoding.slots[1] == g1;
}

bc_charset *bc_find_marc8_variant(bc_charsets *charsets, const bc_set *g0, const bc_set *g1) {
    if (starts_with(&charsets->marc8, g0, g1)) {
        return &charsets->marc8;
    }
    bc_charset *known = charsets->marc8_variants;
    for (size_t i = 0; i < bc_least(charsets->marc8_variant_count, BC_REMEMBERED_066); i++) {
        if (starts_with(&known[i], g0, g1)) {
            return &known[i];
        }
    }
    bc_charset *charset = &known[charsets->marc8_variant_count++ % BC_REMEMBERED_066];
    bibconv_close(charset->converter);
    *charset = (bc_charset){.name = charsets->marc8.name, .starts_with_other_sets = true};
    bc_name *name = &charset->name;
    name->encoding.slots[0] = g0;
    name->encoding.slots[1] = g1;
    snprintf(name->canonical, sizeof name->canonical, "marc-8 with %s and %s", g0->name,
             g1 != NULL ? g1->name : "no G1");
    describe(charset);
    return charset;
}

bc_charset *bc_find_rare_charset(bc_charsets *charsets, bc_rare_charset which) {
    static const char *const names[BC_RARE_CHARSETS] = {[BC_DIN_66003] = "din-66003",
                                                        [BC_ISO_646] = "g0=iso-646",
                                                        [BC_CP850] = "cp850",
                                                        [BC_DANMARC2] = "danmarc2",
                                                        [BC_LATIN_1] = "iso-8859-1"};
    bc_charset *charset = &charsets->rare[which];
    if (charset->name.canonical[0] == '\0' &&
        !bc_look_up_charset(charsets, charset, names[which])) {
        *charset = (bc_charset){0};
        return NULL;
    }
    return charset;
}

bibconv_converter *bc_danmarc2_checker(bc_charsets *charsets) {
    if (charsets->danmarc2_checker == NULL) {
        const bibconv_options options = {.on_error = BIBCONV_STOP};
        bibconv_status status = bibconv_open_with(&charsets->danmarc2_checker, charsets->registry,
                                                  "danmarc2", "utf-8", &options);
        charsets->out_of_memory |= status == BIBCONV_NO_MEMORY;
    }
    return charsets->danmarc2_checker;
}

bool bc_charsets_agree(const bc_charset *one, const bc_charset *other) {
    return one == other || (one->is_marc8 && other->is_marc8) ||
           (bc_has_codes(&one->codes) && bc_same_codes(&one->codes, &other->codes));
}
