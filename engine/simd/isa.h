/* The instruction sets that kernels are written for, and the choice among them. */
#ifndef BC_ISA_H
#define BC_ISA_H

#include "base/portability.h"

/* Worst first. */
typedef enum bc_isa {
    BC_SCALAR,
    BC_NEON,
    BC_AVX2,
    BC_AVX512,
    BC_ISA_COUNT
} bc_isa;

BC_FUNCTION const char *bc_isa_name(bc_isa isa);
BC_FUNCTION bool bc_isa_runs(bc_isa isa);

/* The names of those that this CPU runs, best first, from 0; NULL past the last. */
BC_FUNCTION const char *bc_isa_running(size_t index);

/* Chooses the kernel called `name`. Without a name it is that of $BIBCONV_KERNEL, else the best.
 * False if there is no such kernel or this CPU cannot run it. */
BC_FUNCTION bool bc_isa_choose(const char *name, bc_isa *isa);

#endif
