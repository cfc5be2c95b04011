/* Telling a record's format, and reading and writing its statement of its encoding. */
#include "record/record.h"

enum {
    MARC21_008_SIZE = 40,
    DATE_SIZE = 8,
    /* Positions in the coded data, and its whole size. */
    BIBLIOGRAPHIC_LABEL = 26,
    AUTHORITY_LABEL = 13,
    AUTHORITY_SIZE = 24,
    HOLDINGS_LABEL = 12,
    MAB2_LABEL = 3,
    ESCAPE = 0x1B
};

static inline bc_field *find_field(const bc_record *record, const char tag[BC_TAG_SIZE + 1]) {
    /* A tag is always followed by another byte, so one load and a mask compare it. */
    uint32_t wanted = 0;
    uint32_t mask = 0;
    memcpy(&wanted, tag, sizeof wanted);
    memcpy(&mask, "\xFF\xFF\xFF", sizeof mask);
    for (bc_field *field = record->fields, *end = field + record->field_count; field < end;
         field++) {
        uint32_t word = 0;
        memcpy(&word, field->entry, sizeof word);
        if ((word & mask) == wanted) {
            return field;
        }
    }
    return NULL;
}

static size_t subfield_end(const bc_field *field, size_t start) {
    const uint8_t *next = memchr(field->text + start, BC_DELIMITER, field->size - start);
    return next != NULL ? (size_t)(next - field->text) : field->size;
}

/* Where the text of $a starts, or 0. */
static size_t find_subfield_a(const bc_field *field) {
    for (size_t at = subfield_end(field, 0); at + 1 < field->size;
         at = subfield_end(field, at + 1)) {
        if (field->text[at + 1] == 'a') {
            return at + 2;
        }
    }
    return 0;
}

/* UNIMARC's 100$a opens with a date, or with fill where that was left out. MARC 21's is a name. */
static bool opens_with_date(const bc_field *field, size_t start) {
    if (subfield_end(field, start) - start < DATE_SIZE) {
        return false;
    }
    for (size_t i = start; i < start + DATE_SIZE; i++) {
        if (!bc_is_digit(field->text[i]) && strchr(" |-#?u", field->text[i]) == NULL) {
            return false;
        }
    }
    return true;
}

static bool find_unimarc_label(bc_record *record) {
    bc_field *field = find_field(record, "100");
    size_t start = field != NULL ? find_subfield_a(field) : 0;
    if (start == 0) {
        return false;
    }
    /* Two of three signs must agree: the date, a title in 200, and none in 245. */
    bool has_date = opens_with_date(field, start);
    bool has_200 = find_field(record, "200") != NULL;
    if (!(has_date && has_200) && !((has_date || has_200) && find_field(record, "245") == NULL)) {
        return false;
    }
    if (!has_date && subfield_end(field, start) - start < AUTHORITY_SIZE) {
        return false;
    }
    record->label_field = field;
    record->label_start = start;
    return true;
}

static bc_dialect tell_dialect(bc_record *record) {
    const uint8_t *leader = record->leader;
    const uint8_t *map = leader + BC_LEADER_ENTRY_MAP;
    bool usual_counts = memcmp(leader + BC_LEADER_INDICATORS, "22", 2) == 0;
    bool marc21_map = memcmp(map, "45", 2) == 0 && map[3] == '0';
    const bc_field *fixed = marc21_map ? find_field(record, "008") : NULL;
    if (fixed != NULL && fixed->size == MARC21_008_SIZE) {
        return BC_MARC21;
    }
    if (find_unimarc_label(record)) {
        return BC_UNIMARC;
    }
    fixed = find_field(record, "008");
    bool has_245 = find_field(record, "245") != NULL;
    if (usual_counts && !has_245 && fixed == NULL && find_field(record, "200") != NULL) {
        return BC_UNIMARC;
    }
    /* INTERMARC has MARC 21's tags, but letters in the entry map and an 008 of another size. */
    bool plain_map = map[2] == '0' || map[2] == ' ';
    bool coded = leader[BC_LEADER_CODING] == ' ' || leader[BC_LEADER_CODING] == 'a';
    if ((fixed != NULL && fixed->size == MARC21_008_SIZE) || (marc21_map && usual_counts) ||
        (plain_map && coded && has_245 && (fixed != NULL || usual_counts))) {
        return BC_MARC21;
    }
    return BC_OTHER_ISO2709;
}

/* Types x and y are used by both authorities and holdings. */
static size_t unimarc_label_position(const bc_record *record) {
    const uint8_t *data = record->label_field->text + record->label_start;
    size_t size = subfield_end(record->label_field, record->label_start) - record->label_start;
    uint8_t type = record->leader[BC_LEADER_TYPE];
    if (type < 'u' || type > 'z' ||
        (size > BIBLIOGRAPHIC_LABEL && bc_is_digit(data[BIBLIOGRAPHIC_LABEL]))) {
        return BIBLIOGRAPHIC_LABEL;
    }
    if (type != 'x' && type != 'y') {
        return type == 'z' ? AUTHORITY_LABEL : HOLDINGS_LABEL;
    }
    if (size > AUTHORITY_LABEL && bc_is_digit(data[AUTHORITY_LABEL])) {
        return bc_is_digit(data[HOLDINGS_LABEL]) ? HOLDINGS_LABEL : AUTHORITY_LABEL;
    }
    return size >= AUTHORITY_SIZE ? AUTHORITY_LABEL : HOLDINGS_LABEL;
}

/* Steps over characters of the coded data, which may have no-break spaces for blanks. Returns how
 * many were not there. */
static size_t skip_characters(const bc_record *record, size_t *at, size_t end, size_t count) {
    const uint8_t *text = record->label_field->text;
    if (!record->is_valid_utf8) {
        size_t present = count < end - *at ? count : end - *at;
        *at += present;
        return count - present;
    }
    for (; count > 0 && *at < end; count--) {
        do {
            ++*at;
        } while (*at < end && (text[*at] & 0xC0) == 0x80);
    }
    return count;
}

/* Copies the label, with blanks for what is missing. */
static void copy_label(bc_record *record, uint8_t *label, size_t size) {
    const bc_field *field = record->label_field;
    size_t end = subfield_end(field, record->label_start);
    size_t at = record->label_start;
    skip_characters(record, &at, end, record->label_position);
    record->label_origin = field->origin + at;
    for (size_t i = 0; i < size; i++) {
        label[i] = at < end && field->text[at] < 0x80 ? field->text[at] : ' ';
        skip_characters(record, &at, end, 1);
    }
}

static void read_unimarc_label(bc_record *record) {
    uint8_t label[BC_UNIMARC_LABEL_SIZE];
    record->label_position = unimarc_label_position(record);
    copy_label(record, label, sizeof label);
    bc_declaration *declaration = bc_codecs_declared(&record->codecs, label);
    record->declared = declaration->names_any ? &declaration->codec : NULL;
    record->declares_upper_half = declaration->has_upper;
    if (declaration->has_unknown) {
        bc_report(record, BC_UNKNOWN_LABEL, BIBCONV_NOTED, record->label_field,
                  record->label_origin, sizeof label);
    }
}

static void read_mab2_label(bc_record *record) {
    record->layout = (bc_layout){.indicators = 1, .code_size = 1};
    bc_field *field = find_field(record, "030");
    if (field != NULL && field->size > 0) {
        uint8_t label = 0;
        record->label_field = field;
        record->label_start = 1;
        record->label_position = MAB2_LABEL;
        copy_label(record, &label, 1);
        record->declared = label == 'u'   ? &record->codecs.utf8
                           : label == 'd' ? &record->codecs.mab2
                                          : NULL;
    }
}

void bc_read_label(bc_record *record) {
    static const char *const names[] = {[BC_MARC21] = "MARC 21",
                                        [BC_UNIMARC] = "UNIMARC",
                                        [BC_MAB2] = "MAB2",
                                        [BC_OTHER_ISO2709] = "ISO 2709"};
    record->label_field = NULL;
    record->label_origin = 0;
    record->declares_upper_half = true;
    if (record->dialect == BC_MAB2) {
        read_mab2_label(record);
    } else {
        record->dialect = tell_dialect(record);
    }
    if (record->dialect == BC_MARC21) {
        record->label_origin = BC_LEADER_CODING;
        record->declared =
            record->leader[BC_LEADER_CODING] == 'a' ? &record->codecs.utf8 : &record->codecs.marc8;
    } else if (record->dialect == BC_UNIMARC && record->label_field != NULL) {
        read_unimarc_label(record);
    }
    record->shown.format = names[record->dialect];
    record->shown.declared = record->declared != NULL ? record->declared->name.canonical : "";
}

bool bc_label_can_name_target(const bc_record *record) {
    const bc_codec *target = &record->codecs.target;
    switch (record->dialect) {
    case BC_MARC21:
        return target->is_utf8 || target->is_marc8;
    case BC_UNIMARC:
        return target->unimarc[0] != '\0';
    case BC_MAB2:
        return target->is_utf8 ||
               (bc_codecs_agree(target, &record->codecs.mab2) && !target->name.encoding.seven_bit);
    case BC_OTHER_ISO2709:
        break;
    }
    return true;
}

/* Gives the label's field a text of its own. Coded data that stops short is filled out. */
static void replace_label(bc_record *record, const char *label, size_t size, char fill) {
    bc_field *field = record->label_field;
    bc_buffer *text = &record->label_text;
    size_t end = subfield_end(field, record->label_start);
    size_t at = record->label_start;
    size_t missing = skip_characters(record, &at, end, record->label_position);
    bc_buffer_clear(text);
    bc_buffer_add(text, field->text, at);
    for (; missing > 0; missing--) {
        bc_buffer_add_byte(text, (uint8_t)fill);
    }
    for (missing = skip_characters(record, &at, end, size); missing > 0 && label[size - 1] == ' ';
         missing--) {
        size--;
    }
    bc_buffer_add(text, label, size);
    bc_buffer_add(text, field->text + at, field->size - at);
    if (!text->failed) {
        field->text = text->bytes;
        field->size = (uint32_t)text->size;
        record->is_tidy = false;
    }
}

/* "50----" is left as it is, but not "5003". */
static bool unimarc_label_is_true(bc_record *record) {
    uint8_t label[BC_UNIMARC_LABEL_SIZE];
    const char *wanted = record->codecs.target.unimarc;
    if (record->declared == NULL || !bc_codecs_agree(record->declared, &record->codecs.target)) {
        return false;
    }
    copy_label(record, label, sizeof label);
    for (size_t i = 0; i < sizeof label; i++) {
        if ((bc_is_digit(label[i]) ? label[i] : ' ') != (uint8_t)wanted[i]) {
            return false;
        }
    }
    return true;
}

void bc_write_label(bc_record *record) {
    const bc_codec *target = &record->codecs.target;
    if (record->dialect == BC_MARC21) {
        record->leader[BC_LEADER_CODING] = target->is_utf8 ? 'a' : ' ';
    } else if (record->label_field == NULL) {
        return;
    } else if (record->dialect == BC_MAB2) {
        replace_label(record, target->is_utf8 ? "u" : "d", 1, '|');
    } else if (!unimarc_label_is_true(record)) {
        replace_label(record, target->unimarc, BC_UNIMARC_LABEL_SIZE, ' ');
    }
}

static void remove_066(bc_record *record) {
    size_t kept = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (!bc_has_tag(field, "066")) {
            record->fields[kept++] = *field;
        } else if (record->codecs.target.is_utf8 && record->declared->is_utf8 &&
                   record->source->is_utf8) {
            bc_report(record, BC_STALE_066, BIBCONV_RELABELLED, field, field->origin, 0);
        }
    }
    record->field_count = kept;
    record->is_tidy = false;
}

/* Adds a $c for each set that a field calls, unless it is there already. */
static void list_sets(bc_buffer *list, const bc_field *field) {
    const uint8_t *end = field->text + field->size;
    for (const uint8_t *at = field->text; (at = memchr(at, ESCAPE, (size_t)(end - at))) != NULL;) {
        at++;
        if (end - at < 2 || (at[0] != '(' && at[0] != '$') || memcmp(at, "(B", 2) == 0) {
            continue;
        }
        const uint8_t subfield[] = {BC_DELIMITER, 'c', at[0], at[1]};
        if (memmem(list->bytes, list->size, subfield, sizeof subfield) == NULL) {
            bc_buffer_add(list, subfield, sizeof subfield);
        }
    }
}

static void add_066(bc_record *record) {
    /* Long enough to be read as an entry of any layout. */
    static const uint8_t entry[] = "066000000000000000000000000000";
    bc_buffer *list = &record->label_text;
    bc_buffer_clear(list);
    bc_buffer_add(list, "         ", record->layout.indicators);
    if (list->failed) {
        return;
    }
    size_t place = record->field_count;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (field->new_text != 0) {
            list_sets(list, field);
        }
        bool is_later =
            bc_is_digit(field->entry[0]) && memcmp(field->entry, entry, BC_TAG_SIZE) > 0;
        place = is_later && i < place ? i : place;
    }
    if (list->size > record->layout.indicators) {
        bc_field *field = record->fields + place;
        memmove(field + 1, field, (record->field_count++ - place) * sizeof *field);
        *field = (bc_field){entry, list->bytes, (uint32_t)list->size, 0, 0, 0};
    }
}

void bc_write_066(bc_record *record) {
    if (record->dialect != BC_MARC21) {
        return;
    }
    if (find_field(record, "066") != NULL) {
        remove_066(record);
    }
    if (record->codecs.target.is_marc8 && record->texts.size != 0) {
        add_066(record);
    }
}
