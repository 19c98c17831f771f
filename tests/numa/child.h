/* Child processes, for tests that restrict a process for good or that must see all it prints. */
#ifndef TSR_TESTS_NUMA_CHILD_H
#define TSR_TESTS_NUMA_CHILD_H

#include "tests/support/test.h"

/* Fails the test if the body fails an assertion, crashes, hangs or prints. The caller must have no other threads. */
void run_silent_child(void (*body)(const void *context), const void *context);

/* In a child: makes a system call fail with an errno value from now on, or skips the test if there is no seccomp. */
void refuse_system_call(uint32_t number, uint32_t refusal);

#endif
