/* bibconv_detect(). Each phrase is long enough that the answer does not rest on a near thing. */
#include <stdlib.h>
#include <string.h>

#include "support/expect.h"

#define FRENCH "Études sur la société française à Genève : les élèves et leurs maîtres d'école"
#define GERMAN "Über die Größe der Städte : Beiträge zur Geschichte für Schüler in Österreich"
#define CZECH "Příspěvky k dějinám české společnosti : šťastné město a jeho knihtiskaři"
#define POLISH "Książki i świat : śląskie źródła do dziejów społeczeństwa, część piąta"
#define TURKISH "Türkiye'de çağdaş eğitim ve öğretim : başlangıçtan günümüze İstanbul okulları"
#define RUSSIAN "История русской литературы девятнадцатого века : учебное пособие для студентов"
#define UKRAINIAN "Історія української літератури : навчальний посібник, її розвиток і сучасність"
#define GREEK "Ιστορία της νέας ελληνικής λογοτεχνίας : από τις αρχές ως την εποχή μας"
#define HEBREW "תולדות הספרות העברית החדשה : מבחר מאמרים על שירה ועל סיפורת בארץ ישראל"
#define ARABIC "تاريخ الأدب العربي في العصر الحديث : دراسات في الشعر والرواية والمسرح"

static bibconv_detection detect(const bibconv_registry *registry, blob text) {
    bibconv_detection found;
    assert_int_equal(bibconv_detect(registry, text.data, text.size, &found), BIBCONV_OK);
    return found;
}

static void expect_certain(const bibconv_registry *registry, blob text, const char *encoding) {
    bibconv_detection found = detect(registry, text);
    assert_string_equal(found.encoding, encoding);
    assert_int_equal(found.certainty, BIBCONV_CERTAIN);
    assert_null(found.rival);
}

/* The result lasts until the next call. */
static blob encoded(const char *encoding, const char *text) {
    static uint8_t bytes[1024];
    bibconv_converter *converter = NULL;
    assert_int_equal(bibconv_open(&converter, "utf-8", encoding, NULL), BIBCONV_OK);
    bibconv_result result =
        bibconv_convert(converter, text, strlen(text), bytes, sizeof bytes, true);
    bibconv_close(converter);
    if (result.status != BIBCONV_OK) {
        fail_msg("%s cannot encode \"%s\"", encoding, text + result.read);
    }
    return (blob){bytes, result.written};
}

/* Where encodings share most of their letters, the phrase has one that tells them apart. */
static const struct {
    const char *encoding, *text;
} phrases[] = {
    {"utf-8", FRENCH},
    {"utf-8", RUSSIAN},
    {"marc-8", FRENCH},
    {"marc-8", RUSSIAN},
    {"iso-5426", FRENCH},
    {"iso-5427", UKRAINIAN},
    {"iso-5428", GREEK},
    {"iso-6438", "Akwankyerɛ a ɛfa Twi kasa ho : mmɔfra nhoma a ɛkyerɛ sɛnea wɔkyerɛw nsɛm"},
    {"iso-6937", "Łódź i Białystok : społeczeństwo, książki i źródła, część piąta"},
    {"iso-8957", "בְּרֵאשִׁית בָּרָא אֱלֹהִים אֵת הַשָּׁמַיִם וְאֵת הָאָרֶץ"},
    {"iso-11822", "پژوهش در زبان و فرهنگ : چهار گفتار از پدر و چند پرسش بزرگ"},
    {"danmarc2", "Bøger på dansk om Dvořák, Janáček og Wałęsa : en håndbog for lærere"},
    {"advance-greek", GREEK},
    {"cp1250", POLISH},
    {"cp1251", RUSSIAN},
    {"cp1252", FRENCH},
    {"cp1253", "Άνθρωποι και βιβλία. Άρθρα για την Άνδρο και την Άρτα. Άγνωστες σελίδες"},
    {"cp1254", TURKISH},
    {"cp1255", HEBREW},
    {"cp1256", ARABIC},
    {"cp1257", "Latviešu literatūras vēsture : mācību grāmata skolēniem, trešā daļa"},
    {"cp850", "Introdução à história : canções, tradições e emoções de São João"},
    {"cp852", CZECH},
    {"cp866", RUSSIAN},
    {"iso-8859-2", POLISH},
    {"iso-8859-5", RUSSIAN},
    {"iso-8859-7", "Άνθρωποι και βιβλία. Άρθρα για την Άνδρο και την Άρτα. Άγνωστες σελίδες"},
    {"iso-8859-15", "Œuvres complètes : le cœur de ma sœur, mœurs et vœux, chefs-d'œuvre"},
    {"koi8-r", RUSSIAN},
    {"koi8-u", UKRAINIAN},
    {"macintosh", GERMAN},
    {"gbk", "中国现代文学的历史与发展：北京大学图书馆的研究报告"},
    {"big5", "中國現代文學的歷史與發展：國立臺灣大學圖書館的研究報告"},
    {"euc-kr", "한국 현대 문학의 역사와 발전 : 대학교 도서관에서 만든 연구 보고서"},
    {"cp932", "日本の近代文学の歴史について：大学図書館のための研究とデータ"},
};

static void a_phrase_is_found_in_each_encoding(void **state) {
    (void)state;
    size_t failures = 0;
    for (size_t i = 0; i < sizeof phrases / sizeof *phrases; i++) {
        bibconv_detection found = detect(NULL, encoded(phrases[i].encoding, phrases[i].text));
        if (strcmp(found.encoding, phrases[i].encoding) != 0 ||
            found.certainty != BIBCONV_CERTAIN) {
            print_error("%s is taken for %s, with certainty %d: %s\n", phrases[i].encoding,
                        found.encoding, found.certainty, phrases[i].text);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

static void of_encodings_that_agree_the_commonest_is_named(void **state) {
    (void)state;
    expect_certain(NULL, encoded("iso-8859-1", FRENCH), "cp1252");
    expect_certain(NULL, encoded("iso-8859-8", HEBREW), "cp1255");
    expect_certain(NULL, encoded("iso-8859-9", TURKISH), "cp1254");
    expect_certain(NULL, encoded("iso-8957", HEBREW), "cp1255");
    expect_certain(NULL, encoded("iso-5427", RUSSIAN), "koi8-r");
    expect_certain(NULL, encoded("cp437", GERMAN), "cp850");
    expect_certain(NULL, encoded("mab2", FRENCH), "iso-5426");
    expect_certain(NULL, encoded("gedcom-ansel", FRENCH), "marc-8");
}

static void wide_text_is_known_by_its_mark_or_its_zeros(void **state) {
    (void)state;
    expect_certain(NULL, TEXT("\xFF\xFE\x16\x04"), "utf-16");
    expect_certain(NULL, TEXT("\xFE\xFF\x04\x16"), "utf-16");
    expect_certain(NULL, TEXT("\xFF\xFE\0\0\x16\x04\0\0"), "utf-32");
    expect_certain(NULL, TEXT("\0\0\xFE\xFF\0\0\x04\x16"), "utf-32");
    expect_certain(NULL, encoded("utf-16le", FRENCH), "utf-16le");
    expect_certain(NULL, encoded("utf-16be", FRENCH), "utf-16be");
}

static void ascii_is_utf8(void **state) {
    (void)state;
    expect_certain(NULL, TEXT("A plain title\nand another\n"), "utf-8");
    expect_certain(NULL, TEXT("Write to info@2013.example"), "utf-8");
    expect_certain(NULL, (blob){NULL, 0}, "utf-8");
}

static void one_letter_that_two_languages_have_is_uncertain(void **state) {
    (void)state;
    /* E8 is è in the west and č in the east. */
    bibconv_detection found = detect(NULL, TEXT("Ma\xE8"
                                                "e"));
    assert_int_equal(found.certainty, BIBCONV_UNCERTAIN);
    assert_non_null(found.rival);
    assert_string_not_equal(found.encoding, found.rival);
}

/* The model has seen little Georgian, so it is not held to name the encoding. */
static void a_script_that_the_model_lacks_is_not_surely_another(void **state) {
    (void)state;
    bibconv_detection found =
        detect(NULL, encoded("iso-10586",
                             "ქართული ლიტერატურის ისტორია : სახელმძღვანელო სტუდენტებისათვის"));
    assert_true(strcmp(found.encoding, "iso-10586") == 0 || found.certainty != BIBCONV_CERTAIN);
}

static void noise_fits_nothing(void **state) {
    (void)state;
    uint8_t noise[400];
    uint32_t seed = 1;
    for (size_t i = 0; i < sizeof noise; i++) {
        seed = seed * 1664525 + 1013904223;
        noise[i] = i % 8 == 7 ? ' ' : (uint8_t)(seed >> 24 | 0x80);
    }
    bibconv_detection found = detect(NULL, (blob){noise, sizeof noise});
    assert_int_equal(found.certainty, BIBCONV_NOTHING_FITS);
    assert_string_equal(found.encoding, "utf-8");
    assert_null(found.rival);
}

static void only_the_start_is_read(void **state) {
    (void)state;
    blob tail = encoded("cp1251", RUSSIAN);
    blob text = {malloc(BIBCONV_SURVEY_SIZE + tail.size), BIBCONV_SURVEY_SIZE + tail.size};
    assert_non_null(text.data);
    memset(text.data, '\n', BIBCONV_SURVEY_SIZE);
    memcpy(text.data + BIBCONV_SURVEY_SIZE, tail.data, tail.size);
    expect_certain(NULL, text, "utf-8");
    expect_certain(NULL, (blob){text.data + 1000, text.size - 1000}, "cp1251");
    free(text.data);
}

static void an_encoding_from_a_spec_is_tried(void **state) {
    (void)state;
    static const char spec[] = "set shuffled\ncount 3\n"
                               "0xD7 U+00E4 LATIN SMALL LETTER A WITH DIAERESIS\n"
                               "0xF7 U+00F6 LATIN SMALL LETTER O WITH DIAERESIS\n"
                               "0xBE U+00FC LATIN SMALL LETTER U WITH DIAERESIS\n"
                               "encoding house\ng0 iso-646\ng1 shuffled\n";
    bibconv_registry *registry = NULL;
    assert_int_equal(bibconv_registry_load(&registry,
                                           &(bibconv_spec){"house.spec", spec, sizeof spec - 1}, 1,
                                           NULL, NULL),
                     BIBCONV_OK);
    blob text = TEXT("Beitr\xD7ge f\xBEr Sch\xBEler : die sch\xF7nsten St\xD7"
                     "dte k\xF7nnen w\xD7hlen");
    expect_certain(registry, text, "house");
    assert_string_not_equal(detect(NULL, text).encoding, "house");
    expect_certain(registry, encoded("cp1251", RUSSIAN), "cp1251");
    bibconv_registry_close(registry);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_phrase_is_found_in_each_encoding),
        cmocka_unit_test(of_encodings_that_agree_the_commonest_is_named),
        cmocka_unit_test(wide_text_is_known_by_its_mark_or_its_zeros),
        cmocka_unit_test(ascii_is_utf8),
        cmocka_unit_test(one_letter_that_two_languages_have_is_uncertain),
        cmocka_unit_test(a_script_that_the_model_lacks_is_not_surely_another),
        cmocka_unit_test(noise_fits_nothing),
        cmocka_unit_test(only_the_start_is_read),
        cmocka_unit_test(an_encoding_from_a_spec_is_tried),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
