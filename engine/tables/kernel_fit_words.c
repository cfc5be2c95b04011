#include "tables/kernel_fit_words.h"

#include "tables/encoder_tables.h"

static const char *name_of(bc_encoder_traits traits) {
    static const char *const names[] = {[BC_WINDOW_NONE] = "sparse",
                                        [BC_WINDOW_PLAIN] = "alphabet",
                                        [BC_WINDOW_WIDE] = "general",
                                        [BC_WINDOW_ACCENTED] = "accented alphabet",
                                        [BC_WINDOW_POINTED] = "pointed alphabet"};
    return names[traits.window];
}

static const char *describe_window(bc_arena *memory, const bc_window *window, bc_window_kind kind) {
    unsigned count = 0, flagged = 0, first = 0, last = 0;
    for (unsigned i = 0; window != NULL && i < BC_WIDE_WINDOW; i++) {
        if (window->table.entries[i] != 0) {
            last = window->start + i;
            first = count++ == 0 ? last : first;
            flagged += window->table.entries[i] >= BC_HALF;
        }
    }
    if (count == 0) {
        return "it has no alphabet of two-byte UTF-8, so other characters are looked up one by one";
    }
    const char *flag =
        kind == BC_WINDOW_ACCENTED
            ? bc_arena_format(memory, ", %u of them with the accent %02X", flagged, window->accent)
        : kind == BC_WINDOW_POINTED ? bc_arena_format(memory, ", %u of them points", flagged)
                                    : "";
    return bc_arena_format(memory, "%u characters from U+%04X to U+%04X are looked up by vector%s",
                           count, first, last, flag);
}

const char *bc_describe_encoder_shape(bc_arena *memory, const bc_encoding *encoding) {
    if (encoding->sequences != NULL) {
        return "no kernel: its codes are sequences of bytes";
    }
    const bc_unit_map *map = &encoding->encoder_tables->units;
    bc_encoder_traits traits = bc_encoder_traits_of(map->shape);
    bool shifts = bc_shifts_to_g2(encoding);
    return bc_arena_format(
        memory, "%s%s: %s; %s; %s", name_of(traits), traits.shifts ? " with shifts" : "",
        map->keeps_ascii ? "ASCII is copied" : "G0 is not plain ASCII, so that is looked up too",
        describe_window(memory, map->window, traits.window),
        shifts          ? "it shifts between G1 and G2"
        : traits.shifts ? "it needs no shift to G2, but this is the nearest shape"
                        : "it needs no shift to G2");
}
