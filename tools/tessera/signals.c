/* Interrupts that wait for the files being written. */
#include "tools/tessera/signals.h"

#include "base/maths.h"

#include <poll.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

/* The handler sets `caught` and then reads `writers`; a writer changes `writers` and then reads `caught`. All of these
 * are sequentially consistent, so at least one side sees the other. */
static atomic_int caught, writers;

static _Atomic(const char *) unfinished; /* publishes its name to the handler */

static _Atomic(sem_t *) diversion; /* publishes the semaphore to the one handler that takes it */

enum { LINGER_MS = 600 }; /* Open MPI's mpirun allows a second */

static atomic_bool lingers, is_silent; /* publish nothing else */

/* Dies of the signal itself, so that a shell's loop stops too. Safe in a handler. */
static void end_process(int number)
{
    static const char message[] = "tessera: interrupted\n";
    static atomic_flag announced = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&announced))
        return;
    if (atomic_load(&lingers))
        poll(NULL, 0, LINGER_MS);
    const char *path = atomic_load(&unfinished);
    if (path)
        unlink(path);
    const ssize_t written = write(STDERR_FILENO, message, atomic_load(&is_silent) ? 0 : sizeof message - 1);
    (void)written;
    signal(number, SIG_DFL);
    raise(number);
}

static void on_interrupt(int number)
{
    sem_t *posted = atomic_exchange(&diversion, NULL);
    if (posted) {
        sem_post(posted);
        return;
    }
    atomic_store(&caught, number);
    if (atomic_load(&writers) == 0)
        end_process(number);
}

void install_signal_handlers(void)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    static const int interrupts[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t index = 0; index < TSR_COUNT(interrupts); index++) {
        struct sigaction inherited, action = {.sa_handler = on_interrupt, .sa_flags = SA_RESTART};
        sigemptyset(&action.sa_mask);
        /* What nohup has set to be ignored stays ignored. */
        if (sigaction(interrupts[index], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            sigaction(interrupts[index], &action, NULL);
    }
}

void linger_when_interrupted(bool is_root)
{
    atomic_store(&lingers, true), atomic_store(&is_silent, !is_root);
}

void divert_first_interrupt(sem_t *posted)
{
    atomic_store(&diversion, posted);
}

void postpone_interrupts(void)
{
    atomic_fetch_add(&writers, 1);
    if (atomic_load(&caught))
        allow_interrupts();
}

void allow_interrupts(void)
{
    const bool last = atomic_fetch_sub(&writers, 1) == 1;
    const int number = atomic_load(&caught);
    if (!number)
        return;
    if (last)
        end_process(number);
    for (;;)
        pause();
}

bool is_interrupted(void)
{
    return atomic_load(&caught) != 0;
}

void remove_on_interrupt(const char *path)
{
    atomic_store(&unfinished, path);
}
