/* A record of MARC-in-JSON. The keys of an object may come in any order:
 *
 *     {"leader": "...", "fields": [{"001": "x"},
 *                                  {"245": {"ind1": "1", "ind2": "0", "subfields": [{"a": "T"}]}}]}
 *
 * json_document.re finds where it starts and ends. After a refusal, each function does nothing. */
#include <strings.h>

#include "base/utf8.h"
#include "formats/json_document.h"
#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */

static const bc_fault not_json = {BC_BAD_SYNTAX, BIBCONV_REJECTED, "the record is not valid JSON",
                                  "correct it there, and convert it again"};
static const bc_fault wrong_type = {BC_NOT_A_RECORD, BIBCONV_REJECTED,
                                    "the JSON does not have the shape of MARC-in-JSON",
                                    "ask its source for that, or for MARCXML"};
static const bc_fault raw_control = {BC_BAD_SYNTAX, BIBCONV_REPAIRED,
                                     "the JSON has a control character that is not escaped",
                                     "it was kept"};
static const bc_fault bad_escape = {BC_BAD_SYNTAX, BIBCONV_NOTED,
                                    "the JSON has a backslash that starts no escape",
                                    "it was kept as text"};
static const bc_fault lone_surrogate = {BC_BAD_SYNTAX, BIBCONV_REPLACED,
                                        "an escape stands for half a character",
                                        "check which letter belongs there"};
static const bc_fault other_key = {BC_STRAY_DATA, BIBCONV_SKIPPED,
                                   "a key that MARC-in-JSON does not have", "it was left out"};

typedef struct json_record {
    bc_builder *builder;
    bc_scan scan; /* `at` moves */
    bool is_in_control_field; /* where a delimiter is only a control, as in ISO 2709 */
} json_record;

static void refuse(json_record *json, const bc_fault *fault) {
    bool is_cut = json->scan.at >= json->scan.end;
    bc_refuse(json->builder, is_cut ? &bc_truncated_record : fault, json->scan.at);
    json->scan.at = json->scan.end;
}

/* The next byte that is not blank, which is not taken. */
static uint8_t peek(json_record *json) {
    json->scan.at = bc_skip_blanks(&json->scan, json->scan.at);
    return bc_byte_at(&json->scan, json->scan.at);
}

static bool accept(json_record *json, uint8_t byte) {
    bool is_next = peek(json) == byte;
    json->scan.at += is_next;
    return is_next;
}

static bool expect(json_record *json, uint8_t byte, const bc_fault *otherwise) {
    bool is_next = accept(json, byte);
    if (!is_next) {
        refuse(json, otherwise);
    }
    return is_next;
}

/* These two run through the members of an object or an array:
 * for (bool more = enter(json, '[', ']'); more; more = go_on(json, ']')) */

static bool enter(json_record *json, uint8_t opener, uint8_t closer) {
    return expect(json, opener, &wrong_type) && !accept(json, closer);
}

static bool go_on(json_record *json, uint8_t closer) {
    return json->builder->refusal == NULL &&
           (accept(json, ',') || (expect(json, closer, &not_json) && false));
}

/* ---- Values ---- */

static const uint8_t *add_escape(json_record *json, const uint8_t *start) {
    static const char escaped[] = {['"'] = '"', ['\\'] = '\\', ['/'] = '/',  ['b'] = '\b',
                                   ['f'] = '\f', ['n'] = '\n',  ['r'] = '\r', ['t'] = '\t'};
    bc_scan *scan = &json->scan;
    const uint8_t *at = start;
    const uint8_t *marker = at;
    uint32_t code_point = 0;
    /*!re2c
        "\\" ["\\/bfnrt]  { code_point = (uint8_t)escaped[start[1]]; goto found; }
        "\\u" [dD] [89abAB] hex{2} "\\u" [dD] [c-fC-F] hex{2}  {
            code_point = bc_join_surrogates(bc_value_of_digits(start + 2, start + 6, 16),
                                            bc_value_of_digits(start + 8, at, 16));
            goto found; }
        "\\u" [dD] [89a-fA-F] hex{2}  {
            bc_note_fault(json->builder, &lone_surrogate, start);
            code_point = BC_REPLACEMENT_CHARACTER;
            goto found; }
        "\\u" hex{4}  { code_point = bc_value_of_digits(start + 2, at, 16); goto found; }
        *             { bc_note_fault(json->builder, &bad_escape, start); code_point = '\\';
                        goto found; }
    */
found:
    if (code_point == BC_DELIMITER && json->is_in_control_field) {
        bc_buffer_add_byte(json->builder->text, BC_DELIMITER);
    } else {
        bc_add_code_point(json->builder, code_point, start);
    }
    return at;
}

/* After the opening quote. */
static void add_string(json_record *json) {
    static const bc_stops stops = {' ', {'"', '\\'}};
    const uint8_t *at = json->scan.at;
    const uint8_t *end = json->scan.end;
    while ((at = bc_add_until(json->builder, at, end, &stops)) < end && *at != '"') {
        if (*at == '\\') {
            at = add_escape(json, at);
            continue;
        }
        if (*at < BC_RECORD_END) {
            bc_note_fault(json->builder, &raw_control, at);
        }
        bc_add_control(json->builder, *at, at);
        at++;
    }
    json->scan.at = at;
    expect(json, '"', &not_json);
}

/* Adds a string, or a number or word as it is written. Null is empty. */
static void add_scalar(json_record *json) {
    if (accept(json, '"')) {
        add_string(json);
        return;
    }
    bc_scan *scan = &json->scan;
    const uint8_t *at = scan->at;
    const uint8_t *marker = at;
    /*!re2c
        "null"  { scan->at = at; return; }
        "true" | "false" | "-"? digit+ ("." digit+)? ([eE] [+-]? digit+)?  {
            bc_add_plain_text(json->builder, scan->at, at);
            scan->at = at;
            return; }
        [{[]    { refuse(json, &wrong_type); return; }
        *       { refuse(json, &not_json); return; }
    */
}

static bc_word read_word(json_record *json) {
    if (peek(json) == '"') {
        bc_word word = {0};
        const uint8_t *at = json->scan.at + 1;
        for (uint8_t byte = 0; bc_is_printable(byte = bc_byte_at(&json->scan, at++)) &&
                               byte != '\\' && word.size < sizeof word.bytes;) {
            if (byte == '"') {
                json->scan.at = at;
                return word;
            }
            word.bytes[word.size++] = byte;
        }
    }
    size_t start = json->builder->text->size;
    add_scalar(json);
    return bc_take_word(json->builder, start);
}

static bc_word read_key(json_record *json) {
    if (peek(json) != '"') {
        refuse(json, &not_json);
    }
    bc_word key = read_word(json);
    expect(json, ':', &not_json);
    return key;
}

static bool is_key(const bc_word *key, const char *name) {
    return key->size == strlen(name) && strncasecmp((const char *)key->bytes, name, key->size) == 0;
}

/* Passes over any value, with a loop in place of recursion. */
static void skip_value(json_record *json) {
    size_t depth = 0;
    do {
        uint8_t byte = peek(json);
        if (byte == '{' || byte == '[') {
            if (++depth > BC_MAX_DEPTH / 2) {
                refuse(json, &bc_too_deep);
                return;
            }
            json->scan.at++;
        } else if (depth != 0 && (byte == '}' || byte == ']' || byte == ',' || byte == ':')) {
            depth -= byte == '}' || byte == ']';
            json->scan.at++;
        } else {
            read_word(json);
        }
    } while (depth != 0 && json->builder->refusal == NULL);
}

static void skip_other_key(json_record *json, const uint8_t *key) {
    bc_note_fault(json->builder, &other_key, key);
    skip_value(json);
}

/* ---- Fields ---- */

static void read_subfields(json_record *json) {
    for (bool more = enter(json, '[', ']'); more; more = go_on(json, ']')) {
        for (bool has_key = enter(json, '{', '}'); has_key; has_key = go_on(json, '}')) {
            const uint8_t *start = json->scan.at;
            const bc_word code = read_key(json);
            bc_open_subfield(json->builder, &code, start);
            add_scalar(json);
        }
    }
}

static void read_data_field(json_record *json) {
    bc_add_indicators(json->builder);
    for (bool more = enter(json, '{', '}'); more; more = go_on(json, '}')) {
        peek(json);
        const uint8_t *start = json->scan.at;
        const bc_word key = read_key(json);
        if (is_key(&key, "subfields")) {
            read_subfields(json);
        } else if (key.size == 4 && strncasecmp((const char *)key.bytes, "ind", 3) == 0 &&
                   key.bytes[3] >= '1' && key.bytes[3] <= '9') {
            const bc_word indicator = read_word(json);
            bc_set_indicator(json->builder, (size_t)(key.bytes[3] - '1'), &indicator, start);
        } else {
            skip_other_key(json, start);
        }
    }
}

static void read_field(json_record *json, bool is_first_key) {
    peek(json);
    const uint8_t *start = json->scan.at;
    const bc_word tag = read_key(json);
    if (is_key(&tag, "subfields")) {
        refuse(json, &wrong_type); /* another dialect */
        return;
    }
    bc_open_built_field(json->builder, &tag, start);
    if (peek(json) == '{') {
        read_data_field(json);
    } else {
        bc_open_control_value(json->builder);
        json->is_in_control_field = memcmp(tag.bytes, "00", 2) == 0;
        add_scalar(json);
        json->is_in_control_field = false;
    }
    bc_close_built_field(json->builder);
    /* "tag" can be a tag, but among other keys it is that of another dialect. */
    if (bc_word_is(&tag, "tag") && (!is_first_key || peek(json) == ',')) {
        bc_refuse(json->builder, &wrong_type, start);
    }
}

static void read_member(json_record *json) {
    peek(json);
    const uint8_t *start = json->scan.at;
    const bc_word key = read_key(json);
    if (is_key(&key, "leader")) {
        size_t kept = json->builder->text->size;
        const uint8_t *value = json->scan.at + (peek(json) == '"');
        add_scalar(json);
        bc_take_leader(json->builder, kept, value);
    } else if (is_key(&key, "fields")) {
        for (bool more = enter(json, '[', ']'); more; more = go_on(json, ']')) {
            bool is_first_key = true;
            for (bool has_key = enter(json, '{', '}'); has_key; has_key = go_on(json, '}')) {
                read_field(json, is_first_key);
                is_first_key = false;
            }
        }
    } else if (is_key(&key, "controlfield") || is_key(&key, "datafield") ||
               is_key(&key, "controlfields") || is_key(&key, "datafields")) {
        refuse(json, &wrong_type); /* another dialect */
    } else {
        skip_other_key(json, start);
    }
}

static void parse(bc_builder *builder, bc_scan *scan) {
    json_record json = {builder, *scan, false};
    builder->record->stated_encoding = "utf-8";
    for (bool more = enter(&json, '{', '}'); more; more = go_on(&json, '}')) {
        read_member(&json);
    }
    if (peek(&json) != '\0' && (builder->has_leader || builder->field_count != 0)) {
        refuse(&json, &not_json);
    }
}

const bc_textual_parser bc_json_parser = {bc_measure_json, parse, bc_judge_json_end};
