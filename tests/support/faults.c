/* Stands between the library and the system's allocators. */
#include "tests/support/faults.h"

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/mman.h>

#define WRAP(type, name, ...)                                                                                          \
    type __real_##name(__VA_ARGS__);                                                                                   \
    __attribute__((visibility("default"))) type __wrap_##name(__VA_ARGS__);                                            \
    type __wrap_##name(__VA_ARGS__)

enum { MOST_BLOCKS = 1024, PAGE = 4096 };

static atomic_long requests, failing, held;
/* free also takes what malloc gave, so the library's blocks are known by their addresses. */
static _Atomic(void *) blocks[MOST_BLOCKS];

long requests_made(void)
{
    return requests;
}

void fail_request(long number)
{
    failing = number;
}

long resources_held(void)
{
    return held;
}

static bool fails(void)
{
    return ++requests == failing;
}

static bool replace_block(void *old, void *new)
{
    for (int i = 0; i < MOST_BLOCKS; i++)
        if (blocks[i] == old && atomic_compare_exchange_strong(&blocks[i], &(void *){old}, new))
            return true;
    return false;
}

static long whole_pages(size_t bytes)
{
    return (long)((bytes + PAGE - 1) / PAGE * PAGE);
}

WRAP(int, posix_memalign, void **memory, size_t alignment, size_t bytes)
{
    const int refusal = fails() ? ENOMEM : __real_posix_memalign(memory, alignment, bytes);
    held += !refusal && replace_block(NULL, *memory);
    return refusal;
}

WRAP(void, free, void *memory)
{
    held -= memory && replace_block(memory, NULL);
    __real_free(memory);
}

WRAP(void *, mmap64, void *address, size_t bytes, int protection, int flags, int file, off_t offset)
{
    if (fails()) {
        errno = ENOMEM;
        return MAP_FAILED;
    }
    void *memory = __real_mmap64(address, bytes, protection, flags, file, offset);
    held += memory == MAP_FAILED ? 0 : whole_pages(bytes);
    return memory;
}

WRAP(int, munmap, void *address, size_t bytes)
{
    held -= whole_pages(bytes);
    return __real_munmap(address, bytes);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *), void *argument)
{
    const int refusal = fails() ? EAGAIN : __real_pthread_create(thread, attributes, run, argument);
    held += !refusal;
    return refusal;
}

WRAP(int, pthread_join, pthread_t thread, void **result)
{
    held--;
    return __real_pthread_join(thread, result);
}
