/* What a registry holds, for listing and for drawing charts. */
#include "tables/chart.h"
#include "text/names.h"

const char *bibconv_registry_encoding(const bibconv_registry *registry, size_t index) {
    const bc_encoding *encoding = bc_encoding_at(registry, index);
    return encoding != NULL ? encoding->name : NULL;
}

const char *bibconv_encoding_name(size_t index) {
    return bibconv_registry_encoding(NULL, index);
}

const char *bibconv_registry_set(const bibconv_registry *registry, size_t index) {
    const bc_set *set = bc_set_at(registry, index);
    return set != NULL ? set->name : NULL;
}

bool bibconv_describe_encoding(const bibconv_registry *registry, const char *name,
                               bibconv_encoding_info *info) {
    static const char *const no_aliases[] = {NULL};
    bc_name parsed;
    if (!bc_name_parse(&parsed, registry, name)) {
        return false;
    }
    *info = (bibconv_encoding_info){.title = "", .aliases = no_aliases};
    if (parsed.kind == BC_NAME_COMPILED) {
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
                                   .code_count = bc_charts[set->index].row_count};
    }
    return set != NULL;
}

bool bibconv_describe_code(const bibconv_registry *registry, const char *set, size_t index,
                           bibconv_code_info *info) {
    const bc_set *found = bc_set_named(registry, set);
    if (found == NULL || index >= bc_charts[found->index].row_count) {
        return false;
    }
    const bc_chart_row *row = &bc_charts[found->index].rows[index];
    *info = (bibconv_code_info){.code = row->code,
                                .code_point = row->code_point,
                                .name = bc_charts[found->index].names + row->name,
                                .is_mark = row->is_mark,
                                .decode_only = row->decode_only};
    return true;
}
