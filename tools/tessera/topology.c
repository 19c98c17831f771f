/* tessera topology: the machine, and where each thread goes. */
#include "tools/tessera/topology.h"

#include "tools/tessera/commands.h"
#include "tools/tessera/stage.h"

static void note_gpus(const machine *host, notes *list)
{
    if (!host->info.is_this_machine)
        return;
    if (!host->info.gpus && !host->devices.count)
        add_note(list, "There is no GPU, so the CPU renderer draws. To see the software drivers that can stand in for "
                       "one, add --backend vulkan or --backend egl.");
    for (uint32_t index = 0; index < host->info.gpus; index++)
        if (!*host->gpus[index].backends) {
            add_note(list, "A GPU without back ends cannot be used: it has no Vulkan or EGL driver, or this process "
                           "may not open its device file.");
            return;
        }
}

tsr_status run_topology(const settings *asked, tsr_error *error)
{
    machine host;
    const tsr_status status = machine_survey(asked, &host, error);
    if (!status) {
        notes remarks = {0};
        note_restrictions(&host, &remarks);
        if (host.threads[0].binding == TSR_BOUND_NOWHERE && placement_of(asked->placement) != TSR_PLACEMENT_NONE)
            add_note(&remarks, "The workers are too few to cover every node, so they are left unbound and cannot "
                               "collide with another process's. --pin or a --placement binds them.");
        note_gpus(&host, &remarks);
        (asked->json ? print_topology_json : print_topology_table)(&host, &remarks);
    }
    machine_destroy(&host);
    return status;
}
