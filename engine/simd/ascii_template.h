/* Runs of ASCII, which both directions copy as they are. */

BC_INLINE VEC_TARGET vec VEC_NAME(load_up_to)(const uint8_t *bytes, size_t size) {
    return size >= VEC_WIDTH ? vec_load(bytes) : vec_load_part(bytes, size);
}

BC_INLINE VEC_TARGET lanes VEC_NAME(shifts_or)(vec v, vec stop) {
    /* ESC, SO and SI, each at the index of its own low four bits. No other entry matches. */
    static const uint8_t shifts[16] = {
        [0] = 1, [0xB] = BC_ESCAPE, [0xE] = BC_SHIFT_OUT, [0xF] = BC_SHIFT_IN};
    return vec_equal(vec_lookup_low(shifts, v), v) | vec_equal(v, stop);
}

BC_INLINE VEC_TARGET lanes VEC_NAME(ascii_stops)(vec v, vec stop) {
    return vec_high(v) | VEC_NAME(shifts_or)(v, stop);
}

static VEC_TARGET size_t VEC_NAME(copy_ascii)(const uint8_t *in, uint8_t *out, size_t size,
                                              uint8_t stop) {
    vec stop_byte = vec_splat(stop);
    size_t done = 0;
    while (size - done >= VEC_WIDTH) {
        vec v = vec_load(in + done);
        vec_store(out + done, v);
        uint64_t stops = lanes_bits(VEC_NAME(ascii_stops)(v, stop_byte));
        if (stops != 0) {
            return done + BC_FIRST_BIT(stops);
        }
        /* A store across two cache lines costs as much as two. */
        done += VEC_WIDTH - (uintptr_t)(out + done) % VEC_WIDTH;
        while (size - done >= 2 * VEC_WIDTH) {
            vec a = vec_load(in + done);
            vec b = vec_load(in + done + VEC_WIDTH);
            if (lanes_any(VEC_NAME(ascii_stops)(a, stop_byte) |
                          VEC_NAME(ascii_stops)(b, stop_byte))) {
                break;
            }
            vec_store(out + done, a);
            vec_store(out + done + VEC_WIDTH, b);
            done += 2 * VEC_WIDTH;
        }
    }
    return done + copy_ascii_scalar(in + done, out + done, size - done, stop);
}

/* Takes the ASCII that the span begins with, and returns how much. */
BC_INLINE VEC_TARGET size_t VEC_NAME(take_ascii)(bc_span *span, bool references) {
    size_t size = (size_t)(span->in_end - span->in);
    size_t room = (size_t)(span->out_end - span->out);
    size_t copied = VEC_NAME(copy_ascii)(span->in, span->out, size < room ? size : room,
                                         references ? '&' : BC_ESCAPE);
    span->in += copied;
    span->out += copied;
    return copied;
}
