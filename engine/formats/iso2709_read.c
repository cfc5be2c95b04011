#include "formats/framed_read.h"
#include "formats/framed_repair.h"
#include "formats/iso2709.h"
#include "formats/iso2709_directory.h"
#include "formats/iso2709_repair.h"
#include "formats/iso2709_shape.h"

static bool parse_sound(bc_reader *reader, bc_record *record, size_t field_ends) {
    const uint8_t *bytes = record->original;
    size_t end = record->original_size - 1;
    if (field_ends == 0 || !bc_are_digits(bytes + BC_LEADER_INDICATORS, 2) ||
        !bc_are_digits(bytes + BC_LEADER_ENTRY_MAP, 2)) {
        return false;
    }
    bc_entry_map map = bc_read_entry_map(bytes);
    size_t count = field_ends - 1; /* the first ends the directory */
    size_t base = bc_base_after(&map, count);
    if (bc_stated_base(bytes) != base || base > end || bytes[base - 1] != BC_FIELD_END) {
        return false;
    }
    bc_read_field_shape(record);
    bool has_usual_fields = false;
    if (bc_is_usual_map(&map) &&
        bc_read_usual_directory(reader, record, base, count, &has_usual_fields)) {
        record->is_as_read = true;
        record->field_gap = 1;
    } else if (bc_read_directory(reader, record, &map, base, end)) {
        has_usual_fields = false;
    } else {
        return false;
    }
    record->has_usual_fields =
        has_usual_fields && memcmp(bytes + BC_LEADER_INDICATORS, "22", 2) == 0;
    if (!record->has_usual_fields) {
        bc_check_field_shape(record);
    }
    return true;
}

static bool is_one_record(bc_reader *reader, bc_record *record) {
    size_t base = bc_stated_base(record->original);
    bc_entry_map map = bc_read_entry_map(record->original);
    return base > BC_LEADER_SIZE && base < record->original_size &&
           bc_find_field_end(record, BC_LEADER_SIZE, base) == base - 1 &&
           bc_read_directory(reader, record, &map, base, record->original_size - 1);
}

bc_read bc_read_iso2709(bc_reader *reader, const bc_unread *input, bc_record *record) {
    static const bc_framed_parser parser = {.family = BC_FAMILY_MARC,
                                            .parse_sound = parse_sound,
                                            .parse_damaged = bc_repair_iso2709,
                                            .is_one_record = is_one_record};
    return bc_read_framed(&parser, reader, input, record);
}

bc_excerpt bc_find_iso2709_id(const bc_record *record) {
    size_t size = record->original_size;
    if (bc_opens_with_001(record)) {
        return bc_field_as_read(record, bc_least(bc_find_field_end(record, 0, size) + 1, size));
    }
    const bc_field *field = bc_find_field(record, "001");
    return bc_field_as_read(record, field != NULL ? field->origin : size);
}
