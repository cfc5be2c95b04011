/* A bad code in a multibyte encoding of the system's iconv costs that one character. */
#include "support/expect.h"

#define COSTS(encoding, coded, text, problems)                                                     \
    EXPECT(encoding, "utf-8", REPLACE, coded, text, problems)

static void an_unassigned_code_is_one_character(void **state) {
    (void)state;
    COSTS("gbk", "\xAA\xA1\xD6\xD0\xB9\xFA", "\uFFFD中国", "unassigned@0");
    COSTS("gbk", "\xA1\x41\xD6\xD0", "\uFFFD中", "unassigned@0");
    COSTS("gb2312", "\xAA\xA1\xD6\xD0", "\uFFFD中", "unassigned@0");
    COSTS("big5", "\xA3\xFE\xA4\xA4\x81\xA4\xA4\xA4", "\uFFFD中\uFFFD中",
          "unassigned@0 unassigned@4");
    COSTS("euc-kr", "\xAD\xA1\xC7\xD1\xC9\xA1\xC7\xD1", "\uFFFD한\uFFFD한",
          "unassigned@0 unassigned@4");
    COSTS("cp932", "\x85\x81\x93\xFA\x85\x40\x93\xFA", "\uFFFD日\uFFFD日",
          "unassigned@0 unassigned@4");
    COSTS("shift_jis", "\xF0\x81\x93\xFA", "\uFFFD日", "unassigned@0");
    COSTS("cp949", "x\xA2\xE8\xC7\xD1", "x\uFFFD한", "unassigned@1");
}

static void so_is_a_longer_or_a_shifted_one(void **state) {
    (void)state;
    COSTS("euc-jp", "\x8F\xA1\xA1\xC6\xFC", "\uFFFD日", "unassigned@0");
    COSTS("euc-tw", "\x8E\xB1\xA1\xA1\xC4\xE3", "\uFFFD中", "unassigned@0");
    COSTS("gb18030", "\x85\x30\x81\x30\xD6\xD0", "\uFFFD中", "unassigned@0");
    COSTS("iso-2022-jp", "\x1B$B)!F|\x1B(Bx", "\uFFFD日x", "unassigned@3");
}

static void a_byte_that_cannot_trail_is_kept(void **state) {
    (void)state;
    COSTS("gbk", "\xD6\x1F\xD6 \xD6\x31\xD6\x7F", "\uFFFD\x1F\uFFFD \uFFFD1\uFFFD\x7F",
          "unassigned@0 unassigned@2 unassigned@4 unassigned@6");
    COSTS("euc-kr", "\xC7z\xC9z\xC9", "\uFFFDz\uFFFDz\uFFFD", "unassigned@0 unassigned@2 cut@4");
    COSTS("shift_jis", "\xF0\x31\xF0", "\uFFFD1\uFFFD", "unassigned@0 unassigned@2");
    COSTS("gb18030", "\x81\x31xy", "\uFFFD1xy", "unassigned@0");
    COSTS("gb18030", "\x81\x31\x1E", "\uFFFD\x1E", "cut@0");
    COSTS("iso-2022-jp", "\x1B$BF\x1E", "\uFFFD\x1E", "unassigned@3");
}

static void a_byte_that_cannot_lead_is_alone(void **state) {
    (void)state;
    COSTS("gbk", "\xFF\xD6\xD0", "\uFFFD中", "unassigned@0");
    COSTS("shift_jis", "\xA0\x93\xFA\xFD\x93\xFA", "\uFFFD日\uFFFD日", "unassigned@0 unassigned@3");
    COSTS("iso-8859-3", "\xA5\xE9", "\uFFFDé", "unassigned@0");
    COSTS("t.61", "\xC1z", "\uFFFDz", "unassigned@0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_unassigned_code_is_one_character),
        cmocka_unit_test(so_is_a_longer_or_a_shifted_one),
        cmocka_unit_test(a_byte_that_cannot_trail_is_kept),
        cmocka_unit_test(a_byte_that_cannot_lead_is_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
