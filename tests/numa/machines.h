/* Machines that tests describe to hwloc, and the layouts that are planned for them. */
#ifndef TSR_TESTS_NUMA_MACHINES_H
#define TSR_TESTS_NUMA_MACHINES_H

#include "numa/layout.h"
#include "tests/support/test.h"

enum { MOST_SKETCHED_NODES = 16, SKETCH_HOP = 6 };

/* A package for each node. The nodes stand in a row: their distance is 10, plus SKETCH_HOP for each step. As on Intel's
 * servers, the first CPUs of all cores are numbered before any sibling. */
typedef struct sketch {
    uint32_t node_count;
    uint32_t siblings, cpu_gap; /* further CPUs in each core; unused numbers after each CPU */
    struct {
        uint32_t number, cores;
        bool no_memory, gpu; /* a GPU's PCI bus is the node's index plus 1 */
    } nodes[MOST_SKETCHED_NODES];
} sketch;

/* A cmocka group's setup and teardown: the tests run in an empty temporary folder. */
int enter_scratch_folder(void **state);
int remove_scratch_folder(void **state);

/* Makes the folders on the way. */
void write_text(const char *path, const char *text);

/* Writes hwloc XML in the current folder, over that of the last call, and returns its path. */
const char *xml_of(const sketch *machine);

typedef struct planned {
    tsr_machine machine;
    tsr_layout layout;
} planned;

#define PLAN(...) plan_for(&(tsr_runtime_desc){.topology = __VA_ARGS__}, 0)
planned plan_for(const tsr_runtime_desc *request, uint32_t start);
void free_planned(planned *self);

#endif
