#include "formats/forms.h"

#include "formats/boundary.h"
#include "formats/iso2709.h"
#include "formats/mab2.h"
#include "formats/text_forms.h"

static const bc_form forms[] = {
    [BIBCONV_FORMAT_ISO2709] = {.read = bc_read_iso2709,
                                .sniff = bc_sniff_framed,
                                .split = bc_split_framed,
                                .find_id = bc_find_iso2709_id,
                                .update_leader = bc_update_iso2709_leader,
                                .write = bc_write_iso2709,
                                .family = BC_FAMILY_MARC},
    [BIBCONV_FORMAT_MAB2] = {.read = bc_read_mab2,
                             .sniff = bc_sniff_framed,
                             .split = bc_split_framed,
                             .find_id = bc_find_mab2_id,
                             .update_leader = bc_update_mab2_leader,
                             .write = bc_write_mab2,
                             .family = BC_FAMILY_MAB},
    [BIBCONV_FORMAT_MARCXML] = {.write = bc_write_marcxml,
                                .is_text = true,
                                .header = BC_MARCXML_HEADER,
                                .footer = BC_MARCXML_FOOTER},
    [BIBCONV_FORMAT_JSON] = {.write = bc_write_json, .is_text = true},
    [BIBCONV_FORMAT_LINE] = {.write = bc_write_line, .is_text = true},
};

const bc_form *bc_form_of(bibconv_format format) {
    bool is_form = format != BIBCONV_FORMAT_AUTO && (size_t)format < BC_COUNT(forms);
    return is_form ? &forms[format] : NULL;
}

const bc_form *bc_tell_form(const uint8_t *bytes, size_t size) {
    /* No line end can move "22", the counts of nearly every ISO 2709 record, there in MAB2. And a
     * line end that comes first is padding in both forms. */
    bool is_mab2 = bc_is_mab2_leader(bytes, size) ||
                   (size >= BC_LEADER_SIZE && memcmp(bytes + BC_LEADER_INDICATORS, "22", 2) != 0 &&
                    !bc_is_line_end(bytes[0]) && bc_hides_mab2_leader(bytes, size));
    return &forms[is_mab2 ? BIBCONV_FORMAT_MAB2 : BIBCONV_FORMAT_ISO2709];
}
