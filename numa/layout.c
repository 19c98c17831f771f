/* Deals workers to CPUs, and CPUs to groups. */
#include "numa/layout.h"

#include "base/alloc.h"
#include "base/maths.h"

/* Counts the workers of each CPU: whole rounds over all of them, then one a core before any sibling, evenly spaced, so
 * that each node gets a share in proportion to its size. */
static void deal_workers(const tsr_machine *machine, uint32_t threads, uint32_t *load)
{
    for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++)
        load[cpu] = threads / machine->cpu_count;
    uint32_t left = threads % machine->cpu_count;
    for (uint32_t sibling = 0; left; sibling++) {
        uint32_t candidates = 0, seen = 0;
        for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++)
            candidates += machine->cpus[cpu].sibling == sibling;
        const uint32_t taking = TSR_MIN(left, candidates);
        for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++)
            if (machine->cpus[cpu].sibling == sibling)
                load[cpu] += (uint64_t)seen++ * taking % candidates < taking;
        left -= taking;
    }
}

static void form_groups(tsr_layout *layout, uint32_t groups)
{
    groups = TSR_MIN(groups, layout->worker_count);
    for (uint32_t worker = 0; worker < layout->worker_count; worker++) {
        tsr_seat *seat = &layout->seats[worker];
        if (groups)
            seat->group = worker * groups / layout->worker_count;
        else if (worker)
            seat->group = seat[-1].group + (seat->node != seat[-1].node);
        tsr_group *group = &layout->groups[seat->group];
        if (!group->worker_count++)
            group->first_worker = worker;
        tsr_policy_add(&group->local, seat->node);
        tsr_policy_add(&layout->interleaved, seat->node);
        layout->group_count = seat->group + 1;
    }
}

tsr_status tsr_layout_plan(const tsr_machine *machine, uint32_t threads, uint32_t groups, tsr_layout *layout,
                           tsr_error *error)
{
    threads = threads ? threads : TSR_MIN(machine->cpu_count, TSR_MAX_THREADS);
    *layout = (tsr_layout){.seats = tsr_alloc(threads, sizeof(tsr_seat), error),
                           .groups = tsr_alloc(threads, sizeof(tsr_group), error),
                           .oversubscribed = threads > machine->cpu_count};
    uint32_t *load = tsr_alloc(machine->cpu_count, sizeof *load, error);
    const bool allocated = layout->seats && layout->groups && load;
    if (allocated) {
        deal_workers(machine, threads, load);
        uint32_t cores = 0;
        for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++) {
            cores += machine->cpus[cpu].sibling == 0;
            for (uint32_t i = 0; i < load[cpu]; i++)
                layout->seats[layout->worker_count++] =
                    (tsr_seat){.cpu = machine->cpus[cpu].number, .node = machine->cpus[cpu].node};
        }
        layout->pinned = threads >= cores;
        form_groups(layout, groups);
    } else {
        tsr_layout_free(layout);
    }
    tsr_free(load);
    return allocated ? TSR_OK : TSR_ERROR_MEMORY;
}

void tsr_layout_free(tsr_layout *layout)
{
    tsr_free(layout->seats);
    tsr_free(layout->groups);
    *layout = (tsr_layout){0};
}
