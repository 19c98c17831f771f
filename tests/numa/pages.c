/* move_pages, and the threads in /proc. */
#include "tests/numa/pages.h"

#include <dirent.h>
#include <numaif.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

uint64_t count_pages(const tsr_block *blocks, size_t count, uint64_t bytes[TSR_MAX_NODES])
{
    const size_t page_bytes = (size_t)sysconf(_SC_PAGESIZE);
    uint64_t sum = 0;
    for (const tsr_block *block = blocks; block < blocks + count; block++)
        for (size_t at = 0; at < block->bytes; at += page_bytes) {
            const size_t part = block->bytes - at < page_bytes ? block->bytes - at : page_bytes;
            int node = -1;
            assert_int_equal(move_pages(0, 1, &(void *){(char *)block->data + at}, NULL, &node, 0), 0);
            if (node >= 0)
                bytes[node] += part, sum += part;
        }
    return sum;
}

static pid_t thread_named(const char *wanted)
{
    DIR *threads = opendir("/proc/self/task");
    pid_t found = 0;
    for (const struct dirent *entry; threads && !found && (entry = readdir(threads));) {
        char path[300], name[32] = "";
        snprintf(path, sizeof path, "/proc/self/task/%s/comm", entry->d_name);
        FILE *file = fopen(path, "r");
        if (file && fgets(name, sizeof name, file) && strcmp(name, wanted) == 0)
            found = (pid_t)strtol(entry->d_name, NULL, 10);
        if (file)
            fclose(file);
    }
    if (threads)
        closedir(threads);
    return found;
}

cpu_set_t worker_affinity(uint32_t worker)
{
    char name[32];
    snprintf(name, sizeof name, "tsr-work-%u\n", worker);
    /* A worker names itself only when it first runs. */
    pid_t thread = 0;
    for (int tries = 0; !(thread = thread_named(name)) && tries < 6000; tries++)
        usleep(10000);
    assert_int_not_equal(thread, 0);
    cpu_set_t cpus;
    assert_int_equal(sched_getaffinity(thread, sizeof cpus, &cpus), 0);
    return cpus;
}
