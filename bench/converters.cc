#include "converters.h"

#include <dlfcn.h>
#include <yaz/marcdisp.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <stdexcept>

namespace {

constexpr size_t iconv_failure = static_cast<size_t>(-1);

void require(bool condition, const char *otherwise) {
    if (!condition) {
        throw std::runtime_error(otherwise);
    }
}

template <typename Function> void find(void *handle, const char *name, Function &function) {
    function = reinterpret_cast<Function>(dlsym(handle, name));
    require(function != nullptr, name);
}

void *load_simdutf() {
    const char *path = std::getenv("BIBCONV_SIMDUTF");
    void *handle = dlopen(path != nullptr ? path : "libsimdutf.so", RTLD_NOW | RTLD_LOCAL);
    require(handle != nullptr || path == nullptr, "cannot load the library in BIBCONV_SIMDUTF");
    return handle;
}

void *simdutf_library() {
    static void *const handle = load_simdutf();
    return handle;
}

} // namespace

std::string Converter::convert(std::string_view input) {
    std::vector<char> output(8 * input.size() + 1024);
    size_t size = run(input, output);
    return {output.data(), size};
}

Library Library::load(const char *path) {
    void *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    require(handle != nullptr, "cannot load the library to compare with");
    Library loaded;
    find(handle, "bibconv_open", loaded.open);
    find(handle, "bibconv_convert", loaded.convert);
    find(handle, "bibconv_close", loaded.close);
    find(handle, "bibconv_records_open", loaded.records_open);
    find(handle, "bibconv_records_convert", loaded.records_convert);
    find(handle, "bibconv_records_close", loaded.records_close);
    return loaded;
}

Bibconv::Bibconv(const char *from, const char *to, const bibconv_options &options,
                 Library from_library)
    : library(from_library) {
    require(library.open(&converter, from, to, &options) == BIBCONV_OK, "bibconv_open failed");
}

Bibconv::~Bibconv() {
    library.close(converter);
}

size_t Bibconv::run(std::string_view input, std::vector<char> &output) {
    bibconv_result result =
        library.convert(converter, input.data(), input.size(), output.data(), output.size(), true);
    require(result.status == BIBCONV_OK, "bibconv stopped");
    return result.written;
}

LoadedBibconv::LoadedBibconv(const std::string &encoding, bool encodes,
                             const bibconv_options &options) {
    std::string text = "encoding copy\nextends " + encoding + "\n";
    bibconv_spec spec = {"copy.spec", text.data(), text.size()};
    require(bibconv_registry_load(&registry, &spec, 1, nullptr, nullptr) == BIBCONV_OK &&
                bibconv_open_with(&converter, registry, encodes ? "utf-8" : "copy",
                                  encodes ? "copy" : "utf-8", &options) == BIBCONV_OK,
            "the spec did not load");
}

LoadedBibconv::~LoadedBibconv() {
    bibconv_close(converter);
    bibconv_registry_close(registry);
}

size_t LoadedBibconv::run(std::string_view input, std::vector<char> &output) {
    bibconv_result result =
        bibconv_convert(converter, input.data(), input.size(), output.data(), output.size(), true);
    require(result.status == BIBCONV_OK, "bibconv stopped");
    return result.written;
}

BibconvRecords::BibconvRecords(const char *to, bibconv_format format, const char *kernel,
                               Library from_library)
    : library(from_library) {
    bibconv_record_options options = {};
    options.text.on_error = BIBCONV_REPLACE;
    options.text.kernel = kernel;
    options.output_format = format;
    require(library.records_open(&records, nullptr, to, &options, take, this) == BIBCONV_OK,
            "bibconv_records_open failed");
}

BibconvRecords::~BibconvRecords() {
    library.records_close(records);
}

bool BibconvRecords::take(void *context, const bibconv_record *record) {
    char *&out = static_cast<BibconvRecords *>(context)->out;
    std::memcpy(out, record->output, record->output_size);
    out += record->output_size;
    return !record->rejected;
}

size_t BibconvRecords::run(std::string_view input, std::vector<char> &output) {
    out = output.data();
    require(library.records_convert(records, input.data(), input.size(), true) == BIBCONV_OK,
            "a record was rejected");
    return static_cast<size_t>(out - output.data());
}

Yaz::Yaz(const char *from, const char *to) : descriptor(yaz_iconv_open(to, from)) {
    require(descriptor != nullptr, "yaz_iconv_open failed");
}

Yaz::~Yaz() {
    yaz_iconv_close(descriptor);
}

size_t Yaz::run(std::string_view input, std::vector<char> &output) {
    char *in = const_cast<char *>(input.data());
    char *out = output.data();
    size_t in_left = input.size();
    size_t out_left = output.size();
    require(yaz_iconv(descriptor, &in, &in_left, &out, &out_left) != iconv_failure, "YAZ stopped");
    yaz_iconv(descriptor, nullptr, nullptr, &out, &out_left);
    return output.size() - out_left;
}

YazRecords::YazRecords(const char *from, const char *to, bool as_xml)
    : descriptor(yaz_iconv_open(to, from)), marc(yaz_marc_create()) {
    yaz_marc_iconv(marc, descriptor);
    yaz_marc_xml(marc, as_xml ? YAZ_MARC_MARCXML : YAZ_MARC_ISO2709);
}

YazRecords::~YazRecords() {
    yaz_marc_destroy(marc);
    yaz_iconv_close(descriptor);
}

size_t YazRecords::run(std::string_view input, std::vector<char> &output) {
    size_t written = 0;
    while (!input.empty()) {
        const char *record = nullptr;
        size_t size = 0;
        int read =
            yaz_marc_decode_buf(marc, input.data(), static_cast<int>(input.size()), &record, &size);
        require(read > 0, "YAZ could not read a record");
        std::memcpy(output.data() + written, record, size);
        written += size;
        input.remove_prefix(static_cast<size_t>(read));
    }
    return written;
}

Glibc::Glibc(const char *from, const char *to) : descriptor(iconv_open(to, from)) {
    require(reinterpret_cast<intptr_t>(descriptor) != -1, "iconv_open failed");
}

Glibc::~Glibc() {
    iconv_close(descriptor);
}

// Leaves out what the table lacks, as it is only the nearest one.
size_t Glibc::run(std::string_view input, std::vector<char> &output) {
    char *in = const_cast<char *>(input.data());
    char *out = output.data();
    size_t in_left = input.size();
    size_t out_left = output.size();
    while (iconv(descriptor, &in, &in_left, &out, &out_left) == iconv_failure && in_left != 0) {
        require(errno == EILSEQ || errno == EINVAL, "iconv stopped");
        in++;
        in_left--;
    }
    iconv(descriptor, nullptr, nullptr, &out, &out_left);
    return output.size() - out_left;
}

bool Simdutf::is_found() {
    return simdutf_library() != nullptr;
}

// These are the names of the C++ functions, since older releases have none for C.
Simdutf::Simdutf(bool encodes) {
    find(simdutf_library(),
         encodes ? "_ZN7simdutf22convert_utf8_to_latin1EPKcmPc"
                 : "_ZN7simdutf22convert_latin1_to_utf8EPKcmPc",
         routine);
}

size_t Simdutf::run(std::string_view input, std::vector<char> &output) {
    size_t size = routine(input.data(), input.size(), output.data());
    require(size != 0 || input.empty(), "simdutf stopped");
    return size;
}

size_t Memcpy::run(std::string_view input, std::vector<char> &output) {
    std::memcpy(output.data(), input.data(), input.size());
    return input.size();
}
