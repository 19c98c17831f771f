/* An event count on a futex, with wake-ups that fan out. */
#include "base/signal.h"

#include "base/clock.h"
#include "base/maths.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { ASLEEP = 1, FAN_OUT = 4 };

/* Sleepers wait on the bit of the count that they saw, and a wake-up names that bit. So it is never spent on a thread
 * that has already gone back to sleep on a later count. */
static uint32_t bit_of(uint32_t count)
{
    return 1U << (count / 2 % 32);
}

static void wake_some(tsr_signal *signal, uint32_t count)
{
    syscall(SYS_futex, &signal->word, FUTEX_WAKE_BITSET_PRIVATE, FAN_OUT, NULL, NULL, bit_of(count));
}

uint32_t tsr_signal_read(const tsr_signal *signal)
{
    /* Pairs with the exchange in tsr_signal_raise. */
    return atomic_load(&signal->word) & ~(uint32_t)ASLEEP;
}

void tsr_signal_raise(tsr_signal *signal)
{
    uint32_t old = atomic_load_explicit(&signal->word, memory_order_relaxed);
    while (!atomic_compare_exchange_weak(&signal->word, &old, (old | ASLEEP) + 1))
        continue;
    if (old & ASLEEP)
        wake_some(signal, old);
}

bool tsr_signal_wait(tsr_signal *signal, uint32_t seen, int64_t spin_ns, int64_t deadline_ns)
{
    /* Yield rather than pause: the thread that will raise the signal may be waiting for this very CPU. */
    if (spin_ns)
        for (int64_t end_ns = TSR_MIN(tsr_now_ns() + spin_ns, deadline_ns);
             tsr_signal_read(signal) == seen && tsr_now_ns() < end_ns;)
            sched_yield();

    const struct timespec deadline = {deadline_ns / 1000000000, deadline_ns % 1000000000};
    while (tsr_signal_read(signal) == seen) {
        if (deadline_ns != TSR_NO_DEADLINE && tsr_now_ns() >= deadline_ns)
            return false;
        uint32_t expected = seen;
        if (atomic_load_explicit(&signal->word, memory_order_relaxed) == seen)
            atomic_compare_exchange_strong(&signal->word, &expected, seen | ASLEEP);
        const bool woken = syscall(SYS_futex, &signal->word, FUTEX_WAIT_BITSET_PRIVATE, seen | ASLEEP,
                                   deadline_ns == TSR_NO_DEADLINE ? NULL : &deadline, NULL, bit_of(seen)) == 0;
        if (woken)
            wake_some(signal, seen);
    }
    return true;
}
