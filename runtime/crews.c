/* Forms crews, and orders whom they steal from: their own group, then their own node, then the nearest others. */
#include "runtime/crews.h"

#include "base/alloc.h"
#include "base/maths.h"

enum { CREW_WORKERS = 8 };

static uint64_t remoteness(const tsr_layout *layout, const tsr_seat *from, const tsr_seat *to)
{
    if (from->group == to->group || from->node_index == to->node_index)
        return from->group != to->group;
    return 2 + (uint64_t)layout->distances[(size_t)from->node_index * layout->node_count + to->node_index];
}

/* A pass for each remoteness, of which a machine has few. Among equals, each thief starts after itself. */
static void order_victims(tsr_crews *crews, const tsr_layout *layout, const tsr_seat *seats)
{
    uint32_t *next = crews->victims;
    for (uint32_t thief = 0; thief < crews->stealing_count; thief++)
        for (uint64_t now = 0, then = 0; now != UINT64_MAX; now = then) {
            then = UINT64_MAX;
            for (uint32_t i = 0; i < crews->stealing_count; i++) {
                const uint32_t victim = (thief + i) % crews->stealing_count;
                const uint64_t its = remoteness(layout, &seats[thief], &seats[victim]);
                if (its == now)
                    *next++ = victim;
                else if (its > now)
                    then = TSR_MIN(then, its);
            }
        }
}

tsr_status tsr_crews_form(tsr_crews *crews, const tsr_layout *layout, uint32_t device_count, tsr_error *error)
{
    *crews = (tsr_crews){.of_seat = tsr_alloc(layout->worker_count, sizeof(uint32_t), error)};
    tsr_seat *seats = crews->of_seat ? tsr_alloc(layout->worker_count, sizeof *seats, error) : NULL;
    for (const tsr_group *group = layout->groups; seats && group < layout->groups + layout->group_count; group++) {
        const uint32_t count = (uint32_t)tsr_divide_up(group->worker_count, CREW_WORKERS);
        for (uint32_t i = 0; i < group->worker_count; i++) {
            const uint32_t crew = crews->count + i * count / group->worker_count;
            crews->of_seat[group->first_worker + i] = crew;
            seats[crew] = layout->seats[group->first_worker + i];
        }
        crews->count += count;
    }
    const size_t stealing = crews->stealing_count = crews->count - device_count;
    crews->victims = seats ? tsr_alloc(stealing * stealing, sizeof(uint32_t), error) : NULL;
    if (crews->victims)
        order_victims(crews, layout, seats);
    tsr_free(seats);
    return crews->victims ? TSR_OK : TSR_ERROR_MEMORY;
}

void tsr_crews_free(tsr_crews *crews)
{
    tsr_free(crews->of_seat);
    tsr_free(crews->victims);
    *crews = (tsr_crews){0};
}
