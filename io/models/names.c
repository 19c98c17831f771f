/* Open addressing, at most half full, with the FNV-1a hash. */
#include "io/models/names.h"

#include "base/alloc.h"

typedef struct tsr_name {
    size_t start, length;
    uint32_t number;
} slot;

static tsr_word name_in(const tsr_names *names, const slot *at)
{
    return (tsr_word){at->length ? TSR_ITEMS(names->letters, char) + at->start : "", at->length};
}

static slot *slot_for(const tsr_names *names, tsr_word name)
{
    uint64_t hash = 0xcbf29ce484222325U;
    for (size_t at = 0; at < name.length; at++)
        hash = (hash ^ (uint8_t)name.letters[at]) * 0x100000001b3U;
    for (hash ^= hash >> 32;; hash++) {
        slot *at = &names->slots[hash & (names->capacity - 1)];
        if (!at->number ||
            (at->length == name.length && memcmp(name_in(names, at).letters, name.letters, name.length) == 0))
            return at;
    }
}

static tsr_status grow(tsr_names *names, tsr_error *error)
{
    tsr_names larger = *names;
    larger.capacity = names->capacity ? 2 * names->capacity : 16;
    if (!(larger.slots = tsr_alloc(larger.capacity, sizeof(slot), error)))
        return TSR_ERROR_MEMORY;
    for (size_t index = 0; index < names->capacity; index++)
        if (names->slots[index].number)
            *slot_for(&larger, name_in(names, &names->slots[index])) = names->slots[index];
    tsr_free(names->slots);
    *names = larger;
    return TSR_OK;
}

tsr_status tsr_names_set(tsr_names *names, tsr_word name, uint32_t number, tsr_error *error)
{
    if (2 * names->count >= names->capacity)
        TSR_TRY(grow(names, error));
    slot *at = slot_for(names, name);
    if (!at->number) {
        *at = (slot){.start = names->letters.bytes, .length = name.length};
        TSR_TRY(tsr_list_append(&names->letters, name.letters, name.length, error));
        names->count++;
    }
    at->number = number;
    return TSR_OK;
}

uint32_t tsr_names_find(const tsr_names *names, tsr_word name)
{
    return names->count ? slot_for(names, name)->number : 0;
}

void tsr_names_free(tsr_names *names)
{
    tsr_list_free(&names->letters);
    tsr_free(names->slots);
    *names = (tsr_names){0};
}
