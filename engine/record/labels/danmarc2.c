/* danMARC2 has no label. Its own encoding is Latin-1 with codes that start with "@", but records of
 * the same shape come in plain Latin-1 and UTF-8 too, where "@" and "_" are themselves. */
#include "record/labels/danmarc2.h"

#include "base/utf8.h"
#include "record/labels/label.h"

enum {
    CODE_START = '@'
};

static const char *type_of(const bc_record *record) {
    return bc_find_field(record, "245") != NULL ? "Bibliographic" : NULL;
}

static const bc_dialect danmarc2 = {.name = "danMARC2",
                                    .label_place = "label",
                                    .type_of = type_of,
                                    .title_tags = "245 1",
                                    .title_codes = "ach"};

bool bc_is_danmarc2(const bc_record *record) {
    if (memcmp(record->leader + BC_LEADER_ENTRY_MAP, "45  ", 4) != 0 ||
        record->family != BC_FAMILY_MARC) {
        return false;
    }
    const bc_field *id = bc_find_field(record, "001");
    size_t count = record->indicator_count;
    return id != NULL && count != 0 && id->size > count && id->text[count] == BC_DELIMITER;
}

bool bc_is_danish_code(const uint8_t *code, size_t size) {
    static const uint32_t codes[] = {U'æ', U'ø', U'å', U'Æ', U'Ø', U'Å'};
    size_t length = 1;
    bool is_utf8 = bc_utf8_judge(code, size, &length) == BC_UTF8_WHOLE;
    uint32_t letter = is_utf8 ? bc_utf8_value(code, length) : code[0]; /* or else Latin-1 */
    for (size_t i = 0; i < BC_COUNT(codes); i++) {
        if (letter == codes[i]) {
            return true;
        }
    }
    return false;
}

/* Whether the "@" at the start of `text` opens a code. That in a mail address does not. */
static bool opens_code(bibconv_converter *checker, const uint8_t *text, size_t size) {
    uint8_t output[64];
    size = bc_least(size, strlen("@0000"));
    bibconv_reset(checker);
    bibconv_result result = bibconv_convert(checker, text, size, output, sizeof output, false);
    return result.written != 0 || result.status == BIBCONV_OK;
}

/* Plain Latin-1 if the record has "@" but never as a code, or if it is ASCII with no "@": a low
 * line or circumflex is then far more likely itself than a mark. */
static bool is_plain(const bc_record *record, bc_charsets *charsets) {
    const uint8_t *end = record->original + record->original_size;
    const uint8_t *at = memchr(record->original, CODE_START, record->original_size);
    if (at == NULL) {
        return !bc_has_trait(record, BC_HAS_HIGH);
    }
    bibconv_converter *checker = bc_danmarc2_checker(charsets);
    for (; at != NULL && checker != NULL; at = memchr(at + 1, CODE_START, (size_t)(end - at - 1))) {
        if (opens_code(checker, at, (size_t)(end - at))) {
            return false;
        }
    }
    return true;
}

bool bc_read_danmarc2_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    if (!bc_is_danmarc2(record)) {
        return false;
    }
    bc_charset *usual =
        bc_find_rare_charset(charsets, is_plain(record, charsets) ? BC_LATIN_1 : BC_DANMARC2);
    label->dialect = &danmarc2;
    label->usual = usual != NULL ? usual : &charsets->utf8;
    return true;
}
