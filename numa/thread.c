/* Starting and binding threads. */
#include "numa/thread.h"

#include "base/fp_mode.h"
#include "base/maths.h"

#include <sched.h>
#include <signal.h>
#include <stdio.h>

enum { MOST_CPUS = 8192 }; /* Linux's own limit */

int tsr_thread_start(pthread_t *thread, size_t stack_bytes, void *(*run)(void *), void *argument)
{
    sigset_t blocked, hosts;
    sigfillset(&blocked);
    const int synchronous[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGPROF};
    for (size_t i = 0; i < TSR_COUNT(synchronous); i++)
        sigdelset(&blocked, synchronous[i]);
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_bytes);
    pthread_sigmask(SIG_BLOCK, &blocked, &hosts);
    const int refusal = pthread_create(thread, &attributes, run, argument);
    pthread_sigmask(SIG_SETMASK, &hosts, NULL);
    pthread_attr_destroy(&attributes);
    return refusal;
}

void tsr_thread_enter(const char *role, uint32_t number)
{
    char name[32];
    snprintf(name, sizeof name, "tsr-%.4s-%u", role, number);
    pthread_setname_np(pthread_self(), name);
    tsr_fp_mode_enter();
}

typedef struct cpu_mask {
    cpu_set_t sets[MOST_CPUS / CPU_SETSIZE];
} cpu_mask;

static cpu_mask mask_of(const tsr_machine *machine, tsr_binding binding, const tsr_seat *seat)
{
    cpu_mask mask = {0};
    for (const tsr_cpu *cpu = machine->cpus; cpu < machine->cpus + machine->cpu_count; cpu++)
        if (tsr_seat_allows(binding, seat, cpu))
            CPU_SET_S(cpu->number, sizeof mask, mask.sets);
    return mask;
}

int tsr_thread_bind(pthread_t thread, const tsr_machine *machine, tsr_binding binding, const tsr_seat *seat)
{
    const cpu_mask mask = mask_of(machine, binding, seat);
    return machine->is_this_machine ? pthread_setaffinity_np(thread, sizeof mask, mask.sets) : 0;
}

bool tsr_thread_is_bound(pthread_t thread, const tsr_machine *machine, tsr_binding binding, const tsr_seat *seat)
{
    const cpu_mask planned = mask_of(machine, binding, seat);
    cpu_mask real = {0};
    return machine->is_this_machine && binding != TSR_BOUND_NOWHERE &&
           !pthread_getaffinity_np(thread, sizeof real, real.sets) && CPU_EQUAL_S(sizeof real, real.sets, planned.sets);
}
