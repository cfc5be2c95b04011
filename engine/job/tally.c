#include "job/tally.h"

#include <stdio.h>
#include <string.h>

static bool matches(const struct bc_tally_entry *entry, const bibconv_tally_row *row) {
    return entry->row.is_rest == row->is_rest &&
           strncmp(entry->name, row->name, sizeof entry->name - 1) == 0 &&
           strncmp(entry->format, row->format, sizeof entry->format - 1) == 0 &&
           strncmp(entry->declared, row->declared, sizeof entry->declared - 1) == 0;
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
