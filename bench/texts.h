// The text and the records that the benchmarks convert.
#pragma once

#include <string>
#include <vector>

struct Language {
    const char *name;
    const char *encoding;
    const char *yaz_encoding;   // null if YAZ lacks the set, or most of it
    const char *glibc_encoding; // its nearest table, or null
    const char *corpus_file;
    const char *words; // to draw from when there is no corpus
};

const std::vector<Language> &languages();

// The corpus's folder, or "" if there is none.
std::string corpus_folder();

// UTF-8 in NFC, of at least `size` bytes. Phrases are drawn at random, so that the branch predictor
// cannot learn a short source by heart.
std::string make_text(const Language &language, size_t size);

// The text cut at spaces into fields of 36 bytes on average.
std::vector<std::string> cut_into_fields(const std::string &text);

// A file of MARC 21 in MARC-8, or of UNIMARC in ISO 5426, of at least `size` bytes.
std::string make_records(bool unimarc, size_t size);

std::string to_nfc(const std::string &text);
std::string to_nfd(const std::string &text);

// NFD with each letter's marks sorted: what converters that order marks differently agree on.
std::string skeleton(const std::string &text);
