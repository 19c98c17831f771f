/* Writes hwloc's XML, version 2. */
#include "tests/numa/machines.h"

#include <ftw.h>
#include <hwloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int enter_scratch_folder(void **state)
{
    char *path = NULL;
    if (asprintf(&path, "%s/tessera-numa-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp") < 0)
        return -1;
    *state = mkdtemp(path) && !chdir(path) ? getcwd(NULL, 0) : NULL;
    free(path);
    return *state ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

int remove_scratch_folder(void **state)
{
    const int result = *state ? nftw(*state, remove_entry, 16, FTW_DEPTH | FTW_PHYS) : -1;
    free(*state);
    return result;
}

void write_text(const char *path, const char *text)
{
    for (const char *slash = path; (slash = strchr(slash + 1, '/'));) {
        char *folder = strndup(path, (size_t)(slash - path));
        mkdir(folder, 0700);
        free(folder);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    assert_int_equal(fclose(file), 0);
}

typedef struct writer {
    FILE *file;
    const sketch *machine;
    uint32_t all_cores;
} writer;

typedef struct span {
    uint32_t first, count;
} span;

static uint32_t cpu_number(const writer *self, uint32_t core, uint32_t sibling)
{
    return (sibling * self->all_cores + core) * (self->machine->cpu_gap + 1);
}

static void write_set(const writer *self, const char *name, hwloc_bitmap_t set)
{
    char text[2048];
    hwloc_bitmap_snprintf(text, sizeof text, set);
    fprintf(self->file, " %s=\"%s\" complete_%s=\"%s\"", name, text, name, text);
    hwloc_bitmap_free(set);
}

/* Leaves the tag open for further attributes. */
static void begin_object(const writer *self, const char *type, uint32_t number, span nodes, span cores, span siblings)
{
    hwloc_bitmap_t cpuset = hwloc_bitmap_alloc(), nodeset = hwloc_bitmap_alloc();
    for (uint32_t i = 0; i < cores.count * siblings.count; i++)
        hwloc_bitmap_set(cpuset, cpu_number(self, cores.first + i % cores.count, siblings.first + i / cores.count));
    for (uint32_t i = 0; i < nodes.count; i++)
        hwloc_bitmap_set(nodeset, self->machine->nodes[nodes.first + i].number);
    fprintf(self->file, "<object type=\"%s\" os_index=\"%u\"", type, number);
    write_set(self, "cpuset", cpuset);
    write_set(self, "nodeset", nodeset);
}

static void write_package(const writer *self, uint32_t index, span cores)
{
    const span node = {index, 1}, siblings = {0, self->machine->siblings + 1};
    begin_object(self, "Package", index, node, cores, siblings);
    fputs(">\n", self->file);
    begin_object(self, "NUMANode", self->machine->nodes[index].number, node, cores, siblings);
    fprintf(self->file, " local_memory=\"%u\"/>\n", self->machine->nodes[index].no_memory ? 0 : 1U << 30);
    for (uint32_t core = cores.first; core < cores.first + cores.count; core++) {
        begin_object(self, "Core", core, node, (span){core, 1}, siblings);
        fputs(">\n", self->file);
        for (uint32_t sibling = 0; sibling < siblings.count; sibling++) {
            begin_object(self, "PU", cpu_number(self, core, sibling), node, (span){core, 1}, (span){sibling, 1});
            fputs("/>\n", self->file);
        }
        fputs("</object>\n", self->file);
    }
    /* A 3D controller, and a network card, which is no GPU. */
    for (uint32_t device = 0; device < 2 && self->machine->nodes[index].gpu; device++)
        fprintf(self->file,
                "<object type=\"PCIDev\" pci_busid=\"0000:%02x:%02x.0\" pci_type=\"%s [1234:5678] [0000:0000] 01\"/>\n",
                index + 1, device, device ? "0200" : "0302");
    fputs("</object>\n", self->file);
}

static void write_number(const writer *self, const char *tag, uint32_t number)
{
    fprintf(self->file, "<%s length=\"%d\">%u </%s>\n", tag, snprintf(NULL, 0, "%u ", number), number, tag);
}

static void write_distances(const writer *self)
{
    const int count = (int)self->machine->node_count;
    fprintf(self->file, "<distances2 type=\"NUMANode\" nbobjs=\"%d\" kind=\"5\" indexing=\"os\">\n", count);
    for (int i = 0; i < count; i++)
        write_number(self, "indexes", self->machine->nodes[i].number);
    for (int i = 0; i < count * count; i++)
        write_number(self, "u64values", (uint32_t)(10 + SKETCH_HOP * abs(i / count - i % count)));
    fputs("</distances2>\n", self->file);
}

const char *xml_of(const sketch *machine)
{
    static const char path[] = "machine.xml";
    writer self = {fopen(path, "w"), machine, 0};
    assert_non_null(self.file);
    for (uint32_t i = 0; i < machine->node_count; i++)
        self.all_cores += machine->nodes[i].cores;
    fputs("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!DOCTYPE topology SYSTEM \"hwloc2.dtd\">\n"
          "<topology version=\"2.0\">\n",
          self.file);
    begin_object(&self, "Machine", 0, (span){0, machine->node_count}, (span){0, self.all_cores},
                 (span){0, machine->siblings + 1});
    fputs(">\n", self.file);
    /* hwloc wants the packages without CPUs last. */
    for (int with_cpus = 1; with_cpus >= 0; with_cpus--)
        for (uint32_t i = 0, core = 0; i < machine->node_count; core += machine->nodes[i++].cores)
            if ((machine->nodes[i].cores > 0) == with_cpus)
                write_package(&self, i, (span){core, machine->nodes[i].cores});
    fputs("</object>\n", self.file);
    if (machine->node_count > 1)
        write_distances(&self);
    fputs("</topology>\n", self.file);
    assert_int_equal(fclose(self.file), 0);
    return path;
}

planned plan_for(const tsr_runtime_desc *request, uint32_t start)
{
    planned self;
    assert_ok(
        tsr_machine_discover(&self.machine, &(tsr_machine_query){request->topology, request->cpus, true}, &error));
    assert_ok(tsr_layout_plan(&self.machine, request, start, &self.layout, &error));
    return self;
}

void free_planned(planned *self)
{
    tsr_layout_free(&self->layout);
    tsr_machine_free(&self->machine);
}
