/* The escapes of XML and JSON are Unicode, but the bytes around them may be in any encoding. A
 * record without such escapes keeps its bytes, for the converter to judge like those of any other.
 * In one that has both, the bytes must become Unicode before the two are joined. */
#ifndef BC_FORMATS_RAW_TEXT_H
#define BC_FORMATS_RAW_TEXT_H

#include "formats/form.h"

typedef struct bc_raw_decoding {
    bibconv_converter *decoder; /* to UTF-8, owned by the reader; NULL to leave the bytes */
    const char *detected;       /* its encoding, if detection had a say; else NULL */
    bool is_uncertain;
} bc_raw_decoding;

/* Sets the record's stated encoding from that of an XML declaration, which may be empty. Programs
 * on Windows declare Latin-1 and write cp1252. */
void bc_state_declared_encoding(const bc_reader *reader, bc_record *record, const char *declared);

/* For a record that has Unicode escapes. Running out of memory shows in the reader's scratch. */
bc_raw_decoding bc_choose_raw_decoding(bc_reader *reader, const bc_record *record);

/* The reader owns it, until the next call. NULL if the name is unknown. */
bibconv_converter *bc_find_raw_decoder(bc_reader *reader, const char *encoding);

/* Judges the record alone, as it stands in the file. */
bibconv_detection bc_detect_raw_text(bc_reader *reader, const bc_record *record);

/* Adds the bytes as UTF-8. False if some were replaced. */
bool bc_decode_raw_text(bibconv_converter *decoder, const uint8_t *bytes, size_t size,
                        bc_buffer *out);

/* Says which encoding was detected, if one was. */
void bc_report_raw_decoding(const bc_raw_decoding *decoding, bc_record *record);

#endif
