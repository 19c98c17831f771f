/* Turns placements into policies for geometry, layers and the picture.
 *
 * The default follows Nouanesengsy et al., on hybrid rendering in shared memory, section 7.3. */
#include "base/maths.h"
#include "numa/layout.h"

const char *tsr_placement_name(size_t index)
{
    static const char *const names[] = {"auto", "none", "local", "interleave", "replicate", "remote"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

typedef struct placer {
    const tsr_machine *machine;
    tsr_layout *layout;
    tsr_policy in_use; /* the nodes that are some worker's nearest memory */
    bool bound;        /* whether workers stay on their nodes */
} placer;

static uint32_t farthest_from(const placer *self, const tsr_seat *seat)
{
    return tsr_machine_find_node(self->machine, seat->node, TSR_FARTHEST_MEMORY);
}

/* No node is remote to all workers, so the worst for shared data is to crowd it onto the one that is farthest in sum.
 */
static uint32_t farthest_from_all(const placer *self)
{
    const tsr_machine *machine = self->machine;
    uint32_t farthest = self->layout->seats[0].memory_node;
    uint64_t most = 0;
    for (const tsr_numa_node *node = machine->nodes; node < machine->nodes + machine->node_count; node++) {
        uint64_t sum = 0;
        for (uint32_t worker = 0; worker < self->layout->worker_count && node->memory_bytes; worker++)
            sum += tsr_machine_distance(machine, self->layout->seats[worker].node, node->number);
        if (sum > most)
            most = sum, farthest = node->number;
    }
    return farthest;
}

static tsr_policy for_shared_data(const placer *self, tsr_placement placement)
{
    tsr_policy policy = {.first_touch = placement == TSR_PLACEMENT_LOCAL};
    if (placement == TSR_PLACEMENT_REMOTE)
        tsr_policy_add(&policy, farthest_from_all(self));
    else if (placement != TSR_PLACEMENT_NONE && placement != TSR_PLACEMENT_LOCAL)
        policy = self->in_use;
    return policy;
}

/* Adds one of the workers that use a layer. */
static void add_user(const placer *self, tsr_policy *policy, tsr_placement placement, const tsr_seat *seat)
{
    if (placement == TSR_PLACEMENT_INTERLEAVE)
        *policy = self->in_use;
    else if (placement != TSR_PLACEMENT_NONE && self->bound)
        tsr_policy_add(policy, placement == TSR_PLACEMENT_REMOTE ? farthest_from(self, seat) : seat->memory_node);
    else
        policy->first_touch = placement == TSR_PLACEMENT_LOCAL;
}

static void place_layers(const placer *self, tsr_placement placement)
{
    tsr_layout *layout = self->layout;
    for (tsr_group *group = layout->groups; group < layout->groups + layout->group_count; group++)
        group->layers = (tsr_policy){0};
    for (tsr_seat *seat = layout->seats; seat < layout->seats + layout->worker_count; seat++) {
        seat->own = (tsr_policy){0};
        add_user(self, &seat->own, placement, seat);
        add_user(self, &layout->groups[seat->group].layers, placement, seat);
    }
}

/* `remote` replicates too, and has each worker read the farthest copy. */
static void place_geometry(const placer *self, tsr_placement placement)
{
    tsr_layout *layout = self->layout;
    layout->replicas = (tsr_policy){0};
    for (tsr_seat *seat = layout->seats; seat < layout->seats + layout->worker_count; seat++) {
        seat->geometry_node = placement == TSR_PLACEMENT_REMOTE ? farthest_from(self, seat) : seat->memory_node;
        tsr_policy_add(&layout->replicas, seat->geometry_node);
    }
    const bool asked = placement == TSR_PLACEMENT_REPLICATE || placement == TSR_PLACEMENT_REMOTE;
    layout->geometry = asked ? layout->replicas : for_shared_data(self, placement);
    layout->replication = TSR_REPLICATE_NEVER;
    if (layout->replicas.node_count > 1 && (asked || (placement == TSR_PLACEMENT_AUTO && self->bound)))
        layout->replication = asked ? TSR_REPLICATE_ALWAYS : TSR_REPLICATE_IF_IT_FITS;
}

void tsr_layout_place_memory(const tsr_machine *machine, const tsr_runtime_desc *request, tsr_layout *layout)
{
    placer self = {machine, layout, .bound = layout->binding != TSR_BOUND_NOWHERE};
    for (tsr_seat *seat = layout->seats; seat < layout->seats + layout->worker_count; seat++) {
        seat->memory_node = tsr_machine_find_node(machine, seat->node, TSR_NEAREST_MEMORY);
        tsr_policy_add(&self.in_use, seat->memory_node);
    }
    for (uint32_t cpu = 0; cpu < machine->cpu_count && !self.bound; cpu++)
        tsr_policy_add(&self.in_use, tsr_machine_find_node(machine, machine->cpus[cpu].node, TSR_NEAREST_MEMORY));
    const tsr_placement usual = request->placement;
    layout->interleaved = usual == TSR_PLACEMENT_NONE ? (tsr_policy){0} : self.in_use;
    place_geometry(&self, request->geometry_placement ? request->geometry_placement : usual);
    place_layers(&self, request->layer_placement ? request->layer_placement : usual);
    layout->picture = for_shared_data(&self, request->picture_placement ? request->picture_placement : usual);
}
