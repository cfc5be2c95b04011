/* Resolves the sets of each encoding, and checks that its rules can be followed with them. */
#include <string.h>

#include "check/checker.h"

typedef struct encoding_check {
    checker *c;
    const draft_encoding *draft;
    spec_encoding *encoding;
    bool is_complete; /* all its sets are known in full */
    bool is_inherited_call[MODEL_MAX_CALLS];
} encoding_check;

/* Where to report a mistake in a line that may have been inherited rather than written. */
static location line_or_extends(const encoding_check *e, location line) {
    return line.file != NULL ? line : e->draft->heading.extends.where;
}

static const spec_set *use_set(encoding_check *e, word name) {
    const spec_set *set = bc_resolve_set(e->c, name);
    e->is_complete &= set != NULL && e->c->set_progress[set - e->c->specs->sets] == CHECK_SOUND;
    return set;
}

/* ---- Inheriting ---- */

static void inherit(encoding_check *e, const spec_encoding *base) {
    spec_encoding *encoding = e->encoding;
    memcpy(encoding->slots, base->slots, sizeof encoding->slots);
    memcpy(encoding->labelled_as, base->labelled_as, sizeof encoding->labelled_as);
    encoding->controls = base->controls;
    encoding->escapes = base->escapes;
    encoding->seven_bit = base->seven_bit;
    encoding->references = base->references;
    encoding->replacement = base->replacement;
    encoding->sequences = base->sequences;
    for (size_t i = 0; i < base->call_count; i++) {
        *BC_ARENA_PUSH(e->c->memory, encoding->calls, encoding->call_count) = base->calls[i];
        e->is_inherited_call[i] = true;
    }
    for (size_t i = 0; i < base->takeover_count; i++) {
        *BC_ARENA_PUSH(e->c->memory, encoding->takeovers, encoding->takeover_count) =
            base->takeovers[i];
    }
}

/* False if the encoding extends one that is unknown or faulty, so that nothing more can be told. */
static bool resolve_base(encoding_check *e) {
    checker *c = e->c;
    word name = e->draft->heading.extends;
    if (name.text == NULL) {
        inherit(e, &(spec_encoding){.escapes = e->draft->escapes, .replacement = '?'});
        return true;
    }
    const spec_encoding *base = bc_resolve_encoding(c, name);
    if (base == NULL) {
        return false;
    }
    size_t index = (size_t)(base - c->specs->encodings);
    bc_check_encoding(c, index);
    if (c->encoding_progress[index] == CHECK_STARTED) {
        bc_complain(c->found, name.where, "%s ends up extending itself", e->encoding->name);
    }
    if (c->encoding_progress[index] != CHECK_SOUND) {
        return false;
    }
    if (e->draft->escapes_at.file != NULL && e->draft->escapes != base->escapes) {
        bc_complain(c->found, e->draft->escapes_at,
                    "an encoding has the escapes of the encoding that it extends");
        return false;
    }
    inherit(e, base);
    return true;
}

/* If `to` extends `from`, whose place it is put in, it gets that one's escapes. */
static bool take_over(encoding_check *e, const spec_set *from, const spec_set *to) {
    const spec_set *ancestor = to != NULL ? to->base : NULL;
    while (ancestor != NULL && ancestor != from) {
        ancestor = ancestor->base;
    }
    if (ancestor == NULL) {
        return false;
    }
    spec_encoding *encoding = e->encoding;
    for (size_t i = 0; i < encoding->call_count; i++) {
        if (e->is_inherited_call[i] && encoding->calls[i].set == from) {
            encoding->calls[i].set = to;
        }
    }
    for (size_t i = 0; i < encoding->takeover_count; i++) {
        if (encoding->takeovers[i].to == from) {
            encoding->takeovers[i].to = to;
        }
    }
    *BC_ARENA_PUSH(e->c->memory, encoding->takeovers, encoding->takeover_count) =
        (spec_takeover){from, to};
    return true;
}

/* ---- Slots and controls ---- */

static bool composes(const spec_set *set) {
    return (set->built_in != NULL ? set->built_in->composition_count : set->composition_count) != 0;
}

static const char *slot_objection(escape_style escapes, size_t slot, const spec_set *set) {
    if (escapes == ESCAPES_NONE) {
        bool fits = slot == 0 ? set->is_ascii : slot == 1 && set->shape == BC_SET_128;
        return fits ? NULL : "a code page has ASCII in G0, and a set of 128 in G1";
    }
    if (escapes == ESCAPES_SEQUENCES) {
        bool fits =
            slot == 0 ? set->is_ascii : slot == 1 && set->shape == BC_SET_128 && !composes(set);
        return fits
                   ? NULL
                   : "sequences lie over ASCII in G0, and in G1 a set of 128 that does not compose";
    }
    if (set->shape == BC_SET_128) {
        return "a set of 128 needs 'escapes none'";
    }
    if (set->shape == BC_SET_CONTROLS) {
        return "a set of controls belongs on the 'controls' line";
    }
    if (set->shape == BC_SET_MULTIBYTE) {
        return "a three-byte set can only be reached by 'call'";
    }
    if (set->shape == BC_SET_96 && slot == 0) {
        return "a set of 96 cannot be G0, where 2/0 is SPACE and 7/15 is DELETE";
    }
    if (escapes == ESCAPES_MARC_8 && slot > 1) {
        return "MARC-8 escapes have only G0 and G1";
    }
    return NULL;
}

static void check_slot(encoding_check *e, size_t slot) {
    spec_encoding *encoding = e->encoding;
    const spec_set *set = use_set(e, e->draft->slots[slot]);
    const char *objection = set != NULL ? slot_objection(encoding->escapes, slot, set) : NULL;
    if (objection != NULL) {
        bc_complain(e->c->found, e->draft->slots[slot].where, "%s", objection);
        e->is_complete = false;
    }
    if (set != NULL && set != encoding->slots[slot] &&
        (!take_over(e, encoding->slots[slot], set) || set->unimarc[0] != '\0')) {
        encoding->labelled_as[slot] = set;
    }
    encoding->slots[slot] = set;
}

static void check_slots(encoding_check *e) {
    size_t needed = e->encoding->escapes == ESCAPES_NONE ? 2 : 1;
    for (size_t slot = 0; slot < BC_SLOTS; slot++) {
        if (e->draft->slots[slot].text != NULL) {
            check_slot(e, slot);
        } else if (slot < needed && e->encoding->slots[slot] == NULL &&
                   !e->draft->heading.damaged) {
            bc_complain(e->c->found, e->encoding->where, "%s needs a 'g%zu' line",
                        e->encoding->name, slot);
            e->is_complete = false;
        }
    }
}

static void check_controls(encoding_check *e) {
    const spec_set *set = e->draft->controls.text != NULL ? use_set(e, e->draft->controls) : NULL;
    if (set == NULL) {
        return;
    }
    take_over(e, e->encoding->controls, set);
    e->encoding->controls = set;
    if (set->shape != BC_SET_CONTROLS) {
        bc_complain(e->c->found, e->draft->controls.where, "%s is not a set of controls",
                    set->name);
        return;
    }
    for (size_t i = 0; i < set->row_count && e->encoding->escapes == ESCAPES_ISO_2022; i++) {
        if (set->rows[i].code == 0x8E || set->rows[i].code == 0x8F) {
            bc_complain(e->c->found, e->draft->controls.where,
                        "%s assigns 8/14 or 8/15, which are the single shifts of ISO 2022",
                        set->name);
            return;
        }
    }
}

/* ---- Calls ---- */

static const char *call_objection(const spec_call *call) {
    if (call->set->shape != BC_SET_94 && call->set->shape != BC_SET_MULTIBYTE) {
        return "only a set of 94 or a three-byte set can be called";
    }
    if (call->is_short && (call->set->shape != BC_SET_94 || call->final[0] < 0x60)) {
        return "a short call is for a set of 94, with one final byte from 6/0 to 7/14";
    }
    if (strchr("$(),-", call->final[0]) != NULL) {
        return "this final begins with a byte that MARC-8 escapes use to choose G0 or G1";
    }
    return NULL;
}

/* The new call keeps the old one's rank among the sets that encoders prefer. */
static void replace_call(encoding_check *e, size_t index, spec_call call) {
    spec_encoding *encoding = e->encoding;
    const spec_set *old = encoding->calls[index].set;
    bool takes_over = take_over(e, old, call.set);
    for (size_t slot = 0; takes_over && slot < BC_SLOTS; slot++) {
        if (encoding->slots[slot] == old && e->draft->slots[slot].text == NULL) {
            encoding->slots[slot] = call.set;
        }
    }
    encoding->calls[index] = call;
    e->is_inherited_call[index] = false;
}

/* False if the encoding has no room for it. */
static bool add_call(encoding_check *e, const draft_call *draft) {
    spec_encoding *encoding = e->encoding;
    spec_call call = {draft->final.where, use_set(e, draft->set), draft->final.text,
                      draft->is_short};
    if (call.set == NULL) {
        return true;
    }
    const char *objection = call_objection(&call);
    if (objection != NULL) {
        bc_complain(e->c->found, call.where, "%s", objection);
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_call *other = &encoding->calls[i];
        if (strcmp(other->final, call.final) != 0) {
            continue;
        }
        if (e->is_inherited_call[i]) {
            replace_call(e, i, call);
            return true;
        }
        bc_complain_twice(e->c->found, call.where, other->where, "this final already calls %s",
                          other->set->name);
    }
    if (encoding->call_count == MODEL_MAX_CALLS) {
        return false;
    }
    *BC_ARENA_PUSH(e->c->memory, encoding->calls, encoding->call_count) = call;
    return true;
}

/* An encoder must be able to return to the sets that it started with. */
static void check_slot_is_called(encoding_check *e, size_t slot) {
    const spec_set *set = e->encoding->slots[slot];
    bool is_called = set == NULL;
    for (size_t i = 0; i < e->encoding->call_count; i++) {
        const spec_call *call = &e->encoding->calls[i];
        is_called |= call->set == set && (slot == 0 || !call->is_short);
    }
    if (!is_called && e->is_complete) {
        bc_complain(e->c->found, line_or_extends(e, e->draft->slots[slot].where),
                    "%s needs a 'call' line that can bring it back to G%zu", set->name, slot);
    }
}

static void check_calls(encoding_check *e) {
    const draft_encoding *draft = e->draft;
    if (e->encoding->escapes == ESCAPES_ISO_2022) {
        if (draft->call_count > 0 && !draft->heading.damaged) {
            bc_complain(e->c->found, draft->calls[0].set.where,
                        "'call' needs 'escapes marc-8'; ISO 2022 calls a set by its own 'final'");
        }
        return;
    }
    if (draft->seven_bit.file != NULL) {
        bc_complain(e->c->found, draft->seven_bit, "'7bit' needs the shifts of 'escapes iso-2022'");
    }
    /* Lines that are too many by themselves are not looked into. */
    size_t added = draft->call_count > MODEL_MAX_CALLS ? MODEL_MAX_CALLS : 0;
    while (draft->call_count <= MODEL_MAX_CALLS && added < draft->call_count &&
           add_call(e, &draft->calls[added])) {
        added++;
    }
    if (added < draft->call_count) {
        bc_complain(e->c->found, draft->calls[added].set.where,
                    "an encoding has at most %d 'call' lines", MODEL_MAX_CALLS);
        e->is_complete = false;
    }
    check_slot_is_called(e, 0);
    check_slot_is_called(e, 1);
}

/* ---- What is written for a character that is lacking ---- */

static bool can_write(const spec_encoding *encoding, uint32_t code_point) {
    bool can = false;
    for (size_t i = 0; i < BC_SLOTS; i++) {
        can = can || bc_set_can_write(encoding->slots[i], code_point);
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        can = can || bc_set_can_write(encoding->calls[i].set, code_point);
    }
    return can;
}

static void check_fallbacks(encoding_check *e) {
    const spec_encoding *encoding = e->encoding;
    if (!can_write(encoding, encoding->replacement)) {
        if (e->draft->replacement_at.file != NULL || encoding->replacement != '?') {
            bc_complain(e->c->found, line_or_extends(e, e->draft->replacement_at),
                        "no set of %s has U+%04X as a spacing character that encoders write",
                        encoding->name, encoding->replacement);
        } else {
            bc_complain(e->c->found, encoding->where,
                        "%s has no question mark, so it needs a 'replacement' line",
                        encoding->name);
        }
    }
    for (const char *needed = "&#x;0123456789ABCDEF"; encoding->references && *needed; needed++) {
        if (!can_write(encoding, (uint32_t)*needed)) {
            bc_complain(e->c->found, line_or_extends(e, e->draft->references),
                        "%s cannot spell a reference: it has no '%c'", encoding->name, *needed);
            return;
        }
    }
}

/* ---- Encodings ---- */

static void refuse_lines_about_escapes(encoding_check *e, const char *style) {
    const draft_encoding *draft = e->draft;
    const location needless[] = {draft->controls.where, draft->seven_bit, draft->references,
                                 draft->replacement_at,
                                 draft->call_count > 0 ? draft->calls[0].set.where : (location){0}};
    for (size_t i = 0; i < BC_COUNT(needless); i++) {
        if (needless[i].file != NULL) {
            bc_complain(e->c->found, needless[i], "this line does not go with 'escapes %s'", style);
        }
    }
}

static void check_own_lines(encoding_check *e) {
    check_slots(e);
    if (e->encoding->escapes == ESCAPES_SEQUENCES) {
        refuse_lines_about_escapes(e, "sequences");
        bc_check_sequences(e->c, e->draft, e->encoding);
        return;
    }
    if (e->draft->sequences.first.file != NULL && !e->draft->heading.damaged) {
        bc_complain(e->c->found, e->draft->sequences.first, "this line needs 'escapes sequences'");
    }
    if (e->encoding->escapes == ESCAPES_NONE) {
        refuse_lines_about_escapes(e, "none");
        return;
    }
    e->encoding->seven_bit |= e->draft->seven_bit.file != NULL;
    e->encoding->references |= e->draft->references.file != NULL;
    if (e->draft->replacement != 0) {
        e->encoding->replacement = e->draft->replacement;
    }
    check_controls(e);
    check_calls(e);
    if (e->is_complete) {
        check_fallbacks(e);
    }
}

void bc_check_encoding(checker *c, size_t index) {
    if (c->encoding_progress[index] != CHECK_WAITING) {
        return;
    }
    c->encoding_progress[index] = CHECK_STARTED;
    const draft_encoding *draft = &c->tree->encodings[index];
    encoding_check e = {c, draft, &c->specs->encodings[index],
                        .is_complete = !draft->heading.damaged};
    bool has_base = resolve_base(&e);
    size_t mistakes_before = c->found->count;
    if (has_base) {
        check_own_lines(&e);
    }
    bool is_sound = has_base && e.is_complete && c->found->count == mistakes_before;
    c->encoding_progress[index] = is_sound ? CHECK_SOUND : CHECK_FAULTY;
}

/* Its replacement cannot be checked, as its sets are not known. The encoder has a last resort. */
void bc_check_combination(checker *c) {
    static const char *const no_aliases[] = {NULL};
    const draft_encoding *draft = &c->tree->combination;
    c->specs->combination =
        (spec_encoding){.title = "",
                        .aliases = no_aliases,
                        .replacement = draft->replacement != 0 ? draft->replacement : '?'};
    check_controls(&(encoding_check){c, draft, &c->specs->combination, .is_complete = true});
}
