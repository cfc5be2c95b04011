/* What a registry holds, for listing and for drawing charts. */
#include "text/names.h"

const char *bibconv_registry_encoding(const bibconv_registry *registry, size_t index) {
    const bc_encoding *const *encoding = bc_registry_encodings(registry);
    for (; *encoding != NULL && index > 0; index--) {
        encoding++;
    }
    return *encoding != NULL ? (*encoding)->name : NULL;
}

const char *bibconv_encoding_name(size_t index) {
    return bibconv_registry_encoding(NULL, index);
}

const char *bibconv_registry_set(const bibconv_registry *registry, size_t index) {
    const bc_set *const *set = bc_registry_sets(registry);
    for (; *set != NULL && index > 0; index--) {
        set++;
    }
    return *set != NULL ? (*set)->name : NULL;
}

bool bibconv_describe_encoding(const bibconv_registry *registry, const char *name,
                               bibconv_encoding_info *info) {
    static const char *const no_aliases[] = {NULL};
    bc_name parsed;
    if (!bc_name_parse(&parsed, registry, name)) {
        return false;
    }
    *info = (bibconv_encoding_info){.title = "", .aliases = no_aliases};
    if (parsed.kind == BC_NAME_COMPILED || parsed.kind == BC_NAME_CODE_PAGE) {
        info->title = parsed.encoding.title;
        info->aliases = parsed.encoding.aliases;
        for (size_t slot = 0; slot < BC_SLOTS; slot++) {
            const bc_set *set = parsed.encoding.slots[slot];
            info->sets[slot] = set != NULL ? set->name : NULL;
        }
    }
    return true;
}

bool bibconv_describe_set(const bibconv_registry *registry, const char *name,
                          bibconv_set_info *info) {
    const bc_set *set = bc_set_named(registry, name);
    if (set != NULL) {
        *info = (bibconv_set_info){.name = set->name,
                                   .title = set->title,
                                   .aliases = set->aliases,
                                   .shape = (bibconv_set_shape)set->shape,
                                   .code_count = set->chart->row_count};
    }
    return set != NULL;
}

bool bibconv_describe_code(const bibconv_registry *registry, const char *set, size_t index,
                           bibconv_code_info *info) {
    const bc_set *found = bc_set_named(registry, set);
    if (found == NULL || index >= found->chart->row_count) {
        return false;
    }
    const bc_chart_row *row = &found->chart->rows[index];
    *info = (bibconv_code_info){.code = row->code,
                                .code_point = row->code_point,
                                .name = found->chart->names + row->name,
                                .is_mark = row->is_mark,
                                .decode_only = row->decode_only};
    return true;
}
