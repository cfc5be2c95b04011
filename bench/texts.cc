#include "texts.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <random>
#include <sstream>

#include "converters.h"

namespace {

constexpr const char *greek =
    "Η βιβλιοθήκη της πόλης φυλάσσει χειρόγραφα, χάρτες και σπάνια βιβλία από τον δέκατο έκτο "
    "αιώνα. Ο κατάλογος περιγράφει κάθε τόμο με τον τίτλο, το όνομα του συγγραφέα και το έτος.";
constexpr const char *polytonic =
    "Ἡ βιβλιοθήκη τῆς πόλεως φυλάσσει χειρόγραφα καὶ σπάνια βιβλία ἀπὸ τὸν δέκατον ἕκτον αἰῶνα, "
    "ἐν οἷς ὁ κατάλογος περιγράφει ἕκαστον τόμον μετὰ τοῦ ὀνόματος αὐτοῦ καὶ τῇ ἡμέρᾳ τῆς "
    "ἐκδόσεως.";
constexpr const char *hebrew =
    "הספרייה של העיר שומרת כתבי יד, מפות וספרים נדירים מן המאה השש עשרה. הקטלוג מתאר כל כרך לפי "
    "הכותר, שם המחבר ושנת ההוצאה לאור.";
constexpr const char *pointed = "הַסִּפְרִיָּה שֶׁל הָעִיר שׁוֹמֶרֶת כִּתְבֵי יָד וּמַפּוֹת וְכֹל סֵפֶר נָדִיר מִן הַמֵּאָה הַזֹּאת׃";
constexpr const char *persian =
    "کتابخانه شهر نسخه های خطی، نقشه ها و کتابهای کمیاب را از سده شانزدهم نگه می دارد. فهرست هر "
    "جلد را با عنوان، نام پدیدآور و سال چاپ وصف می کند.";
constexpr const char *arabic =
    "تحفظ مكتبة المدينة المخطوطات والخرائط (Maps) والكتب النادرة، ويصف الفهرس ISBN كل مجلد "
    "بعنوانه واسم مؤلفه Cairo وسنة نشره 1954.";
constexpr const char *hausa =
    "Ɗakin karatu na birni yana ajiye rubuce-rubuce, taswirori da littattafai masu wuyar samu daga "
    "ƙarni na goma sha shida. Kundin yana bayyana kowane littafi da sunan marubucinsa ɗaya bayan "
    "ɗaya.";
constexpr const char *ewe =
    "Agbalẽdzraɖoƒe si le dua me la kpɔa agbalẽ xoxowo kple anyigbatatawo dzi eye woŋlɔa agbalẽ "
    "ɖesiaɖe ƒe ŋkɔ kple ame si ŋlɔe la ɖi na amewo katã be woate ŋu akpɔe le afi ma.";
constexpr const char *yoruba =
    "Ilé ìkàwé ìlú náà ń tọ́jú àwọn ìwé àtijọ́ àti àwòrán ilẹ̀, ó sì ń kọ orúkọ ẹni tí ó kọ ọ́ sílẹ̀.";
constexpr const char *french =
    "La bibliothèque de la ville conserve des manuscrits, des cartes et des livres rares du "
    "seizième siècle. Le catalogue décrit chaque volume par son titre, le nom de l'auteur et la "
    "date (1954), puis indique où le trouver dans les magasins.";
constexpr const char *vietnamese =
    "Thư viện của thành phố lưu giữ bản thảo, bản đồ và sách hiếm từ thế kỷ mười sáu. Mục lục mô "
    "tả mỗi tập theo nhan đề, tên tác giả và năm in (1954).";
constexpr const char *russian =
    "Городская библиотека хранит рукописи, карты и редкие книги шестнадцатого века. Каталог "
    "описывает каждый том: заглавие, имя автора и год издания (1954).";
constexpr const char *georgian =
    "ქალაქის ბიბლიოთეკა ინახავს ხელნაწერებს, რუკებს და იშვიათ წიგნებს. კატალოგი აღწერს ყოველ ტომს.";
constexpr const char *chinese =
    "市立圖書館收藏手稿 地圖和善本書 目錄記載每卷的書名 作者姓名和出版年份 北京 : 中華書局, 1954.";
constexpr const char *english =
    "The library of the city keeps manuscripts, maps and rare books. The catalogue describes each "
    "volume by title, author and year (1954).";

std::string read_corpus_file(const char *name) {
    std::string folder = corpus_folder();
    std::stringstream bytes;
    if (name != nullptr && !folder.empty()) {
        bytes << std::ifstream(folder + "/" + name, std::ios::binary).rdbuf();
    }
    return bytes.str();
}

// Each word keeps the space or newline after it.
std::vector<std::string> split_words(const std::string &text) {
    std::vector<std::string> words;
    for (size_t start = 0; start < text.size();) {
        size_t end = std::min(text.find_first_of(" \n", start), text.size());
        words.push_back(text.substr(start, end - start) + (end < text.size() ? text[end] : '\n'));
        start = end + 1;
    }
    return words;
}

std::string map_text(const std::string &text, int options) {
    utf8proc_uint8_t *mapped = nullptr;
    utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t *>(text.data()),
                                         static_cast<utf8proc_ssize_t>(text.size()), &mapped,
                                         static_cast<utf8proc_option_t>(options | UTF8PROC_STABLE));
    std::string result = size < 0 ? "ill-formed" : std::string(mapped, mapped + size);
    std::free(mapped);
    return result;
}

// What a catalogue in the encoding could hold: the rest is transliterated or left out.
std::string within_repertoire(const std::string &text, const char *encoding) {
    bibconv_options options = {};
    options.on_error = BIBCONV_TRANSLIT;
    options.references = BIBCONV_REFERENCES_OFF;
    std::string coded = Bibconv("utf-8", encoding, options).convert(text);
    std::string held = Bibconv(encoding, "utf-8", options).convert(coded);
    held.erase(
        std::remove_if(held.begin(), held.end(), [](char c) { return c == '?' || c == '|'; }),
        held.end());
    return to_nfc(held);
}

std::string make_record(bool unimarc, const std::vector<std::string> &fields,
                        std::mt19937 &random) {
    std::string directory;
    std::string data;
    auto add = [&](size_t tag, const std::string &field) {
        char entry[64];
        std::snprintf(entry, sizeof entry, "%03zu%04zu%05zu", tag, field.size() + 1, data.size());
        directory += entry;
        data += field + '\x1E';
    };
    const std::string subfield_a = "  \x1F"
                                   "a";
    add(1, std::to_string(random()));
    if (unimarc) {
        add(100, subfield_a + "19540101d1954    m  y0frey0103    ba");
    } else {
        add(8, "540101s1954    fr            000 0 fre d");
    }
    for (size_t tag = 200, end = 214 + random() % 12; tag < end; tag++) {
        add(tag, subfield_a + fields[random() % fields.size()]);
    }
    char leader[64];
    size_t base = 24 + directory.size() + 1;
    std::snprintf(leader, sizeof leader, "%05zunam  22%05zu   450%c", base + data.size() + 1, base,
                  unimarc ? ' ' : '0');
    return leader + directory + '\x1E' + data + '\x1D';
}

} // namespace

const std::vector<Language> &languages() {
    static const std::vector<Language> all = {
        {"greek", "iso-5428", "iso5428:1984", "ISO-8859-7", "text/greek-monotonic-udhr.txt", greek},
        {"polytonic", "iso-5428", nullptr, nullptr, "text/greek-polytonic-mark.txt", polytonic},
        {"hebrew", "iso-8957", nullptr, "ISO-8859-8", "text/hebrew-unpointed-udhr.txt", hebrew},
        {"arabic-script", "iso-11822", nullptr, "CP1256", "text/urdu-udhr.txt", persian},
        {"african", "iso-6438", nullptr, nullptr, "text/hausa-udhr.txt", hausa},
        {"french", "iso-5426", "iso5426", "ISO_6937", "text/french-wikipedia.txt", french},
        {"vietnamese", "marc-8", "marc8", "CP1258", "text/vietnamese-wikipedia.txt", vietnamese},
        {"pointed-hebrew", "iso-8957", nullptr, "CP1255", "text/hebrew-pointed.txt", pointed},
        {"akan", "iso-6438", nullptr, nullptr, "text/akan-udhr.txt", ewe},
        {"yoruba", "iso-6438", nullptr, nullptr, "text/yoruba-udhr.txt", yoruba},
        {"arabic-and-latin", "iso-11822", nullptr, "CP1256", "text/arabic-wikipedia.txt", arabic},
        {"eacc", "marc-8", "marc8", "GB18030", "pairs/strings.utf8.txt", chinese},
        {"russian", "iso-5427", nullptr, "KOI8-R", "text/russian-wikipedia.txt", russian},
        {"german", "mab2", nullptr, "ISO_6937", "text/german-wikipedia.txt", french},
        {"arabic-7bit", "iso-9036", nullptr, "ASMO_449", nullptr, arabic},
        {"french-6937", "iso-6937", nullptr, "ISO_6937", nullptr, french},
        {"georgian", "iso-10586", nullptr, "GEORGIAN-PS", nullptr, georgian},
        {"greek-as-g2", "g0=iso-646,g1=iso-5426,g2=iso-5428", nullptr, nullptr,
         "text/greek-monotonic-udhr.txt", greek},
        {"russian-cp1251", "cp1251", nullptr, "CP1251", "text/russian-wikipedia.txt", russian},
        {"french-cp1252", "cp1252", nullptr, "CP1252", "text/french-wikipedia.txt", french},
        {"ascii", "marc-8", "marc8", "ANSI_X3.4-1968", nullptr, english},
    };
    return all;
}

std::string corpus_folder() {
    const char *named = std::getenv("BIBCONV_CORPUS");
    std::string folder = named != nullptr ? named : "../shared/corpus";
    return std::ifstream(folder + "/text/french-wikipedia.txt") ? folder : "";
}

std::string make_text(const Language &language, size_t size) {
    std::string source = read_corpus_file(language.corpus_file);
    size_t longest_phrase = source.empty() ? 2 : 12;
    std::vector<std::string> words =
        split_words(within_repertoire(source.empty() ? language.words : source, language.encoding));
    std::mt19937 random(1);
    std::string text;
    while (text.size() < size) {
        for (size_t at = random() % words.size(), end = at + 1 + random() % longest_phrase;
             at < end; at++) {
            text += words[at % words.size()];
        }
    }
    return text;
}

std::vector<std::string> cut_into_fields(const std::string &text) {
    std::vector<std::string> fields(1);
    size_t total = 0;
    for (std::string word : split_words(text)) {
        if (!fields.back().empty() && total + word.size() / 2 > 36 * fields.size()) {
            fields.emplace_back();
        }
        word.back() = ' ';
        fields.back() += word;
        total += word.size();
    }
    return fields;
}

std::string make_records(bool unimarc, size_t size) {
    std::string records;
    if (unimarc) {
        records = read_corpus_file("unimarc/bnf.iso5426.mrc");
    } else {
        for (const char *name :
             {"marc8/virginia-2000.mrc", "marc8/gpo-water.mrc", "marc8/jazz-1000.mrc",
              "marc8/hebrew-880.mrc", "marc8/quebec-books.mrc"}) {
            records += read_corpus_file(name);
        }
    }
    if (records.empty()) {
        // One field in twenty has an accent in real MARC-8, and one in five in French UNIMARC.
        const char *encoding = unimarc ? "iso-5426" : "marc-8";
        std::string words =
            make_text({"", encoding, nullptr, nullptr, nullptr, english}, 100000) +
            make_text({"", encoding, nullptr, nullptr, nullptr, french}, unimarc ? 60000 : 10000);
        std::vector<std::string> fields =
            cut_into_fields(Bibconv("utf-8", encoding, {}).convert(words));
        std::mt19937 random(1);
        while (records.size() < std::min<size_t>(size, 4 << 20)) {
            records += make_record(unimarc, fields, random);
        }
    }
    std::string repeated;
    while (repeated.size() < size) {
        repeated += records;
    }
    return repeated;
}

std::string to_nfc(const std::string &text) {
    return map_text(text, UTF8PROC_COMPOSE);
}

std::string to_nfd(const std::string &text) {
    return map_text(text, UTF8PROC_DECOMPOSE);
}

std::string skeleton(const std::string &text) {
    std::vector<utf8proc_int32_t> letters(text.size() * 2 + 1);
    utf8proc_ssize_t count =
        utf8proc_decompose(reinterpret_cast<const utf8proc_uint8_t *>(text.data()),
                           static_cast<utf8proc_ssize_t>(text.size()), letters.data(),
                           static_cast<utf8proc_ssize_t>(letters.size() - 1), UTF8PROC_DECOMPOSE);
    if (count < 0) {
        return "ill-formed";
    }
    auto is_mark = [](utf8proc_int32_t c) {
        return utf8proc_get_property(c)->combining_class != 0;
    };
    for (auto at = letters.begin(), end = at + count; at != end;) {
        auto marks = std::find_if(at, end, is_mark);
        at = std::find_if_not(marks, end, is_mark);
        std::sort(marks, at);
    }
    const char *bytes = reinterpret_cast<const char *>(letters.data());
    return {bytes, bytes + utf8proc_reencode(letters.data(), count, utf8proc_option_t{})};
}
