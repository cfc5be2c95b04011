#include "simd/isa.h"

#include <stdlib.h>
#include <string.h>

BC_FUNCTION const char *bc_isa_name(bc_isa isa) {
    static const char names[BC_ISA_COUNT][8] = {"scalar", "neon", "avx2", "avx512"};
    return names[isa];
}

/* The compiler's runtime asks the operating system as well as the CPU, and keeps the answer. */
BC_FUNCTION bool bc_isa_runs(bc_isa isa) {
#if BC_HAS_X86
    __builtin_cpu_init();
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("popcnt");
    if (isa == BC_AVX2) {
        return avx2;
    }
    if (isa == BC_AVX512) {
        return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
               __builtin_cpu_supports("avx512vbmi2");
    }
#endif
    return isa == BC_SCALAR || (BC_HAS_NEON && isa == BC_NEON);
}

BC_FUNCTION const char *bc_isa_running(size_t index) {
    for (int rank = BC_ISA_COUNT - 1; rank >= 0; rank--) {
        if (bc_isa_runs((bc_isa)rank) && index-- == 0) {
            return bc_isa_name((bc_isa)rank);
        }
    }
    return NULL;
}

BC_FUNCTION bool bc_isa_choose(const char *name, bc_isa *isa) {
    if (name == NULL) {
        name = getenv("BIBCONV_KERNEL");
    }
    bool any = name == NULL || *name == '\0';
    for (int rank = BC_ISA_COUNT - 1; rank >= 0; rank--) {
        bc_isa candidate = (bc_isa)rank;
        if ((any || strcmp(name, bc_isa_name(candidate)) == 0) && bc_isa_runs(candidate)) {
            *isa = candidate;
            return true;
        }
    }
    return false;
}
