#include "formats/xml_schema.h"

#include "base/ascii.h"

enum {
    LAST_ASCII = 0x7F,
    LAST_LATIN_1 = 0xFF,
    ENTRY_MAP_DIGITS = 3
};

static bool is_alphanumeric(uint8_t byte) {
    return bc_is_digit(byte) || bc_is_ascii_letter((char)byte);
}

void bc_make_xml_leader(bc_xml_schema schema, const bc_record *record,
                        uint8_t leader[BC_LEADER_SIZE]) {
    memcpy(leader, record->leader, BC_LEADER_SIZE);
    if (schema == BC_MARCXCHANGE) {
        for (size_t at = BC_LEADER_ENTRY_MAP; at < BC_LEADER_ENTRY_MAP + ENTRY_MAP_DIGITS; at++) {
            leader[at] = leader[at] == ' ' ? '0' : leader[at];
        }
    }
}

void bc_restore_leader_blank(uint8_t leader[BC_LEADER_SIZE], size_t at) {
    if (at >= BC_LEADER_ENTRY_MAP && at < BC_LEADER_ENTRY_MAP + ENTRY_MAP_DIGITS &&
        leader[at] == '0') {
        leader[at] = ' ';
    }
}

BC_INLINE bool fits_place(char place, uint8_t byte) {
    switch (place) {
    case 'D':
        return bc_is_digit(byte);
    case 'd':
        return bc_is_digit(byte) || byte == ' ';
    case 'A':
        return is_alphanumeric(byte);
    case 'a':
        return is_alphanumeric(byte) || byte == ' ';
    case '.':
        return byte <= LAST_ASCII;
    default:
        return byte == (uint8_t)place || byte == ' ';
    }
}

const char *bc_judge_xml_leader(bc_xml_schema schema, const bc_record *record, size_t *at) {
    /* D is a digit, A a digit or letter, and a dot any ASCII. The rest may also be a blank. */
    static const char *const patterns[] = {
        [BC_MARCXML] = "dddddaAaaa22dddddaaa4500", [BC_MARCXCHANGE] = "DDDDD.....DDDDDDD...DDD."};
    uint8_t leader[BC_LEADER_SIZE];
    bc_make_xml_leader(schema, record, leader);
    uint32_t misfits = 0;
#pragma GCC unroll 24
    for (size_t i = 0; i < BC_LEADER_SIZE; i++) {
        bool fits = schema == BC_MARCXML ? fits_place(patterns[BC_MARCXML][i], leader[i])
                                         : fits_place(patterns[BC_MARCXCHANGE][i], leader[i]);
        misfits |= (uint32_t)!fits << i;
    }
    if (misfits != 0) {
        *at = (size_t)__builtin_ctz(misfits);
        return "this leader";
    }
    *at = BC_LEADER_ENTRY_MAP;
    const uint8_t *map = leader + BC_LEADER_ENTRY_MAP;
    return schema == BC_MARCXML && memcmp(map, "4500", 4) != 0 && memcmp(map, "    ", 4) != 0
               ? "this leader"
               : NULL;
}

const char *bc_judge_xml_tag(bc_xml_schema schema, const uint8_t *tag, bool is_control_field) {
    bool has_capital = false;
    bool has_small = false;
    for (size_t i = 0; i < BC_TAG_SIZE; i++) {
        if (!is_alphanumeric(tag[i])) {
            return "this tag";
        }
        has_small |= tag[i] >= 'a';
        has_capital |= tag[i] >= 'A' && tag[i] < 'a';
    }
    if (memcmp(tag, "000", BC_TAG_SIZE) == 0) {
        return "this tag";
    }
    bool is_control_tag = tag[0] == '0' && tag[1] == '0';
    if (is_control_field) {
        return is_control_tag ? NULL : "a control field with this tag";
    }
    if (schema == BC_MARCXCHANGE) {
        return NULL;
    }
    return is_control_tag             ? "a data field with this tag"
           : has_capital && has_small ? "this tag"
                                      : NULL;
}

const char *bc_judge_xml_indicator(bc_xml_schema schema, uint32_t code_point) {
    uint8_t byte = (uint8_t)code_point;
    bool fits = code_point <= LAST_ASCII && (schema == BC_MARCXCHANGE || byte == ' ' ||
                                             bc_is_digit(byte) || (byte >= 'a' && byte <= 'z'));
    return fits ? NULL : "this indicator";
}

const char *bc_judge_xml_code(bc_xml_schema schema, uint32_t code_point) {
    bool fits = schema == BC_MARCXCHANGE ? code_point <= LAST_LATIN_1
                                         : code_point > ' ' && code_point < BC_DELETE &&
                                               code_point != '@' && code_point != '|';
    return fits ? NULL : "this subfield code";
}
