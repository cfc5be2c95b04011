/* Labels, the choice of an encoding and the conversion of fields, by the files of cases beside this
 * one. */
#include "record/cases.h"

int main(void) {
    const struct CMUnitTest tests[] = {
        CASES("tests/record/marc21.cases"), CASES("tests/record/unimarc.cases"),
        CASES("tests/record/mab2.cases"),   CASES("tests/record/source.cases"),
        CASES("tests/record/fields.cases"), CASES("tests/record/danmarc2.cases")};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
