/* Arrays with a count of owners. */
#include "scene/shared_array.h"

#include "base/alloc.h"
#include "base/error.h"

tsr_status tsr_shared_alloc(tsr_shared place, size_t count, size_t element_bytes, const tsr_policy *policy,
                            tsr_error *error)
{
    TSR_TRY(tsr_block_alloc(place.block, count, element_bytes, policy, error));
    if (!(*place.owners = tsr_alloc(1, sizeof **place.owners, error))) {
        tsr_block_free(place.block);
        return TSR_ERROR_MEMORY;
    }
    atomic_init(*place.owners, 1);
    return TSR_OK;
}

void tsr_shared_retain(tsr_shared place, tsr_block block, atomic_size_t *owners)
{
    *place.block = block, *place.owners = owners;
    if (owners)
        atomic_fetch_add_explicit(owners, 1, memory_order_relaxed);
}

void tsr_shared_release(tsr_shared place)
{
    /* Each release publishes its mesh's use of the array to the last one. */
    if (*place.owners && atomic_fetch_sub_explicit(*place.owners, 1, memory_order_acq_rel) == 1) {
        tsr_block_free(place.block);
        tsr_free(*place.owners);
    }
    *place.block = (tsr_block){0}, *place.owners = NULL;
}
