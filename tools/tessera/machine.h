/* A runtime's topology as plain arrays, and the words that describe it. */
#ifndef TSR_TOOLS_MACHINE_H
#define TSR_TOOLS_MACHINE_H

#include "tools/tessera/devices.h"

typedef struct machine {
    tsr_topology *topology; /* owns the text and the distances below */
    tsr_topology_info info;
    tsr_node_info *nodes;
    tsr_cpu_info *cpus;
    tsr_gpu_info *gpus;
    tsr_thread_info *threads; /* those of a group are neighbours */
    device_list devices;      /* their groups and threads come last */
} machine;

enum { MAX_NOTES = 12, NOTE_BYTES = 400 };

/* Sentences for the user. Starts as zeros. */
typedef struct notes {
    size_t count;
    char lines[MAX_NOTES][NOTE_BYTES];
} notes;

/* The caller destroys `host`, after a failure too. The second starts a runtime for the purpose. */
tsr_status machine_read(tsr_runtime *runtime, machine *host, tsr_error *error);
tsr_status machine_survey(const settings *asked, machine *host, tsr_error *error);
void machine_destroy(machine *host);

uint32_t count_workers(const machine *host);

/* NULL for a worker. */
const device *device_of_thread(const machine *host, uint32_t thread);

/* `place` counts only the nodes that have usable CPUs. Gives that node's number. */
size_t count_nodes_with_cpus(const machine *host);
uint32_t node_with_cpus(const machine *host, size_t place);

/* Adds whatever keeps the threads or the memory from being where they were planned. */
void note_restrictions(const machine *host, notes *list);

void add_note(notes *list, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Each as a paragraph on stdout. */
void print_notes(const notes *list);

#endif
