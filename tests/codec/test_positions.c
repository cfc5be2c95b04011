/* Every position of every set, through the engine. The compiler's tests hold the specs to their
 * sources; this holds the generated tables to the specs. */
#include <stdlib.h>
#include <string.h>

#include "harness.h"

/* The set in G1, or as the controls, beside ASCII. */
static job job_with_set(const bc_set *set, bc_direction direction) {
    job work = make_job(set->shape == BC_SET_128 ? set->name : "iso-646+", direction);
    if (set->shape == BC_SET_CONTROLS) {
        work.encoding.controls = set;
    } else {
        work.encoding.slots[1] = set;
    }
    return work;
}

/* A mark gets a base that its set allows. */
static uint32_t base_for(const bc_set *set, const bc_chart_row *row) {
    const bc_mark *mark = bc_value_mark(set, bc_set_value(set, row->code));
    return mark != NULL && mark->bases != NULL ? (uint8_t)mark->bases[0] : ' ';
}

static void append_code(text *to, uint32_t code, uint32_t half) {
    for (int shift = code > 0xFF ? 16 : 0; shift >= 0; shift -= 8) {
        append_byte(to, code >> shift | half);
    }
}

static void expect(const job *work, const text *input, const text *output, const char *what) {
    outcome actual = run_everywhere(work, input->bytes, input->size, what);
    assert_same_outcome(&(outcome){.output = *output}, &actual, what);
    free_outcome(&actual);
}

/* In the left half, a set has no base for its marks but SPACE. */
static bool works_in_left_half(const bc_set *set) {
    return set->shape == BC_SET_94 || set->shape == BC_SET_MULTIBYTE;
}

static void check_assigned(const bc_set *set, bc_direction direction, bool left) {
    job work = job_with_set(set, direction);
    if (left) {
        work.encoding.slots[0] = set;
        work.encoding.slots[1] = NULL;
    }
    const bc_chart *chart = set->chart;
    text coded = {0};
    text unicode = {0};
    for (const bc_chart_row *row = chart->rows; row != chart->rows + chart->row_count; row++) {
        bool is_shadowed = !left && row->code_point < 0x80;
        if (row->code_point == 0 ||
            (direction == BC_ENCODING && (row->decode_only || is_shadowed))) {
            continue;
        }
        append_code(&coded, row->code, left ? 0 : 0x80);
        if (row->is_mark) {
            append_byte(&coded, base_for(set, row));
            append_character(&unicode, base_for(set, row));
        }
        append_character(&unicode, row->code_point);
        append_byte(&coded, '\n');
        append_byte(&unicode, '\n');
    }
    append(&coded, NULL, 0);
    append(&unicode, NULL, 0);
    expect(&work, direction == BC_DECODING ? &coded : &unicode,
           direction == BC_DECODING ? &unicode : &coded, set->name);
    free(coded.bytes);
    free(unicode.bytes);
}

static void assigned_positions_decode_and_encode(void **state) {
    (void)state;
    for (const bc_set *const *set = bc_registry_sets(NULL); *set != NULL; set++) {
        for (bc_direction direction = BC_DECODING; direction <= BC_ENCODING; direction++) {
            check_assigned(*set, direction, false);
            if (works_in_left_half(*set)) {
                check_assigned(*set, direction, true);
            }
        }
    }
}

static void check_unassigned(const bc_set *set, bool left) {
    job work = job_with_set(set, BC_DECODING);
    work.encoding.slots[0] = left ? set : work.encoding.slots[0];
    work.options.on_error = BIBCONV_SKIP;
    const bc_chart *chart = set->chart;
    const bc_chart_row *row = chart->rows;
    bool is_multibyte = set->shape == BC_SET_MULTIBYTE;
    uint32_t first = is_multibyte                    ? 0x212121
                     : set->shape >= BC_SET_CONTROLS ? 0x80
                     : left                          ? 0x21
                                                     : 0x20;
    uint32_t last = is_multibyte                    ? 0x7E7E7E
                    : set->shape == BC_SET_CONTROLS ? 0x9F
                    : set->shape == BC_SET_128      ? 0xFF
                    : left                          ? 0x7E
                                                    : 0x7F;
    text coded = {0};
    size_t count = 0;
    append(&coded, NULL, 0);
    for (uint32_t code = first; code <= last; code++) {
        while (row != chart->rows + chart->row_count && row->code < code) {
            row++;
        }
        bool is_assigned =
            row != chart->rows + chart->row_count && row->code == code && row->code_point != 0;
        bool is_code =
            !is_multibyte || ((code & 0xFF) - 0x21 < 94 && (code >> 8 & 0xFF) - 0x21 < 94);
        if (is_code && !is_assigned) {
            append_code(&coded, code, left ? 0 : 0x80);
            count++;
        }
    }
    outcome actual = run_everywhere(&work, coded.bytes, coded.size, set->name);
    assert_int_equal(actual.output.size, 0);
    assert_int_equal(count_problems(&actual), count);
    free_outcome(&actual);
    free(coded.bytes);
}

static void unassigned_positions_are_refused(void **state) {
    (void)state;
    for (const bc_set *const *set = bc_registry_sets(NULL); *set != NULL; set++) {
        check_unassigned(*set, works_in_left_half(*set));
        if ((*set)->shape == BC_SET_94) {
            check_unassigned(*set, false);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assigned_positions_decode_and_encode),
        cmocka_unit_test(unassigned_positions_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
