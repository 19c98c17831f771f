/* The instruction sets that kernels are built for. Tables of kernels are indexed by them. */
#ifndef TSR_BASE_ISA_H
#define TSR_BASE_ISA_H

#include <tessera/common.h>

/* X(name), slowest first. cmake/kernels.cmake has each one's compiler flags. */
#if defined(__x86_64__)
#define TSR_EACH_ISA(X) X(scalar) X(avx2) X(avx512)
#elif defined(__aarch64__)
#define TSR_EACH_ISA(X) X(scalar) X(neon)
#else
#define TSR_EACH_ISA(X) X(scalar)
#endif

#define TSR_ISA_CONSTANT(name) TSR_ISA_##name,
typedef enum tsr_isa { TSR_EACH_ISA(TSR_ISA_CONSTANT) TSR_ISA_COUNT } tsr_isa;

/* NULL or "auto" gives the fastest that this CPU runs. */
tsr_status tsr_isa_choose(const char *name, tsr_isa *isa, tsr_error *error);

#endif
