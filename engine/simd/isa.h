/* The instruction sets that kernels are written for, and the choice among them. */
#ifndef BC_ISA_H
#define BC_ISA_H

#include <stdbool.h>

/* A standalone engine is one file, and defines these as `static` so that several can be linked. */
#ifndef BC_FUNCTION
#define BC_FUNCTION
#define BC_DATA extern
#define BC_DATA_DEFINITION
#endif

#if defined(__GNUC__) && defined(__x86_64__)
#define BC_HAS_X86 1
#else
#define BC_HAS_X86 0
#endif

#if defined(__GNUC__) && defined(__aarch64__) && !defined(__AARCH64EB__)
#define BC_HAS_NEON 1
#else
#define BC_HAS_NEON 0
#endif

#if defined(__GNUC__)
#define BC_INLINE static inline __attribute__((always_inline, unused))
#define BC_NOINLINE __attribute__((noinline))
#define BC_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#else
#define BC_INLINE static inline
#define BC_NOINLINE
#define BC_UNLIKELY(condition) (condition)
#endif

/* GCC 12 keeps a pair of pointers in one vector register if it is ever stored as a pair, which
 * makes a scanner four times slower. */
#if defined(__GNUC__) && !defined(__clang__)
#define BC_SCANNER __attribute__((optimize("no-tree-slp-vectorize")))
#else
#define BC_SCANNER
#endif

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

/* Chooses the kernel called `name`. Without a name it is that of $BIBCONV_KERNEL, else the best.
 * False if there is no such kernel or this CPU cannot run it. */
BC_FUNCTION bool bc_isa_choose(const char *name, bc_isa *isa);

#endif
