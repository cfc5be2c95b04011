#include "formats/forms.h"

#include "formats/boundary.h"
#include "formats/header_lines.h"
#include "formats/iso2709.h"
#include "formats/mab2.h"
#include "formats/scan.h"
#include "formats/text_forms.h"
#include "formats/textual_parsers.h"

static const bc_form forms[] = {
    [BIBCONV_FORMAT_ISO2709] = {.read = bc_read_iso2709,
                                .sniff = bc_sniff_framed,
                                .split = bc_split_framed,
                                .find_id = bc_find_iso2709_id,
                                .update_leader = bc_update_iso2709_leader,
                                .write = bc_write_iso2709,
                                .extension = ".mrc",
                                .family = BC_FAMILY_MARC},
    [BIBCONV_FORMAT_MAB2] = {.read = bc_read_mab2,
                             .sniff = bc_sniff_framed,
                             .split = bc_split_framed,
                             .find_id = bc_find_mab2_id,
                             .update_leader = bc_update_mab2_leader,
                             .write = bc_write_mab2,
                             .extension = ".mab",
                             .family = BC_FAMILY_MAB},
    [BIBCONV_FORMAT_MARCXML] = {.sniff = bc_sniff_marcxml,
                                .parser = &bc_xml_parser,
                                .write = bc_write_marcxml,
                                .extension = ".xml",
                                .is_text = true,
                                .header = BC_MARCXML_HEADER,
                                .footer = BC_MARCXML_FOOTER},
    [BIBCONV_FORMAT_JSON] = {.sniff = bc_sniff_json,
                             .parser = &bc_json_parser,
                             .write = bc_write_json,
                             .extension = ".json",
                             .is_text = true},
    [BIBCONV_FORMAT_LINE] = {.sniff = bc_sniff_line,
                             .parser = &bc_line_parser,
                             .write = bc_write_line,
                             .extension = ".txt",
                             .is_text = true},
    [BIBCONV_FORMAT_MARCXCHANGE] = {.sniff = bc_sniff_marcxchange,
                                    .parser = &bc_xml_parser,
                                    .write = bc_write_marcxchange,
                                    .extension = ".xml",
                                    .is_text = true,
                                    .header = BC_MARCXCHANGE_HEADER,
                                    .footer = BC_MARCXML_FOOTER},
    [BIBCONV_FORMAT_MRK] = {.sniff = bc_sniff_mrk,
                            .parser = &bc_mrk_parser,
                            .write = bc_write_mrk,
                            .extension = ".mrk",
                            .is_text = true},
    [BIBCONV_FORMAT_ALEPH] = {.sniff = bc_sniff_aleph, .parser = &bc_aleph_parser},
    [BIBCONV_FORMAT_ISIS] = {.sniff = bc_sniff_isis, .parser = &bc_isis_parser},
    [BIBCONV_FORMAT_MAB2_DISKETTE] = {.sniff = bc_sniff_diskette, .parser = &bc_diskette_parser},
};

const bc_form *bc_framed_form_of(bc_family family) {
    return &forms[family == BC_FAMILY_MAB ? BIBCONV_FORMAT_MAB2 : BIBCONV_FORMAT_ISO2709];
}

/* The forms that have a field to a line see to a header themselves. */
static bibconv_format sniff_behind_header(const uint8_t *bytes, size_t size) {
    static const struct {
        bibconv_format format;
        const char *first, *second; /* that a whole record has, and a mention of a tag lacks */
    } signs[] = {{BIBCONV_FORMAT_ISIS, "0000000", "0004500"},
                 {BIBCONV_FORMAT_MARCXCHANGE, "leader>", "subfield>"},
                 {BIBCONV_FORMAT_MARCXML, "leader>", "subfield>"},
                 {BIBCONV_FORMAT_JSON, "\"leader\"", "\"subfields\""}};
    for (size_t i = 0; i < BC_COUNT(signs); i++) {
        if (bc_holds_text(bytes, bytes + size, signs[i].first) &&
            bc_holds_text(bytes, bytes + size, signs[i].second) &&
            bc_sniff_behind_header(forms[signs[i].format].sniff, bytes, size)) {
            return signs[i].format;
        }
    }
    return BIBCONV_FORMAT_AUTO;
}

/* MarcXchange is a special case of MARCXML, and each later row is more easily told than those
 * before it. */
bibconv_format bc_sniff_textual_form(const uint8_t *bytes, size_t size) {
    size_t row = BC_COUNT(forms) - 1;
    while (row != BIBCONV_FORMAT_AUTO &&
           (forms[row].parser == NULL || !forms[row].sniff(bytes, size))) {
        row--;
    }
    return row != BIBCONV_FORMAT_AUTO ? (bibconv_format)row : sniff_behind_header(bytes, size);
}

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

bibconv_format bc_output_format_for(bibconv_format input, bibconv_format asked) {
    const bc_form *form = bc_form_of(input);
    return asked == BIBCONV_FORMAT_AUTO && form != NULL && form->is_text ? input : asked;
}
