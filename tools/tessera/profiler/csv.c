/* A profile for spreadsheets and data frames: one value a row, quoted as in RFC 4180. */
#include "tools/tessera/profiler/report.h"

#include <math.h>
#include <string.h>

/* The columns around the metric and its value. */
typedef struct subject {
    const char *section;
    const char *placement, *memory; /* NULL: empty */
    phrase cpu_node, memory_node, device;
} subject;

static void begin_row(const subject *about, const char *metric)
{
    printf("%s,%s,%s,%s,%s,%s,", about->section, about->placement ? about->placement : "",
           about->memory ? about->memory : "", about->cpu_node.text, about->memory_node.text, metric);
}

static void print_number(const subject *about, const char *metric, double value)
{
    begin_row(about, metric);
    if (isfinite(value))
        printf(value == round(value) ? "%.0f" : "%.6g", value);
    printf(",%s\n", about->device.text);
}

/* An apostrophe keeps a spreadsheet from running text that begins like a formula. */
static void print_text(const subject *about, const char *metric, const char *text)
{
    const char first = text[strspn(text, " ")];
    begin_row(about, metric);
    printf("\"%s", first && strchr("=+-@\t\r\n", first) ? "'" : "");
    for (; *text; text++)
        printf(*text == '"' ? "\"%c" : "%c", *text);
    printf("\",%s\n", about->device.text);
}

static void print_run(const profile *found)
{
    const subject run = {.section = "run"};
    print_text(&run, "file", found->scene);
    print_text(&run, "mode", found->mode);
    print_text(&run, "size", phrase_of("%ux%u", found->size.width, found->size.height).text);
    print_number(&run, "triangles", (double)found->triangles);
    print_number(&run, "frames", (double)found->frames);
    print_number(&run, "rounds", (double)found->rounds);
    print_number(&run, "threads", found->host.info.threads);
    print_number(&run, "nodes", found->host.info.nodes);
}

static void print_link(const node_link *link)
{
    const subject about = {"link", .cpu_node = phrase_of("%u", link->cpu_node),
                           .memory_node = phrase_of("%u", link->memory_node)};
    for (size_t metric = 0; metric < LINK_METRICS; metric++)
        print_number(&about, link_metric_names[metric].key, link->values[metric]);
    print_number(&about, "placed_share", link->placed_share);
}

static void print_readback(const readback *from, const machine *host)
{
    const device *source = &from->source;
    subject about = {"readback", .device = source->gpu == TSR_NO_GPU ? source->backend : phrase_of("%u", source->gpu)};
    print_text(&about, "name", source->name.text);
    print_text(&about, "backend", source->backend.text);
    print_number(&about, "software", from->software);
    for (size_t column = 0; column < count_nodes_with_cpus(host); column++) {
        about.cpu_node = phrase_of("%u", node_with_cpus(host, column));
        print_number(&about, "gb_per_s", from->gb_per_s[column]);
    }
}

static void print_times(const char *placement, const trial *tried)
{
    const subject about = {"time", .placement = placement};
    for (size_t metric = 0; metric < TIME_METRICS; metric++) {
        const char *key = time_metric_names[metric].key;
        print_number(&about, key, tried->times[metric].value);
        print_number(&about, phrase_of("%s_spread", key).text, tried->times[metric].spread);
    }
    print_number(&about, "change", tried->change);
    print_number(&about, "least_change", tried->least_change);
    print_number(&about, "most_change", tried->most_change);
}

static void print_memory(subject about, const memory_use *use, const machine *host)
{
    print_number(&about, "local_share", local_share(use));
    print_number(&about, "estimated_crossing_bytes", round(crossing_bytes(use)));
    for (size_t index = 0; index < host->info.nodes; index++) {
        about.memory_node = phrase_of("%u", host->nodes[index].number);
        print_number(&about, "share", share_on_node(use, index));
    }
}

void print_profile_csv(const profile *found)
{
    puts("section,placement,memory,cpu_node,memory_node,metric,value,device");
    print_run(found);
    for (size_t index = 0; index < found->link_rows * found->link_columns; index++)
        print_link(&found->links[index]);
    for (size_t index = 0; index < found->readback_count; index++)
        print_readback(&found->readbacks[index], &found->host);
    for (size_t index = 0; index < PLACEMENT_COUNT; index++) {
        print_times(tsr_placement_name(index), &found->trials[index]);
        for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
            print_memory((subject){"pages", tsr_placement_name(index), .memory = memory_kind_names[kind]},
                         &found->trials[index].memory[kind], &found->host);
    }
    for (const condition *each = found->conditions; each < found->conditions + found->condition_count; each++)
        print_text(&(subject){.section = "setting"}, each->name.key, each->value.text);
    const subject result = {.section = "result"};
    for (size_t index = 0; index < found->remarks.count; index++)
        print_text(&result, "note", found->remarks.lines[index]);
    print_text(&result, "verdict", verdict_name(found->outcome));
    print_text(&result, "recommended", found->recommended ? found->recommended : "");
    print_text(&result, "advice", found->advice);
}
