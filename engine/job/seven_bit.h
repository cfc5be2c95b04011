/* Greek in 7 bits is all Latin letters to an 8-bit encoding, and converts without a problem. */
#ifndef BC_JOB_SEVEN_BIT_H
#define BC_JOB_SEVEN_BIT_H

#include "job/run.h"

/* Adds a finding if all input was ASCII, although the source is the 8-bit form of another script.
 */
void bc_note_seven_bit(bc_run *run);

#endif
