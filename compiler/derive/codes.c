#include "derive/codes.h"

#include <string.h>

static const spec_row space_row = {.code = ' ', .code_point = ' '};

size_t list_encoder_calls(const spec_encoding *encoding, const spec_call *calls[MODEL_MAX_CALLS]) {
    size_t count = 0;
    for (size_t i = 0; i < encoding->call_count; i++) {
        const spec_call *call = &encoding->calls[i];
        size_t known = 0;
        while (known < count && calls[known]->set != call->set) {
            known++;
        }
        if (known < count) {
            calls[known] = calls[known]->is_short && !call->is_short ? call : calls[known];
        } else if (call->set != encoding->slots[0] && call->set != encoding->slots[1]) {
            calls[count++] = call;
        }
    }
    return count;
}

static uint8_t *place_of(planner *plan, const spec_set *set) {
    return &plan->places[set - plan->facts->specs->sets];
}

static void add_place(planner *plan, const spec_set *set, size_t place) {
    if (set != NULL && *place_of(plan, set) == BC_PLACE_NONE) {
        *place_of(plan, set) = (uint8_t)place;
    }
}

piece find_piece(planner *plan, uint32_t code_point, bc_way_kind kind, uint8_t preferred) {
    piece found = {NULL, code_point == ' ' ? &space_row : NULL,
                   code_point == ' ' ? BC_PLACE_G0 : 0};
    way_run run = ways_of(plan->facts, code_point);
    for (const way *at = run.first; at != run.end; at++) {
        uint8_t place = at->kind == kind ? *place_of(plan, at->set) : BC_PLACE_NONE;
        bool is_hidden = place != BC_PLACE_NONE && plan->encoding->seven_bit &&
                         (at->row->code == ' ' || at->row->code == BC_DELETE);
        if (place != BC_PLACE_NONE && !is_hidden &&
            (found.row == NULL || place == preferred ||
             (place < found.place && found.place != preferred))) {
            found = (piece){at->set, at->row, place};
        }
    }
    return found;
}

bool spell_in_codes(planner *plan, uint32_t code_point, spelling *spelt) {
    piece found = find_piece(plan, code_point, BC_WAY_EXACT, BC_PLACE_NONE);
    found =
        found.row != NULL ? found : find_piece(plan, code_point, BC_WAY_ACCEPTED, BC_PLACE_NONE);
    if (found.row != NULL) {
        if (spelt->count == BC_MAX_PIECES) {
            return false;
        }
        spelt->items[spelt->count++] = found;
        return true;
    }
    size_t count = spelt->count;
    way_run run = ways_of(plan->facts, code_point);
    for (const way *at = run.first; at != run.end; at++) {
        if (at->kind == BC_WAY_PART && !spell_in_codes(plan, at->other, spelt)) {
            return false;
        }
    }
    return spelt->count > count;
}

static piece mark_for_base(planner *plan, piece mark, uint8_t place) {
    piece own = find_piece(plan, mark.row->code_point, BC_WAY_EXACT, place);
    return own.place == place && own.row->is_mark && own.row->bases == NULL ? own : mark;
}

bool has_composed_member(planner *plan, uint32_t first, uint32_t second) {
    for (size_t i = 0; i < plan->facts->composition_count; i++) {
        const bc_composition *at = &plan->facts->compositions[i];
        if (at->second == second && (first == 0 || at->first == first) &&
            find_piece(plan, at->composed, BC_WAY_EXACT, BC_PLACE_NONE).row != NULL) {
            return true;
        }
    }
    return false;
}

bool is_base_piece(piece some) {
    return !some.row->is_mark && combining_class_of(some.row->code_point) == 0;
}

static bool allows_mark(const planner *plan, const spelling *spelt, piece mark) {
    uint32_t base = spelt->items[0].row->code_point;
    return mark.row->bases == NULL || (!plan->has_free_marks && spelt->count == 2 && base < 0x80 &&
                                       strchr(mark.row->bases, (int)base) != NULL);
}

bool settle_letter(planner *plan, uint32_t code_point, spelling *spelt) {
    piece base = spelt->items[0];
    if (!is_base_piece(base) || has_composed_member(plan, 0, code_point) ||
        has_composed_member(plan, 0, base.row->code_point) ||
        (base.place == BC_PLACE_CONTROLS && (spelt->count > 1 || plan->encoding->seven_bit))) {
        return false;
    }
    for (size_t i = 1; i < spelt->count; i++) {
        piece mark = spelt->items[i];
        if (!mark.row->is_mark || !allows_mark(plan, spelt, mark) ||
            has_composed_member(plan, base.row->code_point, mark.row->code_point)) {
            return false;
        }
        spelt->items[i] = mark_for_base(plan, mark, base.place);
        if (class_of_mark(plan->facts, spelt->items[i].row) == BC_CLASS_NONE) {
            return false;
        }
    }
    return true;
}

static void survey_marks(planner *plan) {
    const model *specs = plan->facts->specs;
    for (size_t s = 0; s < specs->set_count; s++) {
        uint8_t place = plan->places[s];
        for (size_t r = 0; place != BC_PLACE_NONE && r < specs->sets[s].row_count; r++) {
            const spec_row *row = &specs->sets[s].rows[r];
            if (row->is_mark && !row->decode_only && row->bases == NULL) {
                plan->has_free_marks = true;
                if (place < BC_PLACE_CONTROLS) {
                    plan->has_own_marks[place] |=
                        find_piece(plan, row->code_point, BC_WAY_EXACT, BC_PLACE_NONE).place !=
                        place;
                }
            }
        }
    }
}

planner begin_plan(const derived *facts, const spec_encoding *encoding) {
    planner plan = {.facts = facts,
                    .encoding = encoding,
                    .shifts_right = encoding->iso_2022 && !encoding->seven_bit};
    for (size_t slot = 0; slot < (encoding->iso_2022 ? MODEL_SLOTS : 2); slot++) {
        add_place(&plan, encoding->slots[slot], BC_PLACE_G0 + slot);
    }
    add_place(&plan, encoding->controls, BC_PLACE_CONTROLS);
    const spec_call *calls[MODEL_MAX_CALLS];
    for (size_t i = 0, count = list_encoder_calls(encoding, calls); i < count; i++) {
        add_place(&plan, calls[i]->set, BC_PLACE_CALLS + i);
    }
    survey_marks(&plan);
    return plan;
}
