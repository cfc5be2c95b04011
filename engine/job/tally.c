#include "job/tally.h"

#include <stdio.h>
#include <string.h>

#include "base/portability.h"

/* Most of these strings are empty, and a file of false labels asks twice for each record. */
BC_INLINE bool is_kept_as(const char *kept, size_t room, const char *text) {
    return kept[0] == text[0] && (text[0] == '\0' || strncmp(kept, text, room - 1) == 0);
}

static bool matches(const struct bc_tally_entry *entry, const bibconv_tally_row *row) {
    return entry->row.is_rest == row->is_rest &&
           is_kept_as(entry->name, sizeof entry->name, row->name) &&
           is_kept_as(entry->format, sizeof entry->format, row->format) &&
           is_kept_as(entry->declared, sizeof entry->declared, row->declared);
}

static void start_entry(struct bc_tally_entry *entry, const bibconv_tally_row *row) {
    snprintf(entry->name, sizeof entry->name, "%s", row->name);
    snprintf(entry->format, sizeof entry->format, "%s", row->format);
    snprintf(entry->declared, sizeof entry->declared, "%s", row->declared);
    entry->row = (bibconv_tally_row){0, entry->name, entry->format, entry->declared, row->is_rest};
}

size_t bc_tally_add_row(bc_tally *tally, const bibconv_tally_row *more) {
    static const bibconv_tally_row rest = {0, "", "", "", true};
    const size_t last = BC_TALLY_ROWS - 1;
    size_t index = 0;
    while (index < tally->size && index < last && !matches(&tally->entries[index], more)) {
        index++;
    }
    if (index == tally->size) {
        start_entry(&tally->entries[tally->size++], index == last ? &rest : more);
    }
    tally->entries[index].row.count += more->count;
    return index;
}

size_t bc_tally_add(bc_tally *tally, const char *name, uint64_t count) {
    return bc_tally_add_row(tally, &(bibconv_tally_row){count, name, "", "", false});
}
