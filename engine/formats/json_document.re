/* A lost quote or bracket upsets all counting after it. So a record also ends where the next one
 * plainly starts: at a brace before the key "leader" or "fields", which no string can hold. */
#include "formats/json_document.h"

#include "formats/textual_parsers.h"

/*!include:re2c "scanner.re" */
/*!re2c
    record_key = ["] ('leader' | 'fields') ["];
*/

static const bc_fault wrapper = {BC_STRAY_DATA, BIBCONV_SKIPPED,
                                 "the JSON around the records is not MARC-in-JSON",
                                 "it was left out, so check whether you need any of it"};

static bool opens_record(bc_scan *scan, const uint8_t *at) {
    const uint8_t *marker = at;
    /*!re2c
        "{" blank* record_key  { return true; }
        *                      { return false; }
    */
}

/* Records that open with another key, such as "id", are known by that at the start of a line. */
static bool opens_like(bc_scan *scan, const uint8_t *at, const uint8_t *first) {
    const uint8_t *key = bc_skip_blanks(scan, first + 1);
    if (*first != '{' || at[-1] != '\n') {
        return false;
    }
    at = bc_skip_blanks(scan, at + 1);
    for (size_t i = 0; i < sizeof(bc_word) && bc_byte_at(scan, at + i) == bc_byte_at(scan, key + i);
         i++) {
        if (i != 0 && bc_byte_at(scan, key + i) == '"') {
            return true;
        }
    }
    return false;
}

static bool starts_next_record(bc_scan *scan, const uint8_t *at) {
    return at > scan->at && (opens_record(scan, at) || opens_like(scan, at, scan->at));
}

static const uint8_t *find_next_record(bc_scan *scan, const uint8_t *at) {
    while ((at = bc_scan_for_byte(scan, at, '{')) < scan->end && !starts_next_record(scan, at)) {
        at++;
    }
    return at;
}

/* Returns what follows the closing quote, or a brace that starts a record. */
static const uint8_t *skip_string(bc_scan *scan, const uint8_t *at) {
    for (;;) {
        const uint8_t *start = at;
        /*!re2c
            (any \ ["\\{])* ["]  { return at; }
            (any \ ["\\{])+      { continue; }
            "\\" ["\\]           { continue; }
            *   { if (start >= scan->end || (*start == '{' && starts_next_record(scan, start))) {
                      return start;
                  }
                  continue; }
        */
    }
}

/* Returns what follows the object at scan->at, or NULL if its brackets do not match. */
static const uint8_t *skip_object(bc_scan *scan, bool *has_record_key) {
    uint64_t objects = 0; /* a bit for each open bracket, set for a brace */
    size_t depth = 0;
    const uint8_t *marker = NULL;
    for (const uint8_t *at = scan->at; at < scan->end;) {
        const uint8_t *start = at;
        /*!re2c
            record_key          { *has_record_key |= depth == 1; continue; }
            ["] (any \ ["\\{])* ["]  { continue; }
            ["]                 { at = skip_string(scan, at); continue; }
            [{[]                { if (depth == BC_MAX_DEPTH || starts_next_record(scan, start)) {
                                      return NULL;
                                  }
                                  objects = objects << 1 | (*start == '{');
                                  depth++;
                                  continue; }
            [}\]]               { if ((objects & 1) != (*start == '}')) { return NULL; }
                                  objects >>= 1;
                                  if (--depth == 0) { return at; }
                                  continue; }
            (any \ ["{}[\]])+   { continue; }
            *                   { continue; }
        */
    }
    scan->met_end = true;
    return NULL;
}

/* RS is what RFC 7464 puts before each text of a sequence. */
static const uint8_t *skip_separators(bc_scan *scan, const uint8_t *at) {
    for (uint8_t byte = 0;; at++) {
        at = bc_skip_padding(scan, at);
        byte = bc_byte_at(scan, at);
        if (byte != ',' && byte != BC_FIELD_END) {
            return at;
        }
    }
}

/* An API puts records inside objects of its own: {"total": 2, "records": [{"leader": ...}]}. Their
 * text is no record, unless it has the remains of one. */
static bool is_wrapper_text(const bc_scan *scan, const uint8_t *end, bc_position *position) {
    static const char *const keys[] = {"\"leader\"", "fields\"", "\"ind1\""};
    for (size_t i = 0; i < BC_COUNT(keys); i++) {
        if (bc_holds_text(scan->at, end, keys[i])) {
            return false;
        }
    }
    const uint8_t *last = end - 1;
    while (last > scan->at && bc_is_blank(*last)) {
        last--;
    }
    position->has_json_wrapper |=
        *scan->at == '{' && end < scan->end && (*last == ':' || *last == '[');
    return position->has_json_wrapper;
}

static bc_item measure_item(bc_scan *scan, bc_position *position) {
    const uint8_t *at = scan->at;
    if (position->is_in_oversize_record) {
        at = opens_record(scan, at) ? at : find_next_record(scan, at);
        return (bc_item){BC_ITEM_RECORD, at, NULL};
    }
    if ((at = skip_separators(scan, at)) != scan->at) {
        return (bc_item){BC_ITEM_FILLER, at, NULL};
    }
    if (*at == '[' && position->depth == BC_MAX_DEPTH) {
        return (bc_item){BC_ITEM_FAULT, find_next_record(scan, at), &bc_too_deep};
    }
    if (*at == '[' || *at == ']') {
        position->depth =
            *at == '[' ? position->depth + 1 : position->depth - (position->depth != 0);
        return (bc_item){BC_ITEM_FILLER, at + 1, NULL};
    }
    bool has_record_key = false;
    const uint8_t *end = *at == '{' ? skip_object(scan, &has_record_key) : NULL;
    if (end != NULL && has_record_key) {
        return (bc_item){BC_ITEM_RECORD, end, NULL};
    }
    end = find_next_record(scan, at);
    return is_wrapper_text(scan, end, position) ? (bc_item){BC_ITEM_FAULT, end, &wrapper}
           : *at == '{'                         ? (bc_item){BC_ITEM_RECORD, end, NULL}
                                                : (bc_item){BC_ITEM_FAULT, end, &bc_no_record};
}

bc_item bc_measure_json(bc_scan *scan, bc_position *position) {
    bc_item item = measure_item(scan, position);
    /* The closing bracket of the array may be in it. */
    position->ends_in_record =
        item.kind != BC_ITEM_FILLER && item.end == scan->end && scan->met_end;
    return item;
}

const bc_fault *bc_judge_json_end(const bc_position *position) {
    return position->depth != 0 && !position->ends_in_record ? &bc_truncated_file : NULL;
}

bool bc_sniff_json(const uint8_t *bytes, size_t size) {
    bc_scan *scan = &(bc_scan){.end = bytes + size};
    const uint8_t *at = skip_separators(scan, bytes);
    const uint8_t *marker = at;
    if (at == scan->end || (*at != '{' && *at != '[')) {
        return false;
    }
    while ((at = bc_scan_for_byte(scan, at, '"')) < scan->end) {
        /*!re2c
            colon = blank* ":" blank*;

            '"fields"' colon "[" blank* "{" blank* ["] digit{3} ["]  { return true; }
            '"leader"' colon ["] printable{20} "45"                   { return true; }
            '"leader"' colon ["] digit{5}                             { return true; }
            *                                                         { continue; }
        */
    }
    return false;
}
