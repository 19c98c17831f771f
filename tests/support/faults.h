/* Counts the library's allocations and threads, and makes one of them fail. Needs the linker's --wrap. */
#ifndef TSR_TESTS_FAULTS_H
#define TSR_TESTS_FAULTS_H

/* Requests for memory or a thread, so far. */
long requests_made(void);

/* The request that brings requests_made to this number fails; 0: none. */
void fail_request(long number);

/* Blocks, mapped bytes and threads that have not been given back, added together. */
long resources_held(void);

#endif
