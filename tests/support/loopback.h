/* Ranks that are threads of one process, so that collective calls are tested without MPI, and under the sanitizers. */
#ifndef TSR_TESTS_LOOPBACK_H
#define TSR_TESTS_LOOPBACK_H

#include "tests/support/test.h"

/* cmocka's checks may not leave the main thread, so ranks use these. Each ends the program. */
#define require(condition) ((condition) ? (void)0 : give_up(__FILE__, __LINE__, #condition, ""))
#define require_ok(call)                                                                                               \
    do {                                                                                                               \
        tsr_error error = {0};                                                                                         \
        if ((call) != TSR_OK)                                                                                          \
            give_up(__FILE__, __LINE__, #call, error.message);                                                         \
    } while (0)
_Noreturn void give_up(const char *file, int line, const char *text, const char *message);

typedef struct member {
    tsr_ranks *ranks;
    uint32_t rank, rank_count;
    void *context;
} member;

typedef struct loopback {
    uint32_t rank_count;
    void (*body)(const member *self);
    void *context;
    /* If not NULL, sees each message on its sender's thread, and may change it or shorten it. */
    void (*meddle)(void *context, uint32_t from, uint32_t tag, uint8_t *data, size_t *bytes);
    /* What the transport states of its link; 0: too fast for a codec to pay, and negative: nothing. */
    double bytes_per_second;
} loopback;

/* Runs the body on each rank, and checks that every message was received. A send ends only once it has been, which is
 * the least that MPI promises. */
void run_ranks(loopback job);

#endif
