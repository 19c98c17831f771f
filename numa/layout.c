/* Deals workers to CPUs and groups, and decides how tightly to bind them. */
#include "numa/layout.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"

static tsr_status check_request(const tsr_runtime_desc *request, tsr_error *error)
{
    const tsr_placement placements[] = {request->placement, request->geometry_placement, request->layer_placement,
                                        request->picture_placement};
    for (size_t i = 0; i < TSR_COUNT(placements); i++)
        if (!tsr_placement_name((size_t)placements[i]))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_placement", (int)placements[i]);
    if (request->layer_placement == TSR_PLACEMENT_REPLICATE || request->picture_placement == TSR_PLACEMENT_REPLICATE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "only geometry can be replicated");
    if ((unsigned)request->group_by > TSR_GROUP_BY_L3)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is no tsr_grouping", (int)request->group_by);
    if (request->group_by != TSR_GROUP_BY_NODE && request->groups)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "groups are either counted or formed by L3 cache, not both");
    if (request->pin && request->placement == TSR_PLACEMENT_NONE)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the placement 'none' binds no thread, so it cannot pin them");
    return TSR_OK;
}

static uint32_t usual_threads(const tsr_machine *machine)
{
    const uint32_t cpus = TSR_MIN(machine->cpu_count, TSR_MAX_THREADS);
    return machine->cpu_quota > 0 && machine->cpu_quota < cpus ? (uint32_t)ceil(machine->cpu_quota) : cpus;
}

/* Counts the workers of each CPU: whole rounds over all of them, then one a core before any sibling, evenly spaced, so
 * that each node gets a share in proportion to its size. */
static void deal_workers(const tsr_machine *machine, uint32_t threads, uint32_t start, uint32_t *load)
{
    uint32_t first = 0, left = threads % machine->cpu_count;
    for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++) {
        load[cpu] = threads / machine->cpu_count;
        first = machine->cpus[cpu].number == start ? cpu - machine->cpus[cpu].sibling : first;
    }
    for (uint32_t sibling = 0; left; sibling++) {
        uint32_t candidates = 0, seen = 0;
        for (uint32_t cpu = 0; cpu < machine->cpu_count; cpu++)
            candidates += machine->cpus[cpu].sibling == sibling;
        const uint32_t taking = TSR_MIN(left, candidates);
        for (uint32_t i = 0; i < machine->cpu_count && candidates; i++) {
            const uint32_t cpu = (first + i) % machine->cpu_count;
            if (machine->cpus[cpu].sibling == sibling)
                load[cpu] += (uint64_t)seen++ * taking % candidates < taking;
        }
        left -= taking;
    }
}

static void form_groups(tsr_layout *layout, const tsr_runtime_desc *request)
{
    const uint32_t groups = TSR_MIN(request->groups, layout->worker_count);
    for (uint32_t worker = 0; worker < layout->worker_count; worker++) {
        tsr_seat *seat = &layout->seats[worker];
        if (groups)
            seat->group = worker * groups / layout->worker_count;
        else if (worker)
            seat->group = seat[-1].group + (request->group_by == TSR_GROUP_BY_L3 ? seat->cache != seat[-1].cache
                                                                                 : seat->node != seat[-1].node);
        tsr_group *group = &layout->groups[seat->group];
        if (!group->worker_count++)
            group->first_worker = worker;
        layout->group_count = seat->group + 1;
    }
}

/* Workers are bound only to what they spread over entirely: all cores, all caches, or all nodes. Then no two processes
 * can crowd one place while another is idle. A request to pin, or for a particular placement, overrules that. */
static tsr_binding choose_binding(const tsr_machine *machine, const tsr_runtime_desc *request, const tsr_layout *layout)
{
    uint32_t cores = 0, nodes = 0, caches = 0, nodes_used = 0, caches_used = 0;
    for (const tsr_cpu *cpu = machine->cpus; cpu < machine->cpus + machine->cpu_count; cpu++) {
        cores += !cpu->sibling;
        nodes += cpu == machine->cpus || cpu->node != cpu[-1].node;
        caches += cpu == machine->cpus || cpu->cache != cpu[-1].cache;
    }
    for (const tsr_seat *seat = layout->seats; seat < layout->seats + layout->worker_count; seat++) {
        nodes_used += seat == layout->seats || seat->node != seat[-1].node;
        caches_used += seat == layout->seats || seat->cache != seat[-1].cache;
    }
    if (request->placement == TSR_PLACEMENT_NONE)
        return TSR_BOUND_NOWHERE;
    if (request->pin || layout->worker_count >= cores)
        return TSR_BOUND_TO_CPU;
    if (request->group_by == TSR_GROUP_BY_L3 && caches_used == caches)
        return TSR_BOUND_TO_CACHE;
    const bool particular =
        request->placement || request->geometry_placement || request->layer_placement || request->picture_placement;
    return nodes_used == nodes || particular ? TSR_BOUND_TO_NODE : TSR_BOUND_NOWHERE;
}

bool tsr_seat_allows(tsr_binding binding, const tsr_seat *seat, const tsr_cpu *cpu)
{
    return binding == TSR_BOUND_TO_CPU     ? cpu->number == seat->cpu
           : binding == TSR_BOUND_TO_CACHE ? cpu->cache == seat->cache
                                           : binding == TSR_BOUND_NOWHERE || cpu->node == seat->node;
}

tsr_status tsr_layout_plan(const tsr_machine *machine, const tsr_runtime_desc *request, uint32_t start,
                           tsr_layout *layout, tsr_error *error)
{
    *layout = (tsr_layout){0};
    TSR_TRY(check_request(request, error));
    const uint32_t threads = request->threads ? request->threads : usual_threads(machine);
    const size_t distances = (size_t)machine->node_count * machine->node_count;
    uint32_t *load = NULL;
    if (!(layout->seats = tsr_alloc(threads, sizeof(tsr_seat), error)) ||
        !(layout->groups = tsr_alloc(threads, sizeof(tsr_group), error)) ||
        !(layout->distances = tsr_alloc(distances, sizeof *layout->distances, error)) ||
        !(load = tsr_alloc(machine->cpu_count, sizeof *load, error))) {
        tsr_layout_free(layout);
        return TSR_ERROR_MEMORY;
    }
    layout->node_count = machine->node_count;
    for (size_t i = 0; i < distances; i++)
        layout->distances[i] = machine->distances[i];
    deal_workers(machine, threads, start, load);
    for (const tsr_cpu *cpu = machine->cpus; cpu < machine->cpus + machine->cpu_count; cpu++)
        for (uint32_t i = 0; i < load[cpu - machine->cpus]; i++)
            layout->seats[layout->worker_count++] =
                (tsr_seat){.cpu = cpu->number,
                           .node = cpu->node,
                           .cache = cpu->cache,
                           .node_index = tsr_machine_node_index(machine, cpu->node)};
    tsr_free(load);
    form_groups(layout, request);
    layout->binding = choose_binding(machine, request, layout);
    layout->may_spin = machine->is_this_machine && threads <= machine->cpu_count &&
                       (machine->cpu_quota == 0 || machine->cpu_quota >= machine->cpu_count);
    tsr_layout_place_memory(machine, request, layout);
    return TSR_OK;
}

void tsr_layout_free(tsr_layout *layout)
{
    tsr_free(layout->seats);
    tsr_free(layout->groups);
    tsr_free(layout->distances);
    *layout = (tsr_layout){0};
}
