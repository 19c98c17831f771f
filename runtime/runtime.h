/* The runtime's insides. */
#ifndef TSR_RUNTIME_RUNTIME_H
#define TSR_RUNTIME_RUNTIME_H

#include "numa/team.h"
#include "raster/backends.h"
#include "raster/filters/filters.h"
#include "runtime/crews.h"
#include "runtime/rate/pace.h"
#include "runtime/split.h"

#include <pthread.h>

typedef struct tsr_pipeline tsr_pipeline;

/* A device's threads, in the order of their numbers. */
typedef enum tsr_role { TSR_ROLE_DRAW, TSR_ROLE_READ, TSR_ROLE_COMPOSITE, TSR_ROLES } tsr_role;

struct tsr_runtime {
    tsr_team *team; /* first; see tsr_team_of */
    /* What frames are planned for: the team's layout, or `planned`. That is a modelled machine's, or has a seat and a
     * group for each device after those of the workers. */
    const tsr_layout *layout;
    tsr_layout planned;
    uint32_t worker_count, device_count;
    tsr_pipeline **devices;
    tsr_crews crews;
    tsr_isa isa;
    const tsr_renderer *renderer;  /* the workers' */
    void **renderer_states;        /* one for each of the team's workers */
    tsr_renderer_desc application; /* its `draw` is NULL if there is none */
    tsr_scene *empty_scene;
    tsr_logger logger;
    uint32_t latency;
    bool is_model, draws_on_caller;
    bool workers_draw; /* also while a device works */
    bool may_spin;     /* as the team's layout says */

    pthread_mutex_t submitting; /* guards what follows; workers never take it */
    tsr_frame *frames;          /* all that were ever made, the latest submitted first */
    uint64_t frame_count;
    tsr_cost_map costs;
    tsr_roster roster;
    tsr_balancing balancing;
    tsr_balancing **pane_balancings; /* for the children of frames, by their index */
    size_t pane_balancing_count, pane_balancing_capacity;
    tsr_pace pace;
    tsr_filter_registry filters;
    int descriptor; /* an eventfd, or -1 */
};

/* The workers come first. */
static inline uint32_t tsr_runtime_thread_count(const tsr_runtime *runtime)
{
    return runtime->worker_count + TSR_ROLES * runtime->device_count;
}

static inline uint32_t tsr_runtime_seat_of(const tsr_runtime *runtime, uint32_t thread)
{
    return thread < runtime->worker_count ? thread
                                          : runtime->worker_count + (thread - runtime->worker_count) / TSR_ROLES;
}

static inline const char *tsr_runtime_role_of(const tsr_runtime *runtime, uint32_t thread)
{
    static const char *const roles[TSR_ROLES] = {"draw", "read", "composite"};
    return thread < runtime->worker_count ? "worker" : roles[(thread - runtime->worker_count) % TSR_ROLES];
}

/* tsr_runtime_create, for a desc that has been read and devices that have been chosen. */
tsr_status tsr_runtime_create_on(const tsr_runtime_desc *desc, const tsr_choice *choice, tsr_runtime **runtime,
                                 tsr_error *error);

/* Seats the devices in the runtime's `planned` layout, and starts them. */
tsr_status tsr_devices_start(tsr_runtime *runtime, const tsr_runtime_desc *desc, const tsr_choice *choice,
                             tsr_error *error);

/* Puts a device's threads on the node that is nearest to its PCI address. `with_gpus` is the same machine, and need not
 * be narrowed to the usable CPUs. False if the address is not known. */
bool tsr_device_seat(const tsr_machine *machine, const tsr_machine *with_gpus, const char *pci_address, tsr_seat *seat);

#endif
