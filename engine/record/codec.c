#include "record/codec.h"

#include <errno.h>
#include <string.h>

#include "simd/record_scan.h"

#define UNICODE_CODE "50"

/* RUSMARC's additions to the codes of 100$a. */
static const struct code_page {
    char code[3];
    const char *names[4];
} code_pages[] = {
    {"79", {"cp866", "ibm866", "866", "csibm866"}},
    {"89", {"cp1251", "windows-1251", "ms-cyrl", "ansi-1251"}},
    {"99", {"koi8-r", "koi8", "cskoi8r", "cp878"}},
};

enum {
    CODE_PAGES = sizeof code_pages / sizeof *code_pages,
    CODE_PAGE_NAMES = sizeof code_pages->names / sizeof *code_pages->names
};

/* UNIMARC keeps ISO 646 in G0, so an encoding that does not has no label. */
static void name_sets(bc_codec *codec, const bc_encoding *encoding) {
    bool nameable = encoding->iso_2022 && bc_encoding_keeps_ascii(encoding);
    for (size_t slot = 0; nameable && slot < BC_SLOTS; slot++) {
        const char *code = encoding->slots[slot] != NULL ? encoding->slots[slot]->unimarc : "  ";
        nameable = *code != '\0';
        memcpy(codec->unimarc + 2 * slot, nameable ? code : "  ", 2);
    }
    if (!nameable) {
        codec->unimarc[0] = '\0';
    }
}

static void name_code_page(bc_codec *codec) {
    for (size_t page = 0; page < CODE_PAGES; page++) {
        for (size_t i = 0; i < CODE_PAGE_NAMES; i++) {
            if (bc_names_match(codec->name.canonical, code_pages[page].names[i])) {
                memcpy(codec->unimarc, "01      ", sizeof codec->unimarc);
                memcpy(codec->unimarc + 2, code_pages[page].code, 2);
            }
        }
    }
}

/* Fills in what follows from the name. */
static void describe(bc_codec *codec) {
    const bc_name *name = &codec->name;
    bool compiled = name->kind == BC_NAME_COMPILED;
    memset(codec->unimarc, 0, sizeof codec->unimarc);
    codec->is_utf8 = name->kind == BC_NAME_UTF8;
    codec->is_marc8 = compiled && !name->encoding.iso_2022;
    codec->shifts = compiled && name->encoding.iso_2022;
    if (codec->is_utf8) {
        memcpy(codec->unimarc, UNICODE_CODE "      ", BC_UNIMARC_LABEL_SIZE);
    } else if (compiled) {
        name_sets(codec, &name->encoding);
    } else {
        name_code_page(codec);
    }
}

static bool name_codec(bc_codecs *codecs, bc_codec *codec, const char *name) {
    errno = 0;
    bool known = bc_name_parse(&codec->name, codecs->registry, name);
    codecs->out_of_memory |= !known && errno == ENOMEM;
    if (known) {
        describe(codec);
    }
    return known;
}

/* Whether `text` comes through unchanged. Trying it serves the system's encodings as well as ours.
 */
static bool passes(bc_codecs *codecs, const char *from, const char *to, const uint8_t *text,
                   size_t size) {
    uint8_t output[512];
    bibconv_converter *converter = NULL;
    bibconv_status status = bibconv_open(&converter, from, to, NULL);
    if (status != BIBCONV_OK) {
        codecs->out_of_memory |= status == BIBCONV_NO_MEMORY;
        return false;
    }
    bibconv_result result = bibconv_convert(converter, text, size, output, sizeof output, true);
    bibconv_close(converter);
    return result.status == BIBCONV_OK && result.written == size && memcmp(output, text, size) == 0;
}

static bool keeps_ascii(bc_codecs *codecs, const bc_codec *codec) {
    if (codec->name.kind == BC_NAME_COMPILED) {
        return bc_encoding_keeps_ascii(&codec->name.encoding);
    }
    uint8_t ascii[0x80 - BC_FIELD_END];
    for (size_t i = 0; i < sizeof ascii; i++) {
        ascii[i] = (uint8_t)(BC_FIELD_END + i);
    }
    return codec->is_utf8 || passes(codecs, codec->name.canonical, "utf-8", ascii, sizeof ascii);
}

/* The leader, the directory and the separators are ASCII whatever the text is in. */
static bool can_hold_records(bc_codecs *codecs, const bc_codec *codec) {
    static const uint8_t structure[] = {BC_RECORD_END, BC_FIELD_END, BC_DELIMITER, '0', 'a'};
    if (codec->name.kind == BC_NAME_SYSTEM) {
        return passes(codecs, "utf-8", codec->name.canonical, structure, sizeof structure);
    }
    return codec->name.kind != BC_NAME_WIDE;
}

bibconv_status bc_codec_ready(bc_codecs *codecs, bc_codec *codec) {
    if (codec->converter != NULL) {
        return BIBCONV_OK;
    }
    codec->keeps_ascii = codecs->target.keeps_ascii && keeps_ascii(codecs, codec);
    return bibconv_open_with(&codec->converter, codecs->registry, codec->name.canonical,
                             codecs->target.name.canonical, &codecs->options);
}

/* MAB2's set has the same positions as UNIMARC's usual one, so either label is true of both. */
static void adopt_usual_label(const bc_codecs *codecs, bc_codec *codec) {
    if (strcmp(codec->name.canonical, codecs->mab2.name.canonical) == 0) {
        memcpy(codec->unimarc, codecs->unimarc_default.unimarc, sizeof codec->unimarc);
    }
}

static bibconv_status open_codecs(bc_codecs *codecs, const char *from, const char *to,
                                  const bibconv_options *options) {
    codecs->options = *options;
    codecs->has_given = from != NULL;
    if (from != NULL && !name_codec(codecs, &codecs->given, from)) {
        return BIBCONV_UNKNOWN_SOURCE;
    }
    if (!name_codec(codecs, &codecs->target, to)) {
        return BIBCONV_UNKNOWN_TARGET;
    }
    if (!can_hold_records(codecs, &codecs->target) ||
        (from != NULL && !can_hold_records(codecs, &codecs->given))) {
        return BIBCONV_BAD_OPTION;
    }
    if (!name_codec(codecs, &codecs->utf8, "utf-8") ||
        !name_codec(codecs, &codecs->marc8, "marc-8") ||
        !name_codec(codecs, &codecs->unimarc_default, "iso-5426") ||
        !name_codec(codecs, &codecs->mab2, "mab2")) {
        return BIBCONV_UNKNOWN_SOURCE;
    }
    adopt_usual_label(codecs, &codecs->mab2);
    adopt_usual_label(codecs, &codecs->given);
    adopt_usual_label(codecs, &codecs->target);
    codecs->target.keeps_ascii = keeps_ascii(codecs, &codecs->target);
    if (codecs->target.name.translit) {
        codecs->options.on_error = BIBCONV_TRANSLIT;
    } else if (codecs->target.name.ignore) {
        codecs->options.on_error = BIBCONV_SKIP;
    }
    /* Opening one now shows whether the options suit the target. */
    return bc_codec_ready(codecs, from != NULL ? &codecs->given : &codecs->marc8);
}

bibconv_status bc_codecs_open(bc_codecs *codecs, const char *from, const char *to,
                              const bibconv_options *options) {
    bibconv_status status = open_codecs(codecs, from, to, options);
    return codecs->out_of_memory ? BIBCONV_NO_MEMORY : status;
}

void bc_codecs_close(bc_codecs *codecs) {
    bibconv_close(codecs->given.converter);
    bibconv_close(codecs->utf8.converter);
    bibconv_close(codecs->marc8.converter);
    bibconv_close(codecs->unimarc_default.converter);
    bibconv_close(codecs->mab2.converter);
    for (size_t i = 0; i < BC_DECLARED_CODECS; i++) {
        bibconv_close(codecs->declared[i].codec.converter);
    }
}

static const bc_set *set_with_code(const uint8_t *code) {
    for (const bc_set *const *set = bc_sets; *set != NULL; set++) {
        if ((*set)->unimarc[0] != '\0' && memcmp((*set)->unimarc, code, 2) == 0) {
            return *set;
        }
    }
    return NULL;
}

/* Unicode and the code pages are whole encodings, in whichever slot they are written. */
static const char *whole_encoding(const uint8_t *label) {
    for (size_t at = 0; at < BC_UNIMARC_LABEL_SIZE; at += 2) {
        if (memcmp(label + at, UNICODE_CODE, 2) == 0) {
            return "utf-8";
        }
        for (size_t page = 0; page < CODE_PAGES; page++) {
            if (memcmp(label + at, code_pages[page].code, 2) == 0) {
                return code_pages[page].names[0];
            }
        }
    }
    return NULL;
}

static bool is_code(const uint8_t *code) {
    return code[0] >= '0' && code[0] <= '9' && code[1] >= '0' && code[1] <= '9';
}

/* G0 is always ISO 646. A label that starts with another set has left it out. */
static void declare_sets(bc_declaration *declaration, const bc_encoding *usual) {
    const bc_set *slots[BC_SLOTS] = {usual->slots[0]};
    const uint8_t *label = declaration->label;
    size_t slot = is_code(label) && memcmp(label, slots[0]->unimarc, 2) != 0 ? 1 : 0;
    for (size_t at = 0; at < BC_UNIMARC_LABEL_SIZE && slot < BC_SLOTS; at += 2, slot++) {
        if (!is_code(label + at)) {
            continue;
        }
        declaration->names_any = true;
        declaration->has_upper |= slot == 1;
        bool is_basic = memcmp(label + at, slots[0]->unimarc, 2) == 0;
        slots[slot] = is_basic ? slots[0] : set_with_code(label + at);
        declaration->has_unknown |= slots[slot] == NULL;
    }
    if (!bc_name_of_sets(&declaration->codec.name, NULL, slots, false)) {
        declaration->has_unknown = true;
        bc_name_of_sets(&declaration->codec.name, NULL, usual->slots, false);
    }
    describe(&declaration->codec);
}

bc_declaration *bc_codecs_declared(bc_codecs *codecs, const uint8_t label[BC_UNIMARC_LABEL_SIZE]) {
    for (size_t i = 0; i < codecs->declared_count && i < BC_DECLARED_CODECS; i++) {
        if (memcmp(codecs->declared[i].label, label, BC_UNIMARC_LABEL_SIZE) == 0) {
            return &codecs->declared[i];
        }
    }
    bc_declaration *declaration = &codecs->declared[codecs->declared_count++ % BC_DECLARED_CODECS];
    bibconv_close(declaration->codec.converter);
    memset(declaration, 0, sizeof *declaration);
    memcpy(declaration->label, label, BC_UNIMARC_LABEL_SIZE);
    const char *whole = whole_encoding(label);
    if (whole != NULL && name_codec(codecs, &declaration->codec, whole)) {
        declaration->names_any = declaration->has_upper = true;
    } else {
        declare_sets(declaration, &codecs->unimarc_default.name.encoding);
    }
    if (codecs->out_of_memory) {
        declaration->label[0] = 0xFF; /* which no label has, so the next record asks again */
    }
    return declaration;
}

bool bc_codecs_agree(const bc_codec *one, const bc_codec *other) {
    return one == other || (one->is_marc8 && other->is_marc8) ||
           (one->unimarc[0] != '\0' && strcmp(one->unimarc, other->unimarc) == 0);
}
