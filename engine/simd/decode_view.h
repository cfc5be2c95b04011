/* What the decoding kernels are given. */
#ifndef BC_DECODE_VIEW_H
#define BC_DECODE_VIEW_H

#include "simd/views.h"

enum {
    BC_MEMO_BITS = 10,
    BC_MEMO_CODES = 4, /* in the longest letter that is remembered */
    BC_MEMO_UNITS = 3
};

/* The NFC of a coded letter. */
typedef struct bc_composed_letter {
    uint8_t utf8[8];
    /* If `is_dealt`, the same bytes again, one or two to each code of the letter, so that they can
     * stand in for what was looked up. These are for its first, middle and last code. */
    uint8_t firsts[BC_MEMO_CODES], seconds[BC_MEMO_CODES];
    uint8_t size, marks;
    bool is_dealt;
} bc_composed_letter;

/* A table has few letters with marks, and a text repeats them. */
typedef struct bc_letter_memo {
    uint64_t key; /* the codes, the first lowest, plus bc_decode_view.memo_key; 0 if it is empty */
    bc_composed_letter letter;
} bc_letter_memo;

BC_INLINE size_t bc_memo_slot(uint64_t key) {
    return (size_t)(key * 0x9E3779B97F4A7C15U >> (64 - BC_MEMO_BITS));
}

/* As much of a decoder as a kernel for one pair of sets sees. */
typedef struct bc_decode_view {
    const bc_planes *left, *right;
    const uint32_t *right_cells;
    /* The bytes of the left half that end a run. Each is at the index of its own low four bits, and
     * the other entries are zero. So NUL is always one of them. */
    const uint8_t *stops;
    const uint8_t *separators; /* more of them; NULL in the initial state */
    bool reorders;             /* else marks keep the order given */

    /* What the text has proved to need, so that a kernel that starts again need not find out. */
    bool is_dense, has_stacks;

    /* For the kernels that write NFC. */
    const bc_letter_memo *memos;
    uint64_t memo_key; /* tells these sets from others */
    /* For a letter that is not in its slot. NULL if the `size` codes are none to remember. */
    const bc_composed_letter *(*find_memo)(void *context, uint64_t key, size_t size);
    void *context;
} bc_decode_view;

BC_INLINE const bc_composed_letter *bc_memo_of(const bc_decode_view *view, uint32_t codes,
                                               size_t size) {
    uint64_t key = view->memo_key | codes;
    const bc_letter_memo *memo = &view->memos[bc_memo_slot(key)];
    return BC_UNLIKELY(memo->key != key) ? view->find_memo(view->context, key, size)
                                         : &memo->letter;
}

enum {
    /* With a shift in every so many bytes, following them costs as much as changing kernels. */
    BC_CLOSE_SHIFTS = 64
};

/* Likewise for the kernel that serves any sets, and follows the shifts between G1 and G2. */
typedef struct bc_shifts_view {
    const bc_planes *left;
    const bc_planes *right[2];
    unsigned shifted; /* which of them is in the right half */
    bool left_is_ascii;
    bool follows_shifts;
    bool is_only_kernel; /* else it ends where the shifts become few */
    /* Whether these would leave the state as it is, the latter unless `shifted`. */
    bool passes_delimiter, passes_field_end;
    bc_mark_order order;
} bc_shifts_view;

#endif
