/* Forms of records that have no reader, but that a message can name. */
#ifndef BC_FORMATS_UNREAD_FORMS_H
#define BC_FORMATS_UNREAD_FORMS_H

#include "base/bytes.h"

typedef struct bc_unread_form {
    const char *name; /* such as "MABxml"; NULL for none */
    /* It is like MARC, and so could be taken for converted. The others, such as RDF/XML, are also
     * documents that someone may want converted as text. */
    bool is_like_marc;
} bc_unread_form;

/* The one that a file starts in. */
bc_unread_form bc_find_unread_form(const uint8_t *bytes, size_t size);

#endif
