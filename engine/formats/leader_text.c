#include "formats/leader_text.h"

#include "base/utf8.h"
#include "formats/scan.h"

enum {
    MAP_SIZE = 4,
    LONGEST_KEPT = 2 * BC_LEADER_SIZE
};

static const char check_codes[] = "it was made to fit, so check its codes";
static const bc_fault wrong_size = {BC_BAD_LEADER, BIBCONV_NOTED,
                                    "the leader does not have 24 characters", check_codes};
static const bc_fault not_ascii = {BC_BAD_LEADER, BIBCONV_REPLACED,
                                   "the leader has a character that is not printable ASCII",
                                   "it became a blank, so look up the code that belongs there"};
static const bc_fault signs_for_blanks = {BC_BAD_LEADER, BIBCONV_REPAIRED,
                                          "the leader has signs that stand for blanks",
                                          "they became blanks"};
static const bc_fault bad_numbers = {BC_BAD_LEADER, BIBCONV_REPAIRED,
                                     "the leader's counts or its entry map are not usable",
                                     "they got their usual values"};

static const bc_fault no_version = {BC_BAD_LEADER, BIBCONV_NOTED,
                                    "the leader does not give the version M2.0", check_codes};

typedef struct characters {
    uint8_t bytes[LONGEST_KEPT];
    size_t size;
    const bc_fault *fault;
} characters;

/* One byte for each character. */
static characters narrow(const uint8_t *text, size_t size) {
    characters made = {0};
    for (size_t at = 0, length = 0; at < size && made.size < LONGEST_KEPT; at += length) {
        bc_utf8_judge(text + at, size - at, &length);
        bool is_blank =
            bc_is_blank(text[at]) || (length == 2 && memcmp(text + at, "\u00A0", 2) == 0);
        if (!bc_is_printable(text[at]) && made.fault != &not_ascii) {
            made.fault = is_blank ? &signs_for_blanks : &not_ascii;
        }
        made.bytes[made.size++] = bc_is_printable(text[at]) ? text[at] : ' ';
    }
    return made;
}

/* Every leader has some blank, so in one that has none, these signs stand for it. */
static bool restore_blanks(characters *leader) {
    bool has_signs = false;
    bool has_blank = memchr(leader->bytes, ' ', leader->size) != NULL;
    for (size_t i = 0; i < leader->size && !has_blank; i++) {
        if (strchr("#-^\\_", leader->bytes[i]) != NULL) {
            leader->bytes[i] = ' ';
            has_signs = true;
        }
    }
    return has_signs;
}

/* Programs trim blanks at the end and collapse them in the middle. The counts "22" and the entry
 * map show where. */
static void fit(uint8_t *leader, characters given) {
    uint8_t *bytes = given.bytes;
    memset(leader, ' ', BC_LEADER_SIZE);
    if (given.size > BC_LEADER_SIZE - 2 && (memcmp(bytes + BC_LEADER_ENTRY_MAP, "45", 2) == 0 ||
                                            bc_is_mab2_leader(bytes, LONGEST_KEPT))) {
        memcpy(leader, bytes, bc_least(given.size, BC_LEADER_SIZE));
        return;
    }
    size_t map_size = 0;
    for (size_t size = 2; size <= MAP_SIZE && size + BC_LEADER_BASE <= given.size; size++) {
        map_size = memcmp(bytes + given.size - size, "45", 2) == 0 ? size : map_size;
    }
    size_t size = given.size - map_size;
    size_t counts = BC_LEADER_INDICATORS;
    while (counts > BC_LEADER_CODING - 1 && memcmp(bytes + counts, "22", 2) != 0) {
        counts--;
    }
    counts = memcmp(bytes + counts, "22", 2) == 0 ? counts : BC_LEADER_INDICATORS;
    memcpy(leader, bytes, bc_least(size, counts));
    if (size > counts) {
        memcpy(leader + BC_LEADER_INDICATORS, bytes + counts,
               bc_least(size - counts, BC_LEADER_ENTRY_MAP - BC_LEADER_INDICATORS));
    }
    memcpy(leader + BC_LEADER_ENTRY_MAP, map_size != 0 ? bytes + size : (const uint8_t *)"4500",
           map_size != 0 ? map_size : MAP_SIZE);
}

/* Returns whether it changed more than a blank, which MARCXML allows there. */
static bool put_usual(uint8_t *byte, bool is_usable, uint8_t usual) {
    bool was_wrong = !is_usable && *byte != ' ';
    *byte = is_usable ? *byte : usual;
    return was_wrong;
}

static bool mend_numbers(uint8_t *leader) {
    uint8_t *counts = leader + BC_LEADER_INDICATORS;
    uint8_t *map = leader + BC_LEADER_ENTRY_MAP;
    if (memcmp(map, "    ", MAP_SIZE) == 0) {
        memcpy(map, "4500", MAP_SIZE);
    }
    bool was_wrong = put_usual(&counts[0], bc_is_digit(counts[0]), '2');
    was_wrong |= put_usual(&counts[1], bc_is_digit(counts[1]), '2');
    was_wrong |= put_usual(&map[0], map[0] >= '3' && map[0] <= '9', '4');
    was_wrong |= put_usual(&map[1], map[1] >= '4' && map[1] <= '9', '5');
    /* No textual form has a place for a system's own part of a directory entry. */
    was_wrong |= put_usual(&map[2], map[2] < '1' || map[2] > '9', '0');
    return was_wrong;
}

const bc_fault *bc_read_leader_text(uint8_t leader[BC_LEADER_SIZE], const uint8_t *text,
                                    size_t size, bool is_mab2) {
    /* Indentation, which a leader of the right size cannot have. */
    while (size > BC_LEADER_SIZE && bc_is_blank(text[size - 1])) {
        size--;
    }
    for (; size > BC_LEADER_SIZE && bc_is_blank(*text); text++) {
        size--;
    }
    characters given = narrow(text, size);
    const bc_fault *fault = given.fault;
    if (restore_blanks(&given) && fault == NULL) {
        fault = &signs_for_blanks;
    }
    if (given.size == BC_LEADER_SIZE) {
        memcpy(leader, given.bytes, BC_LEADER_SIZE);
    } else {
        fit(leader, given);
        fault = fault == &not_ascii ? fault : &wrong_size;
    }
    if (is_mab2 && !bc_is_mab2_leader(leader, BC_LEADER_SIZE)) {
        static const uint8_t version[] = {'M', '2', '.', '0'};
        memcpy(leader + BC_LEADER_TYPE, version, sizeof version);
        fault = fault != NULL ? fault : &no_version;
    }
    if (!bc_is_mab2_leader(leader, BC_LEADER_SIZE) && mend_numbers(leader) && fault == NULL) {
        fault = &bad_numbers;
    }
    return fault;
}

bool bc_is_leader_read_as_it_is(const uint8_t leader[BC_LEADER_SIZE]) {
    uint8_t read[BC_LEADER_SIZE];
    if (memchr(leader, ' ', BC_LEADER_SIZE) == NULL) {
        bc_read_leader_text(read, leader, BC_LEADER_SIZE, false);
    } else if (!bc_is_mab2_leader(leader, BC_LEADER_SIZE)) {
        memcpy(read, leader, BC_LEADER_SIZE);
        mend_numbers(read);
    } else {
        return true;
    }
    return memcmp(read, leader, BC_LEADER_SIZE) == 0;
}

void bc_make_up_leader(bc_record *record) {
    bool is_unimarc = bc_find_field(record, "200") != NULL && bc_find_field(record, "008") == NULL;
    const char *leader = record->family == BC_FAMILY_MAB ? "00000nM2.01200024      h"
                         : is_unimarc                    ? "00000nam  2200000   450 "
                                                         : "00000nam  2200000   4500";
    memcpy(record->leader, leader, BC_LEADER_SIZE);
    record->lacks_leader = true;
}
