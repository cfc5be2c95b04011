// bibconv and its peers behind one interface.
#pragma once

#include <iconv.h>
#include <yaz/yaz-iconv.h>

#include <string>
#include <string_view>
#include <vector>

#include "bibconv.h"

class Converter {
  public:
    Converter() = default;
    Converter(const Converter &) = delete;
    Converter &operator=(const Converter &) = delete;
    virtual ~Converter() = default;

    // Converts a whole text, and returns the size of the result. Throws on bad input.
    virtual size_t run(std::string_view input, std::vector<char> &output) = 0;

    std::string convert(std::string_view input);
};

// The functions of this build of the library, or of another to compare with.
struct Library {
    decltype(&bibconv_open) open = bibconv_open;
    decltype(&bibconv_convert) convert = bibconv_convert;
    decltype(&bibconv_close) close = bibconv_close;
    decltype(&bibconv_records_open) records_open = bibconv_records_open;
    decltype(&bibconv_records_convert) records_convert = bibconv_records_convert;
    decltype(&bibconv_records_close) records_close = bibconv_records_close;

    static Library load(const char *path);
};

class Bibconv : public Converter {
  public:
    Bibconv(const char *from, const char *to, const bibconv_options &options,
            Library from_library = {});
    ~Bibconv() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    Library library;
    bibconv_converter *converter = nullptr;
};

// The same tables, as --spec gives them: compiled at run time, with no generated scanner.
class LoadedBibconv : public Converter {
  public:
    LoadedBibconv(const std::string &encoding, bool encodes, const bibconv_options &options);
    ~LoadedBibconv() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    bibconv_registry *registry = nullptr;
    bibconv_converter *converter = nullptr;
};

class BibconvRecords : public Converter {
  public:
    BibconvRecords(const char *to, bibconv_format format, const char *kernel, Library from_library);
    ~BibconvRecords() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    static bool take(void *context, const bibconv_record *record);

    Library library;
    bibconv_records *records = nullptr;
    char *out = nullptr;
};

class Yaz : public Converter {
  public:
    Yaz(const char *from, const char *to);
    ~Yaz() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    yaz_iconv_t descriptor;
};

// What yaz-marcdump does for each record, without the files.
class YazRecords : public Converter {
  public:
    YazRecords(const char *from, const char *to, bool as_xml);
    ~YazRecords() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    yaz_iconv_t descriptor;
    struct yaz_marc_t_ *marc;
};

class Glibc : public Converter {
  public:
    Glibc(const char *from, const char *to);
    ~Glibc() override;
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    iconv_t descriptor;
};

// simdutf's routines for Latin-1, which need no table. Its shared library is loaded from the path
// in BIBCONV_SIMDUTF, else from where the system keeps libraries.
class Simdutf : public Converter {
  public:
    static bool is_found();

    explicit Simdutf(bool encodes);
    size_t run(std::string_view input, std::vector<char> &output) override;

  private:
    size_t (*routine)(const char *input, size_t size, char *output) = nullptr;
};

class Memcpy : public Converter {
  public:
    size_t run(std::string_view input, std::vector<char> &output) override;
};
