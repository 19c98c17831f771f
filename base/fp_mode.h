/* A host may round differently, flush denormals or trap. Whatever feeds a picture runs in IEEE 754's default mode. */
#ifndef TSR_BASE_FP_MODE_H
#define TSR_BASE_FP_MODE_H

#include <fenv.h>

/* Returns the mode to restore. */
static inline fenv_t tsr_fp_mode_enter(void)
{
    fenv_t hosts;
    fegetenv(&hosts);
    fesetenv(FE_DFL_ENV);
    return hosts;
}

static inline void tsr_fp_mode_leave(const fenv_t *hosts)
{
    fesetenv(hosts);
}

#endif
