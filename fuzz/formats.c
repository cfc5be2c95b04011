#include "formats.h"

#include <ctype.h>
#include <string.h>

#include "trial.h"

enum {
    LEADER = 24,
    RECORD_END = 0x1D,
    FIELD_END = 0x1E,
    DEEPEST = 8
};

static size_t number_at(blob record, size_t at, size_t digits) {
    size_t value = 0;
    for (size_t i = at; i < at + digits; i++) {
        REQUIRE(i < record.size && isdigit(record.data[i]), "a number in a record is digits");
        value = 10 * value + (size_t)(record.data[i] - '0');
    }
    return value;
}

static size_t count_of(blob text, uint8_t byte) {
    size_t count = 0;
    for (size_t i = 0; i < text.size; i++) {
        count += text.data[i] == byte;
    }
    return count;
}

void require_iso2709(blob record) {
    REQUIRE(number_at(record, 0, 5) == record.size, "the leader has the record's length");
    REQUIRE(record.data[record.size - 1] == RECORD_END && count_of(record, RECORD_END) == 1,
            "a record has one terminator, at its end");
    size_t base = number_at(record, 12, 5);
    REQUIRE(base > LEADER && base < record.size && record.data[base - 1] == FIELD_END,
            "the base address is just past the directory");
    size_t length_digits = number_at(record, 20, 1);
    size_t start_digits = number_at(record, 21, 1);
    size_t entry = 3 + length_digits + start_digits;
    /* Many records have a blank, or anything, for the size of an entry's last part. */
    size_t extra = isdigit(record.data[22]) ? number_at(record, 22, 1) : 0;
    size_t fields = count_of(record, FIELD_END) - 1;
    REQUIRE(base - 1 - LEADER == fields * (entry + extra), "the directory has an entry a field");
    size_t covered = 0;
    for (size_t at = LEADER; at < base - 1; at += entry + extra) {
        size_t length = number_at(record, at + 3, length_digits);
        size_t start = base + number_at(record, at + 3 + length_digits, start_digits);
        REQUIRE(
            length != 0 && start + length < record.size && record.data[start - 1] == FIELD_END &&
                memchr(record.data + start, FIELD_END, length) == record.data + start + length - 1,
            "a directory entry spans one field");
        covered += length;
    }
    REQUIRE(base + covered + 1 == record.size, "the fields fill the record");
}

void require_mab2(blob record) {
    while (record.size != 0 && isspace(record.data[record.size - 1])) {
        record.size--;
    }
    REQUIRE(record.size > LEADER && record.data[record.size - 1] == RECORD_END &&
                count_of(record, RECORD_END) == 1,
            "a record has one terminator, at its end");
    REQUIRE(number_at(record, 0, 5) == record.size, "the label has the record's length");
}

void require_printable(blob text, const char *allowed) {
    REQUIRE(is_utf8(text), "text for people is well-formed UTF-8");
    for (size_t i = 0; i < text.size; i++) {
        uint8_t byte = text.data[i];
        REQUIRE(byte >= ' ' || (byte != 0 && strchr(allowed, byte) != NULL),
                "a record's control characters are not passed on");
    }
}

static bool has_at(blob text, size_t at, const char *word) {
    return text.size - at >= strlen(word) && memcmp(text.data + at, word, strlen(word)) == 0;
}

/* Returns the place of the closing quotation mark. */
static size_t json_string(blob text, size_t at) {
    for (at++; at + 1 < text.size && text.data[at] != '"'; at++) {
        if (text.data[at] == '\\') {
            REQUIRE(strchr("\"\\/bfnrtu", text.data[++at]) != NULL, "a JSON escape is known");
            for (size_t i = 1; text.data[at] == 'u' && i <= 4; i++) {
                REQUIRE(at + i < text.size && isxdigit(text.data[at + i]), "\\u has four digits");
            }
        }
    }
    REQUIRE(at < text.size && text.data[at] == '"', "a JSON string ends");
    return at;
}

void require_json_line(blob record) {
    REQUIRE(record.data[record.size - 1] == '\n', "a JSON record ends its line");
    record.size--;
    require_printable(record, "");
    uint8_t closers[DEEPEST];
    size_t depth = 0;
    uint8_t last = ',';
    for (size_t at = 0; at < record.size; at++) {
        uint8_t byte = record.data[at];
        bool wants_value = strchr("{[,:", last) != NULL;
        if (byte == '"' || byte == '{' || byte == '[') {
            REQUIRE(wants_value && depth < DEEPEST, "a JSON value is where one belongs");
            closers[depth] = byte == '{' ? '}' : ']';
            depth += byte != '"';
            at = byte == '"' ? json_string(record, at) : at;
        } else if (byte == '}' || byte == ']') {
            REQUIRE(last != ',' && last != ':' && depth != 0 && closers[--depth] == byte,
                    "JSON brackets match");
        } else {
            REQUIRE(byte == ' ' || ((byte == ',' || byte == ':') && !wants_value),
                    "record text stays within JSON strings");
        }
        last = byte == ' ' ? last : byte;
    }
    REQUIRE(depth == 0, "JSON brackets match");
}

static void require_xml_characters(blob record) {
    require_printable(record, "\t\n");
    for (size_t at = 0; at < record.size; at++) {
        REQUIRE(!has_at(record, at, "\xEF\xBF\xBE") && !has_at(record, at, "\xEF\xBF\xBF") &&
                    !has_at(record, at, "]]>"),
                "XML holds only what it may");
        static const char *const references[] = {"&amp;",  "&lt;",  "&gt;",  "&quot;",
                                                 "&apos;", "&#9;",  "&#10;", "&#13;",
                                                 "&#x9;",  "&#xA;", "&#xD;"};
        bool is_known = record.data[at] != '&';
        for (size_t i = 0; !is_known && i < sizeof references / sizeof *references; i++) {
            is_known = has_at(record, at, references[i]);
        }
        REQUIRE(is_known, "an ampersand in XML begins a reference");
    }
}

void require_xml(blob record) {
    require_xml_characters(record);
    size_t depth = 0;
    bool in_tag = false;
    bool in_value = false;
    for (size_t at = 0; at < record.size; at++) {
        uint8_t byte = record.data[at];
        if (!in_tag && has_at(record, at, "<?")) {
            while (!has_at(record, ++at, "?>")) {
                REQUIRE(at < record.size && record.data[at] != '<', "an XML instruction ends");
            }
        } else if (byte == '<') {
            bool closes = has_at(record, at, "</");
            REQUIRE(!in_tag && (depth != 0 || !closes) && depth < 4, "XML elements nest");
            depth = closes ? depth - 1 : depth + 1;
            in_tag = true;
        } else if (in_tag && byte == '"') {
            REQUIRE(in_value || record.data[at - 1] == '=', "record text stays within attributes");
            in_value = !in_value;
        } else if (in_tag && !in_value && byte == '>') {
            depth -= record.data[at - 1] == '/';
            in_tag = false;
        }
    }
    REQUIRE(depth == 0 && !in_tag, "XML elements are closed");
}

static void require_mrk_name(blob record, size_t at) {
    static const char *const names[] = {"{dollar}", "{bsol}", "{lcub}", "{rcub}",
                                        "{esc}",    "{0A}",   "{0D}",   "{1F}"};
    bool is_known = false;
    for (size_t i = 0; !is_known && i < sizeof names / sizeof *names; i++) {
        is_known = has_at(record, at, names[i]);
    }
    REQUIRE(is_known, "a brace in .mrk begins a name that a file of UTF-8 can have");
}

void require_mrk(blob record) {
    const size_t opening = strlen("=245  ");
    REQUIRE(is_utf8(record), ".mrk is well-formed UTF-8");
    size_t at = 0;
    do {
        REQUIRE(record.size - at > opening && record.data[at] == '=' &&
                    has_at(record, at + 4, "  "),
                "a line of .mrk opens with a tag");
        REQUIRE((at == 0) == has_at(record, at, "=LDR") && !has_at(record, at, "=000"),
                "only the first line of a record is a leader");
        for (at += opening; !has_at(record, at, "\r\n"); at++) {
            REQUIRE(at < record.size, "a line of .mrk ends");
            uint8_t byte = record.data[at];
            REQUIRE(byte != '\r' && byte != '\n' && (byte < RECORD_END || byte >= ' '),
                    "no line end or separator is inside a line of .mrk");
            if (byte == '{') {
                require_mrk_name(record, at);
            }
        }
        at += 2;
    } while (!has_at(record, at, "\r\n"));
    REQUIRE(at + 2 == record.size, "an empty line ends a record of .mrk");
}
