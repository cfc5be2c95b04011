/* What differs between compilers and processors, and between the library and a standalone engine.
 */
#ifndef BC_PORTABILITY_H
#define BC_PORTABILITY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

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

#endif
