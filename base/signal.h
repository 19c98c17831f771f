/* The one way to wait: a counter on a futex. Read it, check the condition, and wait for it to move on. */
#ifndef TSR_BASE_SIGNAL_H
#define TSR_BASE_SIGNAL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define TSR_NO_DEADLINE INT64_MAX

typedef struct tsr_signal {
    _Atomic uint32_t word; /* twice the count, plus one if somebody may be asleep */
} tsr_signal;

uint32_t tsr_signal_read(const tsr_signal *signal);

/* Publishes the caller's earlier writes to whoever reads the new count, and wakes all that wait. It makes one system
 * call at most: the woken pass the call on, as a tree. */
void tsr_signal_raise(tsr_signal *signal);

/* Waits until the count differs from `seen`, at first without sleeping. False if tsr_now_ns reached the deadline. */
bool tsr_signal_wait(tsr_signal *signal, uint32_t seen, int64_t spin_ns, int64_t deadline_ns);

#endif
