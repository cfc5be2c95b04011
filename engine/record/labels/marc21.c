/* MARC 21's label is leader/09: "a" for Unicode, and a blank for MARC-8. A MARC-8 record also lists
 * in field 066 the sets that it starts with ($a and $b) and those that its escapes call ($c). */
#include "record/labels/label.h"

enum {
    UNICODE = 'a',
    MARC8 = ' ',
    SIZE_OF_008 = 40,
    SIZE_OF_HOLDINGS_008 = 32
};

static bool can_declare_target(const bc_charsets *charsets) {
    return charsets->target.is_utf8 || charsets->target.is_marc8;
}

static void write_label(const bc_label *label, bc_record *record, const bc_charset *target,
                        bc_buffer *store) {
    (void)label;
    (void)store;
    record->leader[BC_LEADER_CODING] = target->is_utf8 ? UNICODE : MARC8;
}

static void remove_066(bc_record *record, bool is_stale) {
    size_t kept = 0;
    for (size_t i = 0; i < record->field_count; i++) {
        const bc_field *field = &record->fields[i];
        if (!bc_has_tag(field, "066")) {
            record->fields[kept++] = *field;
        } else if (is_stale) {
            bc_report(record, BC_STALE_066, BIBCONV_RELABELLED, field, field->origin, 0);
        }
    }
    record->field_count = kept;
    record->is_as_read = false;
}

/* Adds a subfield for each set that a field calls, unless it is there already: ESC ( N gives $c(N,
 * and ESC $ 1 gives $c$1. ESC ( B only returns to ASCII. */
static void list_sets(bc_buffer *list, const bc_field *field) {
    const uint8_t *end = field->text + field->size;
    for (const uint8_t *at = field->text;
         (at = memchr(at, BC_ESCAPE, (size_t)(end - at))) != NULL;) {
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

static bool belongs_before_066(const bc_field *field) {
    return !bc_is_digit(field->tag[0]) || memcmp(field->tag, "066", BC_TAG_SIZE) < 0;
}

static void add_066(bc_record *record, bc_buffer *list) {
    bc_buffer_add(list, "         ", record->indicator_count);
    for (size_t i = 0; i < record->field_count && !list->failed; i++) {
        const bc_field *field = &record->fields[i];
        if (field->text != record->original + field->origin) { /* only a converter writes escapes */
            list_sets(list, field);
        }
    }
    if (list->size <= record->indicator_count) {
        return;
    }
    size_t place = 0;
    while (place < record->field_count && belongs_before_066(&record->fields[place])) {
        place++;
    }
    bc_field *field = record->fields + place;
    memmove(field + 1, field, (record->field_count++ - place) * sizeof *field);
    *field = (bc_field){(const uint8_t *)"066", list->bytes, (uint32_t)list->size, 0};
}

static void finish_label(const bc_label *label, bc_record *record, const bc_charset *source,
                         const bc_charset *target, bc_buffer *store) {
    if (label->has_066) {
        remove_066(record, label->declared->is_utf8 && source->is_utf8 && target->is_utf8);
    }
    if (target->is_marc8 && !record->is_as_read) {
        add_066(record, store);
    }
}

static const char *type_of(const bc_record *record) {
    switch (record->leader[BC_LEADER_TYPE]) {
    case 'q':
        return "Community";
    case 'w':
        return "Classification";
    case 'u':
    case 'v':
    case 'x':
    case 'y':
        return "Holdings";
    case 'z':
        return "Authority";
    default:
        return "Bibliographic";
    }
}

static const bc_dialect marc21 = {"MARC 21",   "leader/09",  can_declare_target,
                                  write_label, finish_label, type_of,
                                  "245 1",     "abnp"};

/* The set that an escape without its ESC calls, such as "(N" or "$)1". NULL if there is none. */
static const bc_set *set_called_by(const bc_encoding *marc8, const uint8_t *text, size_t size) {
    uint8_t escape[BC_CALL_SIZE] = {BC_ESCAPE};
    if (size >= sizeof escape || marc8->escapes == NULL) {
        return NULL;
    }
    memcpy(escape + 1, text, size);
    bc_escape found = marc8->escapes->scanners.escape(marc8->escapes, escape, size + 1);
    return found.kind == BC_ESCAPE_DESIGNATES && found.size == size + 1 ? found.set : NULL;
}

/* A set that is not known leaves the usual one in its slot. */
static bc_charset *read_first_sets(bc_record *record, const bc_field *field,
                                   bc_charsets *charsets) {
    const bc_encoding *marc8 = &charsets->marc8.name.encoding;
    const bc_set *sets[] = {marc8->slots[0], marc8->slots[1]};
    for (size_t at = bc_next_delimiter(field, 0), next = 0; at < field->size; at = next) {
        next = bc_next_delimiter(field, at + 1);
        size_t start = at + 2;
        size_t end = next;
        while (start < end && field->text[start] == ' ') {
            start++;
        }
        while (start < end && field->text[end - 1] == ' ') {
            end--;
        }
        if (start >= end || (field->text[at + 1] != 'a' && field->text[at + 1] != 'b')) {
            continue;
        }
        const bc_set *set = set_called_by(marc8, field->text + start, end - start);
        if (set != NULL) {
            sets[field->text[at + 1] - 'a'] = set;
        } else {
            bc_report(record, BC_UNKNOWN_LABEL, BIBCONV_NOTED, field, field->origin + start,
                      end - start)
                ->subject = "field 066";
        }
    }
    return bc_find_marc8_variant(charsets, sets[0], sets[1]);
}

static void read_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    const bc_field *sets = bc_find_field(record, "066");
    label->dialect = &marc21;
    label->usual = &charsets->marc8;
    label->is_present = true;
    label->origin = BC_LEADER_CODING;
    label->has_066 = sets != NULL;
    if (record->leader[BC_LEADER_CODING] == UNICODE) {
        label->declared = &charsets->utf8;
    } else {
        label->declared = sets != NULL ? read_first_sets(record, sets, charsets) : &charsets->marc8;
    }
}

/* "4500", but for the third byte, in which some systems have a letter. UNIMARC's is "450 ". */
static bool has_own_entry_map(const bc_record *record) {
    const uint8_t *map = record->leader + BC_LEADER_ENTRY_MAP;
    return memcmp(map, "45", 2) == 0 && map[3] == '0';
}

static bool is_own_008(const bc_field *field) {
    return field != NULL && field->size == SIZE_OF_008;
}

/* Holdings have no 245, and an 008 of their own. */
static bool is_holdings(const bc_record *record, const bc_field *fixed) {
    uint8_t type = record->leader[BC_LEADER_TYPE];
    return fixed != NULL && fixed->size == SIZE_OF_HOLDINGS_008 && type >= 'u' && type <= 'y';
}

bool bc_read_certain_marc21_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    bool is_certain = has_own_entry_map(record) && is_own_008(bc_find_field(record, "008"));
    if (is_certain) {
        read_label(label, record, charsets);
    }
    return is_certain;
}

bool bc_read_likely_marc21_label(bc_label *label, bc_record *record, bc_charsets *charsets) {
    const uint8_t *leader = record->leader;
    const bc_field *fixed = bc_find_field(record, "008");
    bool usual_counts = memcmp(leader + BC_LEADER_INDICATORS, "22", 2) == 0;
    /* INTERMARC has MARC 21's tags, but letters in the entry map and an 008 of another size. */
    uint8_t extra = leader[BC_LEADER_ENTRY_MAP + 2];
    bool plain_map = extra == '0' || extra == ' ';
    bool is_coded = leader[BC_LEADER_CODING] == MARC8 || leader[BC_LEADER_CODING] == UNICODE;
    bool is_likely = is_own_008(fixed) || is_holdings(record, fixed) ||
                     (has_own_entry_map(record) && usual_counts) ||
                     (plain_map && is_coded && (fixed != NULL || usual_counts) &&
                      bc_find_field(record, "245") != NULL);
    if (is_likely) {
        read_label(label, record, charsets);
    }
    return is_likely;
}
