/* Which instruction sets this CPU runs. */
#include "base/isa.h"

#include "base/error.h"

#include <string.h>
#include <tessera/runtime.h>

#define NAME(name) #name,

static bool runs(tsr_isa isa)
{
#ifdef __x86_64__
    const bool avx2 =
        __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("popcnt");
    if (isa == TSR_ISA_avx2)
        return avx2;
    if (isa == TSR_ISA_avx512)
        return avx2 && __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
               __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi");
#endif
    return isa < TSR_ISA_COUNT;
}

const char *tsr_isa_name(size_t index)
{
    static const char *const names[] = {TSR_EACH_ISA(NAME)};
    return index < TSR_ISA_COUNT ? names[index] : NULL;
}

tsr_status tsr_isa_choose(const char *name, tsr_isa *isa, tsr_error *error)
{
    const char *wanted = name ? name : "auto";
    for (size_t each = TSR_ISA_COUNT; each--;) {
        *isa = (tsr_isa)each;
        if (strcmp(wanted, "auto") == 0 ? runs(*isa) : strcmp(wanted, tsr_isa_name(each)) == 0)
            return runs(*isa) ? TSR_OK : tsr_fail(error, TSR_ERROR_UNSUPPORTED, "this CPU does not run %s", wanted);
    }
    return tsr_fail_unknown(error, "instruction set", wanted, strlen(wanted), tsr_isa_name);
}

bool tsr_isa_usable(const char *name)
{
    tsr_isa isa;
    return tsr_isa_choose(name, &isa, NULL) == TSR_OK;
}
