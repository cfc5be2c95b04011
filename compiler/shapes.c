#include "shapes.h"

#include <stdio.h>
#include <string.h>

#include "base/ascii.h"
#include "emit/decode_shapes.h"
#include "emit/output.h"
#include "tables/build.h"
#include "tables/kernel_fit_words.h"

/* ---- Decoding ---- */

static void print_shape(unsigned shape) {
    bool has_marks = (shape & BC_SHAPE_MARKS) != 0;
    printf("%s, %s%s, %s",
           (shape & BC_SHAPE_PAGE) != 0         ? "a code page"
           : (shape & BC_SHAPE_LEFT_TABLE) != 0 ? "two tables"
                                                : "ASCII and a table",
           !has_marks                           ? "no marks"
           : (shape & BC_SHAPE_MANY_MARKS) != 0 ? "many marks"
                                                : "a few marks",
           (shape & BC_SHAPE_LEFT_MARKS) != 0 ? " in both halves" : "",
           (shape & BC_SHAPE_PLANES) != 0 ? "a lookup for each byte of UTF-8"
                                          : "one lookup for two bytes of UTF-8");
}

/* What the derive pass found in a set, and chose its shape by. */
static void print_reasons(const bc_set *set) {
    const bc_planes *planes = set->planes;
    size_t by_size[BC_PLANE_COUNT + 1] = {0};
    size_t marks = 0;
    size_t blocks = 0;
    size_t unpacked = 0;
    for (size_t code = 0; code < BC_HALF; code++) {
        uint8_t class = planes->classes[BC_HALF + code];
        by_size[class != BC_CLASS_NONE ? set->cells[code] >> BC_CELL_SIZE_SHIFT : 0]++;
        marks += (class & BC_CLASS_MARK) != 0;
        unpacked += class != BC_CLASS_NONE && planes->packed.entries[code] == 0;
    }
    for (size_t block = 0; block < BC_PACKED_BLOCKS; block++) {
        blocks += planes->block_leads[block] != 0;
    }
    printf("    %s: codes that give 1, 2 and 3 bytes: %zu, %zu and %zu; ", set->name, by_size[1],
           by_size[2], by_size[3]);
    printf("%zu of the %d blocks hold all but %zu; marks: %zu", blocks, BC_PACKED_BLOCKS - 1,
           unpacked, marks);
    if (marks != set->mark_count) {
        printf(", and %zu for the general path", set->mark_count - marks);
    }
    putchar('\n');
}

static void print_decoding(const bc_encoding *encoding, uint64_t built) {
    set_pair pairs[MAX_SET_PAIRS];
    size_t count = list_set_pairs(encoding, pairs);
    if (count == 0) {
        puts("  decodes with no kernel: its codes are not single bytes");
    }
    for (size_t i = 0; i < count; i++) {
        const bc_set *left = pairs[i].left;
        const bc_set *right = pairs[i].right;
        unsigned shape = bc_decode_shape(left, right);
        unsigned nearest = nearest_decode_shape(built, shape);
        printf("  decodes %s beside %s as: ", left->name,
               right != &bc_no_set ? right->name : "nothing");
        if (nearest == BC_DECODE_SHAPE_COUNT) {
            fputs("any two sets, with a lookup of each code's class", stdout);
        } else {
            print_shape(nearest);
        }
        if ((shape & BC_SHAPE_SCATTERED) != 0) {
            printf("\n    since the marks are not one run of %d codes at most", BC_MARK_RUN);
        } else if (nearest != shape) {
            fputs("\n    which is the nearest that is built in to: ", stdout);
            print_shape(shape);
        }
        putchar('\n');
        if (!left->is_ascii && (i == 0 || left != pairs[0].left)) {
            print_reasons(left);
        }
        if (right != &bc_no_set && (i == 0 || right != pairs[0].right)) {
            print_reasons(right);
        }
    }
}

/* ---- Encodings ---- */

static void print_encoding(bc_arena *memory, const char *name, const bc_encoding *encoding,
                           uint64_t built) {
    puts(name);
    print_decoding(encoding, built);
    printf("  encodes as: %s\n", bc_describe_encoder_shape(memory, encoding));
}

static const bc_set *find_set(const bibconv_registry *tables, const char *name) {
    for (const bc_set *const *set = tables->sets; *set != NULL; set++) {
        if (bc_is_called(name, (*set)->name, (*set)->aliases)) {
            return *set;
        }
    }
    return NULL;
}

/* Reads a name such as g0=iso-646,g1=iso-5426,7bit. */
static bool read_combination(bc_arena *memory, const bibconv_registry *tables, const char *name,
                             bc_encoding *encoding) {
    *encoding = *tables->combination;
    bool is_sound = true;
    for (char *rest = bc_arena_format(memory, "%s", name); is_sound && rest != NULL;) {
        const char *part = strsep(&rest, ",");
        if (strcmp(part, "7bit") == 0) {
            encoding->seven_bit = true;
            continue;
        }
        is_sound = part[0] == 'g' && part[1] >= '0' && part[1] < '0' + BC_SLOTS && part[2] == '=';
        const bc_set *set = is_sound ? find_set(tables, part + 3) : NULL;
        is_sound = set != NULL && bc_fits_slot(set, (size_t)(part[1] - '0'));
        if (is_sound) {
            encoding->slots[part[1] - '0'] = set;
        }
    }
    if (!is_sound || encoding->slots[0] == NULL) {
        fprintf(stderr, "bibconv-gen: '%s' is no combination of sets, such as g0=SET,g1=SET\n",
                name);
        return false;
    }
    encoding->encoder_tables = bc_build_encoder_tables(memory, encoding);
    return true;
}

static bool print_named(request *r, const bibconv_registry *tables, const char *name,
                        uint64_t built) {
    bc_encoding combination;
    const bc_encoding *encoding = &combination;
    if (strchr(name, '=') == NULL) {
        r->encoding = name;
        encoding = find_chosen_encoding(r, tables, name);
    } else if (!read_combination(r->memory, tables, name, &combination)) {
        encoding = NULL;
    }
    if (encoding != NULL) {
        print_encoding(r->memory, encoding->name != NULL ? encoding->name : name, encoding, built);
    }
    return encoding != NULL;
}

bool show_shapes(request *r, const bibconv_registry *tables, const bibconv_registry *built_in) {
    uint64_t built = decode_shapes_of(built_in->encodings);
    bool is_shown = true;
    for (size_t i = 0; is_shown && i < r->shown.count; i++) {
        is_shown = print_named(r, tables, r->shown.items[i], built);
    }
    for (const bc_encoding *const *all = tables->encodings; r->shown.count == 0 && *all != NULL;
         all++) {
        print_encoding(r->memory, (*all)->name, *all, built);
    }
    return (fflush(stdout) == 0 || report_errno("stdout")) && is_shown;
}
