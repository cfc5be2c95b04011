#include "job/text_damage.h"

#include "detect/codes.h"

static bool opens_with(const uint8_t *bytes, size_t size, const char *opening) {
    return size >= strlen(opening) && memcmp(bytes, opening, strlen(opening)) == 0;
}

void bc_look_for_markup(bc_text_mender *mender, const uint8_t *bytes, size_t size) {
    size_t at = bc_utf8_mark_size(bytes, size);
    while (at < size && bytes[at] <= ' ') {
        at++;
    }
    mender->is_xml = opens_with(bytes + at, size - at, "<");
    mender->is_mnemonic =
        opens_with(bytes + at, size - at, "=LDR") || opens_with(bytes + at, size - at, "=00");
}

static bc_mending mending_for(const bc_text_mender *mender, const bc_candidate *source) {
    const bibconv_record_options *options = &mender->findings->run->options.conversion;
    bool is_utf8 = source == mender->detector->utf8;
    bool are_expanded = options->text.references == BIBCONV_REFERENCES_ON && !is_utf8;
    return (bc_mending){.survey = mender->survey,
                        .references = options->text.references != BIBCONV_REFERENCES_OFF &&
                                      !mender->is_xml && (options->repair || !are_expanded),
                        .may_be_misread = is_utf8 || options->repair,
                        .keeps_codes = mender->is_mnemonic};
}

bc_damage bc_examine_line(bc_text_mender *mender, const bc_lines *line, bc_candidate *source,
                          bool is_sound) {
    const uint8_t *bytes = line->text.bytes;
    size_t size = line->text.size;
    bc_mending how = mending_for(mender, source);
    if (is_sound && (!line->kind.has_shifts || bc_has_escapes(source)) &&
        (how.keeps_codes || bc_find_code(bytes, size, how.references) == size)) {
        return (bc_damage){0};
    }
    bc_damage damage = bc_mend(&mender->mender, mender->detector, how, source, bytes, size);
    /* Escapes that are not MARC-8's are a terminal's, and no business of ours. */
    damage.has[BC_DAMAGE_ESCAPES] &= damage.is_mended;
    return damage;
}

bool bc_mend_line(bc_text_mender *mender, const bc_lines *line, bc_candidate *source, bool is_sound,
                  bc_text_place place) {
    bc_damage damage = bc_examine_line(mender, line, source, is_sound);
    bool is_repaired = mender->findings->run->options.conversion.repair && damage.is_mended;
    if (damage.has_any) {
        bc_tell_damage(mender->findings, &mender->mender, &damage, is_repaired, place);
    }
    return is_repaired;
}
