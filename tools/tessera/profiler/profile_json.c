/* A profile for programs. */
#include "tools/tessera/json.h"
#include "tools/tessera/profiler/report.h"
#include "tools/tessera/topology.h"

#include <math.h>

static void write_links(json *writer, const profile *found)
{
    json_begin_array(writer, "links");
    for (const node_link *link = found->links; link < found->links + found->link_rows * found->link_columns; link++) {
        json_begin_line(writer, NULL);
        json_count(writer, "cpu_node", link->cpu_node);
        json_count(writer, "memory_node", link->memory_node);
        for (size_t metric = 0; metric < LINK_METRICS; metric++)
            json_measurement(writer, link_metric_names[metric].key, link->values[metric]);
        json_count(writer, "threads", link->threads);
        json_count(writer, "buffer_bytes", link->buffer_bytes);
        json_measurement(writer, "placed_share", link->placed_share);
        json_bool(writer, "misplaced", is_misplaced(link));
        json_end_object(writer);
    }
    json_end_array(writer);
}

static void write_readback(json *writer, const profile *found)
{
    json_begin_array(writer, "readback");
    for (size_t index = 0; index < found->readback_count; index++)
        for (size_t column = 0; column < count_nodes_with_cpus(&found->host); column++) {
            const readback *from = &found->readbacks[index];
            json_begin_line(writer, NULL);
            write_device(writer, &from->source);
            json_bool(writer, "software", from->software);
            json_count(writer, "cpu_node", node_with_cpus(&found->host, column));
            json_measurement(writer, "gb_per_s", from->gb_per_s[column]);
            json_end_object(writer);
        }
    json_end_array(writer);
}

static void write_time(json *writer, const trial *tried, size_t metric, size_t rounds)
{
    json_begin_line(writer, time_metric_names[metric].key);
    json_measurement(writer, "value", tried->times[metric].value);
    json_measurement(writer, "spread", tried->times[metric].spread);
    json_begin_array(writer, "rounds");
    for (size_t round = 0; round < rounds; round++)
        json_measurement(writer, NULL, tried->round_ms[metric][round]);
    json_end_array(writer);
    json_end_object(writer);
}

static void write_memory(json *writer, const char *key, const memory_use *use, size_t nodes)
{
    json_begin_line(writer, key);
    json_measurement(writer, "local_share", local_share(use));
    json_begin_array(writer, "node_shares");
    for (size_t index = 0; index < nodes; index++)
        json_measurement(writer, NULL, share_on_node(use, index));
    json_end_array(writer);
    json_number(writer, "moved_bytes", round(use->moved_bytes));
    json_number(writer, "estimated_crossing_bytes", round(crossing_bytes(use)));
    json_end_object(writer);
}

static void write_trial(json *writer, const profile *found, size_t placement)
{
    const trial *tried = &found->trials[placement];
    json_begin_object(writer, NULL);
    json_string(writer, "placement", tsr_placement_name(placement));
    json_bool(writer, "bound", tried->bound);
    for (size_t metric = 0; metric < TIME_METRICS; metric++)
        write_time(writer, tried, metric, found->rounds);
    json_begin_line(writer, "against_auto");
    json_measurement(writer, "change", tried->change);
    json_measurement(writer, "least", tried->least_change);
    json_measurement(writer, "most", tried->most_change);
    json_bool(writer, "clear", tried->against_auto != STANDING_UNCLEAR);
    json_end_object(writer);
    for (size_t kind = 0; kind < MEMORY_KINDS; kind++)
        write_memory(writer, memory_kind_names[kind], &tried->memory[kind], found->host.info.nodes);
    json_number(writer, "estimated_crossing_bytes", round(all_crossing_bytes(tried)));
    json_end_object(writer);
}

static void write_run(json *writer, const profile *found)
{
    json_string(writer, "file", found->scene);
    json_string(writer, "mode", found->mode);
    const struct {
        const char *key;
        uint64_t count;
    } counts[] = {{"triangles", found->triangles},    {"width", found->size.width},
                  {"height", found->size.height},     {"frames", found->frames},
                  {"rounds", found->rounds},          {"threads", found->host.info.threads},
                  {"groups", found->host.info.groups}};
    for (size_t index = 0; index < sizeof counts / sizeof *counts; index++)
        json_count(writer, counts[index].key, counts[index].count);
}

void print_profile_json(const profile *found)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    write_run(&writer, found);
    write_nodes(&writer, &found->host);
    write_links(&writer, found);
    write_readback(&writer, found);
    json_begin_array(&writer, "placements");
    for (size_t placement = 0; placement < PLACEMENT_COUNT; placement++)
        write_trial(&writer, found, placement);
    json_end_array(&writer);
    json_begin_object(&writer, "settings");
    for (size_t index = 0; index < found->condition_count; index++)
        json_string(&writer, found->conditions[index].name.key, found->conditions[index].value.text);
    json_end_object(&writer);
    write_notes(&writer, &found->remarks);
    json_string(&writer, "verdict", verdict_name(found->outcome));
    json_string(&writer, "recommended", found->recommended);
    json_string(&writer, "advice", found->advice);
    json_end_object(&writer);
}
