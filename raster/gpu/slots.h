/* The books of a device's slots: which cluster each holds, and which to give up next. They grow with the slots and not
 * with the meshes, so a mesh that is gone leaves nothing behind but slots that nobody asks for. */
#ifndef TSR_RASTER_GPU_SLOTS_H
#define TSR_RASTER_GPU_SLOTS_H

#include "scene/mesh.h"

#define TSR_NO_SLOT UINT32_MAX

/* The mesh may be gone, so its address is only a number. */
typedef struct tsr_cluster_name {
    uintptr_t mesh; /* 0: none */
    int64_t born_ns;
    uint32_t cluster;
} tsr_cluster_name;

typedef struct tsr_slot {
    tsr_cluster_name name;
    uint64_t last_batch; /* that drew it; 0: none has */
    uint32_t next;       /* in its bucket */
    uint32_t triangle_count;
} tsr_slot;

typedef struct tsr_slots {
    tsr_slot *each;
    uint32_t *buckets; /* a hash table with as many chains as `each` has room for slots, a power of two */
    size_t capacity;
    uint32_t count, most; /* in use so far, and within the budget */
    /* The search for a slot to evict, which starts anew with each task. */
    uint64_t first_batch, seed;
    uint32_t hand, idle_left, stale_left;
} tsr_slots;

static inline tsr_cluster_name tsr_name_of(const tsr_mesh *mesh, uint32_t cluster)
{
    return (tsr_cluster_name){(uintptr_t)mesh, mesh->born_ns, cluster};
}

tsr_status tsr_slots_init(tsr_slots *self, uint32_t most, tsr_error *error);
void tsr_slots_free(tsr_slots *self);

void tsr_slots_begin_task(tsr_slots *self, uint64_t first_batch);

/* TSR_NO_SLOT if the cluster is in none. `guess`, which may be any number, is looked at first. */
uint32_t tsr_slots_find(const tsr_slots *self, tsr_cluster_name name, uint32_t guess);

/* Gives a slot to a cluster that has none; or TSR_NO_SLOT, if the one whose turn it is has been drawn by `batch`. */
uint32_t tsr_slots_assign(tsr_slots *self, tsr_cluster_name name, uint64_t batch);

/* Forgets what a slot holds. */
void tsr_slots_vacate(tsr_slots *self, uint32_t slot);

/* Lowers the budget, and forgets the slots beyond it. */
void tsr_slots_limit(tsr_slots *self, uint32_t most);

#endif
