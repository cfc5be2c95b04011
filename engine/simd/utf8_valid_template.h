/* The UTF-8 validity kernel, included by utf8_valid.c once for each instruction set. */

/* Not zero where a byte of `here` does not fit the three before it. */
BC_INLINE VEC_TARGET vec VEC_NAME(misfits)(vec here, vec back1, vec back2, vec back3) {
    vec pair = vec_lookup16(by_first_high, back1 >> 4) & vec_lookup16(by_first_low, back1 & 15) &
               vec_lookup16(by_second_high, here >> 4);
    /* Bit 7 says that the byte two back is E0 or more, or that three back F0 or more. */
    vec deep = (back2 & (back2 + 0xA0)) | (back3 & (back3 + 0x90));
    return pair ^ (deep & 0x80);
}

BC_INLINE VEC_TARGET vec VEC_NAME(misfits_at)(const uint8_t *at) {
    return VEC_NAME(misfits)(vec_load(at), vec_load(at - 1), vec_load(at - 2), vec_load(at - 3));
}

BC_INLINE VEC_TARGET bool VEC_NAME(is_clear)(vec v) {
    return !lanes_any(~vec_is(v, 0));
}

/* The last `count` < VEC_WIDTH bytes. The zeros after them show up a character that is cut. */
BC_INLINE VEC_TARGET bool VEC_NAME(tail_is_sound)(const uint8_t *at, size_t count) {
#if VEC_WIDTH == 64
    vec back1 = count + 1 < VEC_WIDTH ? vec_load_part(at - 1, count + 1) : vec_load(at - 1);
    vec back2 = count + 2 < VEC_WIDTH ? vec_load_part(at - 2, count + 2) : vec_load(at - 2);
    vec back3 = count + 3 < VEC_WIDTH ? vec_load_part(at - 3, count + 3) : vec_load(at - 3);
    return VEC_NAME(is_clear)(VEC_NAME(misfits)(vec_load_part(at, count), back1, back2, back3));
#else
    uint8_t padded[LOOK_BACK + VEC_WIDTH] = {0};
    memcpy(padded, at - LOOK_BACK, LOOK_BACK + count);
    return VEC_NAME(is_clear)(VEC_NAME(misfits_at)(padded + LOOK_BACK));
#endif
}

/* Whether the last `count` < VEC_WIDTH bytes of `size` fit those before, and end a character. */
BC_INLINE VEC_TARGET bool VEC_NAME(ends_soundly)(const uint8_t *bytes, size_t size, size_t count) {
    const uint8_t *end = bytes + size;
    if (size < LOOK_BACK + VEC_WIDTH) {
        return VEC_NAME(tail_is_sound)(end - count, count);
    }
    return VEC_NAME(is_clear)(VEC_NAME(misfits_at)(end - VEC_WIDTH)) && end[-1] < 0xC0 &&
           end[-2] < 0xE0 && end[-3] < 0xF0;
}

/* Unless `is_exact`, the result for ill-formed text is only some number below `size`. */
static VEC_TARGET size_t VEC_NAME(valid_prefix)(const uint8_t *bytes, size_t size, bool is_exact) {
    enum {
        STRIDE = 4 * VEC_WIDTH
    };
    if (size < (VEC_WIDTH == 64 ? LOOK_BACK : 16)) {
        return valid_prefix_scalar(bytes, size, 0);
    }
    /* Each vector looks back, so the first characters are judged singly. */
    size_t at = LOOK_BACK;
    if ((bytes[0] | bytes[1] | bytes[2]) >= 0x80) {
        at = walk(bytes, size, 0, LOOK_BACK);
        if (at < LOOK_BACK) {
            return at;
        }
    }
    for (; size - at >= STRIDE; at += STRIDE) {
        const uint8_t *block = bytes + at;
        vec all = vec_load(block - LOOK_BACK) | vec_load(block) | vec_load(block + VEC_WIDTH) |
                  vec_load(block + 2 * VEC_WIDTH) | vec_load(block + 3 * VEC_WIDTH);
        if (lanes_any(vec_high(all)) &&
            !VEC_NAME(is_clear)(VEC_NAME(misfits_at)(block) |
                                VEC_NAME(misfits_at)(block + VEC_WIDTH) |
                                VEC_NAME(misfits_at)(block + 2 * VEC_WIDTH) |
                                VEC_NAME(misfits_at)(block + 3 * VEC_WIDTH))) {
            if (!is_exact) {
                return 0;
            }
            break;
        }
    }
    for (; size - at >= VEC_WIDTH; at += VEC_WIDTH) {
        if (!VEC_NAME(is_clear)(VEC_NAME(misfits_at)(bytes + at))) {
            return is_exact ? settle(bytes, size, at) : 0;
        }
    }
    return VEC_NAME(ends_soundly)(bytes, size, size - at) ? size : settle(bytes, size, at);
}
