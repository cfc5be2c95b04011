/* Each reader, repair and writer, by the files of cases beside this one. */
#include "bibconv.h"
#include "record/cases.h"

static void only_xml_has_a_header_and_footer(void **state) {
    (void)state;
    assert_string_equal(bibconv_format_header(BIBCONV_FORMAT_MARCXML),
                        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                        "<collection xmlns=\"http://www.loc.gov/MARC21/slim\">\n");
    assert_string_equal(bibconv_format_footer(BIBCONV_FORMAT_MARCXML), "</collection>\n");
    assert_string_equal(bibconv_format_header(BIBCONV_FORMAT_MARCXCHANGE),
                        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                        "<collection xmlns=\"info:lc/xmlns/marcxchange-v2\">\n");
    assert_string_equal(bibconv_format_footer(BIBCONV_FORMAT_MARCXCHANGE), "</collection>\n");
    for (bibconv_format format = 0; format <= BIBCONV_FORMAT_MAB2_DISKETTE + 1; format++) {
        if (format != BIBCONV_FORMAT_MARCXML && format != BIBCONV_FORMAT_MARCXCHANGE) {
            assert_string_equal(bibconv_format_header(format), "");
            assert_string_equal(bibconv_format_footer(format), "");
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CASES("tests/formats/boundaries.cases"),
                                       CASES("tests/formats/cuts.cases"),
                                       CASES("tests/formats/framing.cases"),
                                       CASES("tests/formats/losses.cases"),
                                       CASES("tests/formats/shape.cases"),
                                       CASES("tests/formats/iso2709.cases"),
                                       CASES("tests/formats/mab2.cases"),
                                       CASES("tests/formats/text_forms.cases"),
                                       cmocka_unit_test(only_xml_has_a_header_and_footer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
