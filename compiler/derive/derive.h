/* What the derive pass works out from a checked model, and the emit pass writes. The formats are
 * the engine's, so they are described in its headers. */
#ifndef COMPILER_DERIVE_H
#define COMPILER_DERIVE_H

#include "emit/emit.h"
#include "tables/tables.h"

/* One way of encoding a character. */
typedef struct way {
    uint32_t code_point;
    bc_way_kind kind;
    uint32_t sequence;   /* keeps the parts of a decomposition in order */
    const spec_set *set; /* with `row`, for a way that is a code */
    const spec_row *row;
    uint32_t other; /* for a way that is another character */
} way;

typedef struct way_run {
    const way *first, *end;
} way_run;

/* The fast tables of one encoding, by code point. */
typedef struct fast_tables {
    uint32_t *letters; /* FAST_LIMIT of each */
    bc_units *units;
    bool copies_ascii; /* a scanner may copy printable ASCII while G0 is in the left half */
    bool shifts;       /* some letter needs another set shifted in */
    bc_joined_unit *joined;
    size_t joined_count;
    uint32_t windows[BC_MAX_WINDOWS]; /* the first code point of each */
    size_t window_count;
    size_t script_window_count; /* the rest hold marks, which only NFD has many of */
} fast_tables;

enum {
    FAST_LIMIT = 0x10000,
    MARK_KINDS = 16
};

struct derived {
    const model *specs;
    way *ways; /* in order of code point, then kind */
    size_t way_count;
    bc_composition *compositions;
    size_t composition_count;
    uint32_t *class_ranges;
    size_t class_range_count;
    bc_pair_masks pairs[2]; /* by bc_direction */
    size_t kind_count;      /* of marks that differ in the pairs that they make */
    fast_tables *fast;      /* by encoding */
};

/* derive_characters.c */
void derive_characters(arena *memory, derived *facts);
way_run ways_of(const derived *facts, uint32_t code_point);
uint8_t combining_class_of(uint32_t code_point);

/* derive_marks.c */
void derive_mark_kinds(derived *facts);
bc_mark describe_mark(const model *specs, const spec_row *row);

/* The class of a mark for kernels and scanners; BC_CLASS_NONE if it needs the general path. */
uint8_t class_of_mark(const derived *facts, const spec_row *row);

/* derive_sets.c */
typedef struct set_planes {
    bc_planes planes;
    uint32_t cells[128];
} set_planes;

set_planes derive_planes(const derived *facts, const spec_set *set); /* `set` may be NULL: empty */
bool is_ascii_set(const spec_set *set);

/* derive_fast.c */
void derive_fast_tables(arena *memory, const derived *facts, const spec_encoding *encoding,
                        fast_tables *fast);

/* derive_codes.c: the calls that an encoder uses, one for each set outside G0 and G1, in order of
 * place. */
size_t list_encoder_calls(const spec_encoding *encoding, const spec_call *calls[MODEL_MAX_CALLS]);

#endif
