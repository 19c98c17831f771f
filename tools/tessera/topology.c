/* tessera topology: the machine, and where each thread goes. */
#include "tools/tessera/topology.h"

#include "tools/tessera/commands.h"
#include "tools/tessera/stage.h"

tsr_status run_topology(const settings *asked, tsr_error *error)
{
    stage set = {.asked = asked};
    machine host = {0};
    tsr_status status = stage_start_runtime(&set, error);
    if (!status)
        status = machine_read(set.runtime, &host, error);
    if (!status) {
        notes remarks = {0};
        note_restrictions(&host, &remarks);
        if (host.threads[0].binding == TSR_BOUND_NOWHERE && placement_of(asked->placement) != TSR_PLACEMENT_NONE)
            add_note(&remarks, "The threads are too few to cover every node, so they are left unbound and cannot "
                               "collide with another process's. --pin or a --placement binds them.");
        (asked->json ? print_topology_json : print_topology_table)(&host, &remarks);
    }
    machine_destroy(&host);
    stage_destroy(&set);
    return status;
}
