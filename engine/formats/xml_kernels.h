/* The fast paths of the XML reader. They take what needs no judgement, and stop before anything
 * else. The scalar kernel takes nothing, so comparing kernels holds them to the general path. */
#ifndef BC_FORMATS_XML_KERNELS_H
#define BC_FORMATS_XML_KERNELS_H

#include "formats/record_builder.h"

/* Returns where to go on looking for the end of a record. No tag before that is of a record, a
 * collection, a leader or a payload, and nothing opens with "<!" or "<?". */
const uint8_t *bc_skip_field_tags(bc_scan *scan, const uint8_t *at);

/* Adds whole fields whose tags match the reader's patterns, and returns what follows them. No field
 * may be open. */
const uint8_t *bc_add_usual_fields(bc_builder *builder, const uint8_t *at, const uint8_t *end);

#endif
