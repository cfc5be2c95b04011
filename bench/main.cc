// Registers every benchmark as WORK/INPUT/CONVERTER. scripts/bench runs this and reads its JSON.
//
// KERNEL@loaded is the same table loaded from a spec at run time.
// BIBCONV_BASELINE names another build of libbibconv.so, whose kernels then run as KERNEL@baseline;
// BIBCONV_CURRENT names that of this build, so that both sides are linked alike.
// BIBCONV_SIMDUTF names simdutf's shared library, if that is not where the system looks.
// `bibconv-bench --write NAME SIZE` prints an input instead: marc-8, unimarc or a language.
#include <benchmark/benchmark.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <iostream>
#include <memory>

#include "converters.h"
#include "texts.h"

namespace {

constexpr size_t text_size = 256 << 10; // input and output stay in the second-level cache
constexpr size_t ascii_size = 1 << 20;
constexpr size_t records_size = 4 << 20;

using Pieces = std::vector<std::string>;

// Everything is made when a benchmark first runs, so that a filtered run starts at once.
struct Trial {
    std::function<std::unique_ptr<Converter>()> open;
    std::function<Pieces()> input;
    std::function<bool(const std::string &output)> is_right;
};

void measure(benchmark::State &state, const Trial &trial, bool &is_checked) try {
    std::unique_ptr<Converter> converter = trial.open();
    Pieces input = trial.input();
    size_t size = 0;
    size_t longest = 0;
    std::string result;
    for (const std::string &piece : input) {
        size += piece.size();
        longest = std::max(longest, piece.size());
        result += is_checked ? "" : converter->convert(piece);
    }
    if (!is_checked && !trial.is_right(result)) {
        state.SkipWithError("the output is wrong");
        return;
    }
    is_checked = true;
    std::vector<char> output(4 * longest + 1024);
    while (state.KeepRunning()) {
        for (const std::string &piece : input) {
            benchmark::DoNotOptimize(converter->run(piece, output));
        }
    }
    state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(size));
} catch (const std::exception &failure) {
    state.SkipWithError(failure.what());
}

void add(const std::string &name, const Trial &trial) {
    auto run = [trial, is_checked = false](benchmark::State &state) mutable {
        measure(state, trial, is_checked);
    };
    // The library keeps what it registers, which the analyzer takes for a leak in its header.
#ifndef __clang_analyzer__
    benchmark::RegisterBenchmark(name.c_str(), run);
#else
    (void)name, (void)run;
#endif
}

template <typename Kind, typename... Arguments> auto opener(Arguments... arguments) {
    return [=]() -> std::unique_ptr<Converter> { return std::make_unique<Kind>(arguments...); };
}

template <typename Make> auto remembered(Make make) {
    auto kept = std::make_shared<Pieces>();
    return [=]() -> const Pieces & { return kept->empty() ? *kept = make() : *kept; };
}

std::string joined(const Pieces &pieces) {
    std::string all;
    for (const std::string &piece : pieces) {
        all += piece;
    }
    return all;
}

Pieces converted(Converter &&converter, Pieces pieces) {
    for (std::string &piece : pieces) {
        piece = converter.convert(piece);
    }
    return pieces;
}

// YAZ drops newlines and differs in a few rare characters, so 98% of them need to be right.
bool is_nearly(const std::string &output, const std::string &right) {
    long surplus[256] = {};
    for (char byte : skeleton(output)) {
        surplus[static_cast<unsigned char>(byte)]++;
    }
    for (char byte : skeleton(right)) {
        surplus[static_cast<unsigned char>(byte)]--;
    }
    size_t wrong = 0;
    for (size_t byte = ' '; byte < 256; byte++) {
        wrong += static_cast<size_t>(std::labs(surplus[byte]));
    }
    return wrong < right.size() / 50;
}

// Calls `add_one` with the name, kernel and library of each build of bibconv to measure.
void for_each_kernel(
    const std::function<void(const std::string &, const char *, Library)> &add_one) {
    static const char *baseline = std::getenv("BIBCONV_BASELINE");
    static const char *current = std::getenv("BIBCONV_CURRENT");
    for (size_t i = 0; bibconv_kernel_name(i) != nullptr; i++) {
        const char *kernel = bibconv_kernel_name(i);
        add_one(kernel, kernel, current != nullptr ? Library::load(current) : Library{});
        if (baseline != nullptr) {
            add_one(std::string(kernel) + "@baseline", kernel, Library::load(baseline));
        }
    }
}

void add_bibconv(const std::string &name, const char *from, const char *to, bibconv_form form,
                 Trial trial) {
    for_each_kernel([&](const std::string &label, const char *kernel, Library library) {
        bibconv_options options = {};
        options.kernel = kernel;
        options.normalize = form;
        trial.open = opener<Bibconv>(from, to, options, library);
        add(name + "/" + label, trial);
    });
}

void add_loaded(const std::string &name, const std::string &encoding, bool encodes, Trial trial) {
    for (size_t i = 0; bibconv_kernel_name(i) != nullptr; i++) {
        bibconv_options options = {};
        options.kernel = bibconv_kernel_name(i);
        trial.open = opener<LoadedBibconv>(encoding, encodes, options);
        add(name + "/" + options.kernel + "@loaded", trial);
    }
}

void add_glibc(const std::string &input, const char *table,
               const std::function<Pieces()> &unicode) {
    auto coded = remembered([=] { return converted(Glibc("UTF-8", table), unicode()); });
    auto held = remembered([=] { return converted(Glibc(table, "UTF-8"), coded()); });
    add("decode/" + input + "/glibc",
        {opener<Glibc>(table, "UTF-8"), coded, [=](const std::string &output) {
             return Glibc("UTF-8", table).convert(output) == joined(coded());
         }});
    add("encode-nfc/" + input + "/glibc",
        {opener<Glibc>("UTF-8", table), held,
         [=](const std::string &output) { return output == joined(coded()); }});
}

// The coded text is taken for Latin-1, so that ASCII and other bytes alternate as they do for
// bibconv.
void add_simdutf(const std::string &input, const std::function<Pieces()> &coded) {
    auto unicode = remembered([=] { return converted(Glibc("ISO-8859-1", "UTF-8"), coded()); });
    add("decode/" + input + "/simdutf",
        {opener<Simdutf>(false), coded,
         [=](const std::string &output) { return output == joined(unicode()); }});
    add("encode-nfc/" + input + "/simdutf",
        {opener<Simdutf>(true), unicode,
         [=](const std::string &output) { return output == joined(coded()); }});
}

void add_language(const Language &language, bool as_fields) {
    const char *encoding = language.encoding;
    bool is_ascii = language.name == std::string("ascii");
    std::string input = language.name + std::string(as_fields ? "-fields" : "");
    auto text =
        remembered([=] { return Pieces{make_text(language, is_ascii ? ascii_size : text_size)}; });
    auto nfc = remembered([=] { return as_fields ? cut_into_fields(text()[0]) : text(); });
    auto nfd = remembered(
        [=] { return as_fields ? cut_into_fields(to_nfd(text()[0])) : Pieces{to_nfd(text()[0])}; });
    auto coded = remembered([=] {
        Pieces whole = converted(Bibconv("utf-8", encoding, {}), text());
        return as_fields ? cut_into_fields(whole[0]) : whole;
    });
    auto is_the_text = [=](const std::string &output) {
        return skeleton(output) == skeleton(joined(nfc()));
    };
    auto decodes_to_it = [=](const std::string &output) {
        return is_the_text(Bibconv(encoding, "utf-8", {}).convert(output));
    };
    add_bibconv("decode/" + input, encoding, "utf-8", BIBCONV_AS_MAPPED, {{}, coded, is_the_text});
    add_bibconv("decode-nfc/" + input, encoding, "utf-8", BIBCONV_NFC,
                {{}, coded, [=](const std::string &output) {
                     return output == to_nfc(output) && is_the_text(output);
                 }});
    add_bibconv("encode-nfc/" + input, "utf-8", encoding, BIBCONV_AS_MAPPED,
                {{}, nfc, decodes_to_it});
    add_bibconv("encode-nfd/" + input, "utf-8", encoding, BIBCONV_AS_MAPPED,
                {{}, nfd, decodes_to_it});
    // A combination has no spec to copy, and a comparison of revisions has no use for these.
    if (std::strchr(encoding, '=') == nullptr && std::getenv("BIBCONV_BASELINE") == nullptr) {
        add_loaded("decode/" + input, encoding, false, {{}, coded, is_the_text});
        add_loaded("encode-nfc/" + input, encoding, true, {{}, nfc, decodes_to_it});
    }
    if (language.yaz_encoding != nullptr) {
        add("decode/" + input + "/libyaz",
            {opener<Yaz>(language.yaz_encoding, "utf-8"), coded,
             [=](const std::string &output) { return is_nearly(output, joined(nfc())); }});
    }
    if (language.name == std::string("greek")) {
        add("encode-nfc/" + input + "/libyaz",
            {opener<Yaz>("utf-8", language.yaz_encoding), nfc, [=](const std::string &output) {
                 bibconv_options options = {};
                 options.on_error = BIBCONV_REPLACE;
                 return is_nearly(Bibconv(encoding, "utf-8", options).convert(output),
                                  joined(nfc()));
             }});
    }
    if (language.glibc_encoding != nullptr) {
        add_glibc(input, language.glibc_encoding, nfc);
    }
    if (Simdutf::is_found()) {
        add_simdutf(input, coded);
    }
    if (is_ascii) {
        add("decode/" + input + "/memcpy", {opener<Memcpy>(), coded, is_the_text});
    }
}

size_t count_of(const std::string &text, const std::string &part) {
    size_t count = 0;
    for (size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
        count++;
    }
    return count;
}

void add_records(const std::string &work, bool unimarc, bool as_xml, bool encodes) {
    const char *encoding = unimarc ? "iso-5426" : "marc-8";
    const char *yaz_encoding = unimarc ? "iso5426" : "marc8";
    auto input = remembered([=] {
        Pieces coded = {make_records(unimarc, records_size)};
        return encodes ? converted(BibconvRecords(nullptr, BIBCONV_FORMAT_AUTO, nullptr, {}), coded)
                       : coded;
    });
    auto is_right = [=](const std::string &output) {
        return count_of(output, as_xml ? "</record>" : "\x1D") == count_of(input()[0], "\x1D") &&
               (to_nfd(output) == "ill-formed") == encodes;
    };
    std::string name = work + (unimarc ? "/unimarc/" : "/marc-8/");
    for_each_kernel([&](const std::string &label, const char *kernel, Library library) {
        add(name + label,
            {opener<BibconvRecords>(encodes ? encoding : nullptr,
                                    as_xml ? BIBCONV_FORMAT_MARCXML : BIBCONV_FORMAT_AUTO, kernel,
                                    library),
             input, is_right});
    });
    if (encodes && unimarc) {
        return; // YAZ cannot write ISO 5426
    }
    add(name + "libyaz", {opener<YazRecords>(encodes ? "utf-8" : yaz_encoding,
                                             encodes ? yaz_encoding : "utf-8", as_xml),
                          input, is_right});
}

int write_input(const std::string &name, size_t size) {
    if (name == "marc-8" || name == "unimarc") {
        std::cout << make_records(name == "unimarc", size);
        return 0;
    }
    for (const Language &language : languages()) {
        if (name == language.name) {
            std::cout << make_text(language, size);
            return 0;
        }
    }
    std::cerr << "bibconv-bench: no input is called " << name << '\n';
    return 2;
}

int run_benchmarks(int argc, char **argv) {
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 2;
    }
    benchmark::AddCustomContext("input", corpus_folder().empty() ? "generated text" : "the corpus");
    for (const Language &language : languages()) {
        add_language(language, false);
        if (language.name == std::string("greek") || language.name == std::string("french")) {
            add_language(language, true);
        }
    }
    for (bool unimarc : {false, true}) {
        add_records("records", unimarc, false, false);
        add_records("records-back", unimarc, false, true);
    }
    add_records("records-xml", false, true, false);
    benchmark::RunSpecifiedBenchmarks();
    benchmark::Shutdown();
    return 0;
}

} // namespace

int main(int argc, char **argv) try {
    if (argc == 4 && argv[1] == std::string("--write")) {
        return write_input(argv[2], std::strtoull(argv[3], nullptr, 10));
    }
    return run_benchmarks(argc, argv);
} catch (const std::exception &failure) {
    std::cerr << "bibconv-bench: " << failure.what() << '\n';
    return 2;
}
