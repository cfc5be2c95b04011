/* Resolves the sets of each encoding, and checks that its rules can be followed with them. */
#include <string.h>

#include "check/checker.h"

typedef struct encoding_check {
    checker *c;
    const draft_encoding *draft;
    spec_encoding *encoding;
    bool is_complete; /* all its sets are known in full */
} encoding_check;

static const spec_set *use_set(encoding_check *e, word name) {
    if (name.text == NULL) {
        return NULL;
    }
    const spec_set *set = resolve_set(e->c, name);
    e->is_complete &= set != NULL && e->c->progress[set - e->c->specs->sets] == SET_SOUND;
    return set;
}

static const char *slot_objection(const spec_encoding *encoding, size_t slot, set_shape shape) {
    if (shape == SHAPE_CONTROLS) {
        return "a set of controls belongs on the 'controls' line";
    }
    if (shape == SHAPE_MULTIBYTE) {
        return "a three-byte set can only be reached by 'call'";
    }
    if (shape == SHAPE_96 && slot == 0) {
        return "a set of 96 cannot be G0, where 2/0 is SPACE and 7/15 is DELETE";
    }
    if (!encoding->iso_2022 && slot > 1) {
        return "MARC-8 escapes have only G0 and G1";
    }
    return NULL;
}

static void check_slots(encoding_check *e) {
    for (size_t slot = 0; slot < MODEL_SLOTS; slot++) {
        const spec_set *set = use_set(e, e->draft->slots[slot]);
        const char *objection = set != NULL ? slot_objection(e->encoding, slot, set->shape) : NULL;
        if (objection != NULL) {
            complain(e->c->found, e->draft->slots[slot].where, "%s", objection);
            e->is_complete = false;
        }
        e->encoding->slots[slot] = set;
    }
    if (e->draft->slots[0].text == NULL && !e->draft->heading.damaged) {
        complain(e->c->found, e->encoding->where, "%s needs a 'g0' line", e->encoding->name);
        e->is_complete = false;
    }
}

static void check_controls(encoding_check *e) {
    const spec_set *set = use_set(e, e->draft->controls);
    e->encoding->controls = set;
    if (set == NULL) {
        return;
    }
    if (set->shape != SHAPE_CONTROLS) {
        complain(e->c->found, e->draft->controls.where, "%s is not a set of controls", set->name);
        return;
    }
    for (size_t i = 0; i < set->row_count && e->encoding->iso_2022; i++) {
        if (set->rows[i].code == 0x8E || set->rows[i].code == 0x8F) {
            complain(e->c->found, e->draft->controls.where,
                     "%s assigns 8/14 or 8/15, which are the single shifts of ISO 2022", set->name);
            return;
        }
    }
}

static const char *call_objection(const spec_call *call) {
    if (call->set->shape == SHAPE_96 || call->set->shape == SHAPE_CONTROLS) {
        return "only a set of 94 or a three-byte set can be called";
    }
    if (call->is_short && (call->set->shape != SHAPE_94 || call->final[0] < 0x60)) {
        return "a short call is for a set of 94, with one final byte from 6/0 to 7/14";
    }
    if (strchr("$(),-", call->final[0]) != NULL) {
        return "this final begins with a byte that MARC-8 escapes use to choose G0 or G1";
    }
    return NULL;
}

static void add_call(encoding_check *e, const draft_call *draft) {
    spec_call call = {draft->final.where, use_set(e, draft->set), draft->final.text,
                      draft->is_short};
    if (call.set == NULL) {
        return;
    }
    const char *objection = call_objection(&call);
    if (objection != NULL) {
        complain(e->c->found, call.where, "%s", objection);
    }
    for (size_t i = 0; i < e->encoding->call_count; i++) {
        const spec_call *other = &e->encoding->calls[i];
        if (strcmp(other->final, call.final) == 0) {
            complain_twice(e->c->found, call.where, other->where, "this final already calls %s",
                           other->set->name);
        }
    }
    *ARENA_PUSH(e->c->memory, e->encoding->calls, e->encoding->call_count) = call;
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
        complain(e->c->found, e->draft->slots[slot].where,
                 "%s needs a 'call' line that can bring it back to G%zu", set->name, slot);
    }
}

static void check_calls(encoding_check *e) {
    const draft_encoding *draft = e->draft;
    if (!draft->marc_8) {
        if (draft->call_count > 0 && !draft->heading.damaged) {
            complain(e->c->found, draft->calls[0].set.where,
                     "'call' needs 'escapes marc-8'; ISO 2022 calls a set by its own 'final'");
        }
        return;
    }
    if (draft->seven_bit.file != NULL) {
        complain(e->c->found, draft->seven_bit, "'7bit' needs the shifts of 'escapes iso-2022'");
    }
    if (draft->call_count > MODEL_MAX_CALLS) {
        complain(e->c->found, draft->calls[MODEL_MAX_CALLS].set.where,
                 "an encoding has at most %d 'call' lines", MODEL_MAX_CALLS);
        e->is_complete = false;
        return;
    }
    for (size_t i = 0; i < draft->call_count; i++) {
        add_call(e, &draft->calls[i]);
    }
    check_slot_is_called(e, 0);
    check_slot_is_called(e, 1);
}

static bool set_can_write(const spec_set *set, uint32_t code_point) {
    for (size_t i = 0; set != NULL && i < set->row_count; i++) {
        const spec_row *row = &set->rows[i];
        if (row->code_point == code_point && !row->is_mark && !row->decode_only) {
            return true;
        }
    }
    return false;
}

static bool can_write(const spec_encoding *encoding, uint32_t code_point) {
    bool can = false;
    for (size_t i = 0; i < MODEL_SLOTS; i++) {
        can = can || set_can_write(encoding->slots[i], code_point);
    }
    for (size_t i = 0; i < encoding->call_count; i++) {
        can = can || set_can_write(encoding->calls[i].set, code_point);
    }
    return can;
}

static void check_fallbacks(encoding_check *e) {
    const spec_encoding *encoding = e->encoding;
    if (!can_write(encoding, encoding->replacement)) {
        if (e->draft->replacement_at.file != NULL) {
            complain(e->c->found, e->draft->replacement_at,
                     "no set of %s has U+%04X as a spacing character that encoders write",
                     encoding->name, encoding->replacement);
        } else {
            complain(e->c->found, encoding->where,
                     "%s has no question mark, so it needs a 'replacement' line", encoding->name);
        }
    }
    for (const char *needed = "&#x;0123456789ABCDEF"; encoding->references && *needed; needed++) {
        if (!can_write(encoding, (uint32_t)*needed)) {
            complain(e->c->found, e->draft->references,
                     "%s cannot spell a reference: it has no '%c'", encoding->name, *needed);
            return;
        }
    }
}

void check_encoding(checker *c, size_t index) {
    const draft_encoding *draft = &c->tree->encodings[index];
    spec_encoding *encoding = &c->specs->encodings[index];
    encoding->iso_2022 = !draft->marc_8;
    encoding->seven_bit = draft->seven_bit.file != NULL;
    encoding->references = draft->references.file != NULL;
    encoding->replacement = draft->replacement != 0 ? draft->replacement : '?';
    encoding_check e = {c, draft, encoding, !draft->heading.damaged};
    check_slots(&e);
    check_controls(&e);
    check_calls(&e);
    if (e.is_complete) {
        check_fallbacks(&e);
    }
}
