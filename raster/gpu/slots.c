/* A hash table from clusters to slots, and eviction by a clock hand. */
#include "raster/gpu/slots.h"

#include <string.h>

enum {
    FIRST_CAPACITY = 1024,
    STALE_BATCHES = 64,  /* a slot that none of this many has drawn is the first to go */
    STALE_SEARCH = 4096, /* how far the hand looks for the next such slot */
};

#define GOLDEN_RATIO 0x9e3779b97f4a7c15U /* times 2^64 */

/* A mesh's clusters get consecutive buckets, so that a walk over them stays in the cache. */
static uint32_t *bucket_of(const tsr_slots *self, tsr_cluster_name name)
{
    const uint64_t start = (name.mesh + (uint64_t)name.born_ns) * GOLDEN_RATIO >> 32;
    return &self->buckets[(start + name.cluster) & (self->capacity - 1)];
}

static void chain(tsr_slots *self, uint32_t slot)
{
    uint32_t *bucket = bucket_of(self, self->each[slot].name);
    self->each[slot].next = *bucket;
    *bucket = slot;
}

static tsr_status grow(tsr_slots *self, size_t capacity, tsr_error *error)
{
    uint32_t *buckets = tsr_alloc(capacity, sizeof *buckets, error);
    if (!buckets || TSR_GROW(self->each, self->capacity, capacity, error)) {
        tsr_free(buckets);
        return TSR_ERROR_MEMORY;
    }
    tsr_free(self->buckets);
    self->buckets = memset(buckets, 0xff, capacity * sizeof *buckets);
    for (uint32_t slot = 0; slot < self->count; slot++)
        if (self->each[slot].name.mesh)
            chain(self, slot);
    return TSR_OK;
}

tsr_status tsr_slots_init(tsr_slots *self, uint32_t most, tsr_error *error)
{
    *self = (tsr_slots){.most = most};
    return grow(self, FIRST_CAPACITY, error);
}

void tsr_slots_free(tsr_slots *self)
{
    tsr_free(self->each);
    tsr_free(self->buckets);
}

/* The hand starts at a scattered place. Where a frame's tasks together need a little more than there is, evicting the
 * oldest would always hit what is needed next. */
void tsr_slots_begin_task(tsr_slots *self, uint64_t first_batch)
{
    self->first_batch = first_batch;
    self->seed += GOLDEN_RATIO;
    self->hand = (uint32_t)((self->seed >> 32) * self->count >> 32);
    self->stale_left = STALE_SEARCH, self->idle_left = self->most;
}

static bool holds(const tsr_slot *slot, tsr_cluster_name name)
{
    return slot->name.cluster == name.cluster && slot->name.mesh == name.mesh && slot->name.born_ns == name.born_ns;
}

uint32_t tsr_slots_find(const tsr_slots *self, tsr_cluster_name name, uint32_t guess)
{
    if (guess < self->count && holds(&self->each[guess], name))
        return guess;
    uint32_t slot = *bucket_of(self, name);
    while (slot != TSR_NO_SLOT && !holds(&self->each[slot], name))
        slot = self->each[slot].next;
    return slot;
}

void tsr_slots_vacate(tsr_slots *self, uint32_t slot)
{
    tsr_slot *leaving = &self->each[slot];
    if (!leaving->name.mesh)
        return;
    uint32_t *link = bucket_of(self, leaving->name);
    while (*link != slot)
        link = &self->each[*link].next;
    *link = leaving->next;
    leaving->name.mesh = 0;
}

static void advance(tsr_slots *self)
{
    self->hand = self->hand + 1 < self->count ? self->hand + 1 : 0;
}

/* Stops at a stale slot; failing that, at one that this task has not drawn; failing that too, at any. */
static void find_victim(tsr_slots *self)
{
    for (; self->stale_left; self->stale_left--, advance(self))
        if (self->each[self->hand].last_batch + STALE_BATCHES < self->first_batch) {
            self->stale_left = STALE_SEARCH;
            return;
        }
    for (; self->idle_left && self->each[self->hand].last_batch >= self->first_batch; self->idle_left--)
        advance(self);
}

uint32_t tsr_slots_assign(tsr_slots *self, tsr_cluster_name name, uint64_t batch)
{
    /* With no memory for larger books, the slots that there are must do. */
    uint32_t slot = self->count;
    if (slot < self->most && (slot < self->capacity || !grow(self, 2 * self->capacity, NULL))) {
        self->each[self->count++] = (tsr_slot){0};
    } else {
        find_victim(self);
        slot = self->hand;
        if (self->each[slot].last_batch == batch)
            return TSR_NO_SLOT;
        advance(self);
        tsr_slots_vacate(self, slot);
    }
    self->each[slot].name = name;
    chain(self, slot);
    return slot;
}

void tsr_slots_limit(tsr_slots *self, uint32_t most)
{
    self->most = TSR_MIN(self->most, most);
    while (self->count > self->most)
        tsr_slots_vacate(self, --self->count);
    tsr_slots_begin_task(self, self->first_batch);
}
