#include "formats/digits.h"

/* Each macro lists every way to go on from the digits in `n`, the first of which is lowest. */
#define FOURTH(n)                                                                                  \
    (n), (n) + 0x1000000, (n) + 0x2000000, (n) + 0x3000000, (n) + 0x4000000, (n) + 0x5000000,      \
        (n) + 0x6000000, (n) + 0x7000000, (n) + 0x8000000, (n) + 0x9000000
#define THIRD(n)                                                                                   \
    FOURTH(n), FOURTH((n) + 0x10000), FOURTH((n) + 0x20000), FOURTH((n) + 0x30000),                \
        FOURTH((n) + 0x40000), FOURTH((n) + 0x50000), FOURTH((n) + 0x60000),                       \
        FOURTH((n) + 0x70000), FOURTH((n) + 0x80000), FOURTH((n) + 0x90000)
#define SECOND(n)                                                                                  \
    THIRD(n), THIRD((n) + 0x100), THIRD((n) + 0x200), THIRD((n) + 0x300), THIRD((n) + 0x400),      \
        THIRD((n) + 0x500), THIRD((n) + 0x600), THIRD((n) + 0x700), THIRD((n) + 0x800),            \
        THIRD((n) + 0x900)

const uint32_t bc_four_digits[BC_FOUR_DIGIT_NUMBERS] = {
    SECOND(0x30303030), SECOND(0x30303031), SECOND(0x30303032), SECOND(0x30303033),
    SECOND(0x30303034), SECOND(0x30303035), SECOND(0x30303036), SECOND(0x30303037),
    SECOND(0x30303038), SECOND(0x30303039)};
