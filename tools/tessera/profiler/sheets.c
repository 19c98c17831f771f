/* The cells and captions of a profile's tables. */
#include "tools/tessera/profiler/sheets.h"

#include <math.h>

static phrase word(const char *text)
{
    return phrase_of("%s", text);
}

static phrase figure_or_unknown(const char *mark, double value)
{
    const int decimals = value >= 100 ? 0 : 1 + (value < 1);
    return isnan(value) ? word("?") : phrase_of("%s%.*f", mark, decimals, value);
}

static phrase link_cell(const sheet *self, size_t row, size_t column)
{
    const profile *found = self->found;
    if (!row)
        return column ? phrase_of("to %u", found->links[column - 1].memory_node) : word("");
    const node_link *links = found->links + (row - 1) * found->link_columns;
    if (!column)
        return phrase_of("from %u", links->cpu_node);
    return figure_or_unknown(is_misplaced(&links[column - 1]) ? "*" : "", links[column - 1].values[self->metric]);
}

sheet link_sheet(const profile *found, link_metric metric)
{
    static const char *const captions[] = {
        [LINK_READ] = "From all usable CPUs of one node to the memory of another, or the same.",
        [LINK_WRITE] = "Ordinary stores, which also read each line that they write.",
        [LINK_LATENCY] = "One thread's loads from random places, each of which waits for the last.",
    };
    return (sheet){found,
                   link_metric_names[metric].label,
                   captions[metric],
                   1 + found->link_rows,
                   1 + found->link_columns,
                   1,
                   metric,
                   link_cell};
}

static phrase readback_cell(const sheet *self, size_t row, size_t column)
{
    static const char *const headings[] = {"device", "kind", "name"};
    if (!row)
        return column < 3 ? word(headings[column]) : phrase_of("to %u", node_with_cpus(&self->found->host, column - 3));
    const readback *from = &self->found->readbacks[row - 1];
    if (column >= 3)
        return figure_or_unknown("", from->gb_per_s[column - 3]);
    return !column       ? device_label(&from->source)
           : column == 1 ? word(from->software ? "software" : "hardware")
                         : from->source.name;
}

sheet readback_sheet(const profile *found)
{
    return (sheet){found,
                   "Readback, GB/s",
                   "A picture's colour and depth, from each device to each node that has CPUs, over the time of its "
                   "read thread. That includes waiting for two triangles, which is most of a software device's time.",
                   1 + found->readback_count,
                   3 + count_nodes_with_cpus(&found->host),
                   3,
                   .cell = readback_cell};
}

static phrase comparison(const profile *found, const trial *tried)
{
    static const char *const standings[] = {
        [STANDING_UNCLEAR] = "unclear", [STANDING_FASTER] = "faster", [STANDING_SLOWER] = "slower"};
    if (tried == &found->trials[TSR_PLACEMENT_AUTO])
        return word("");
    const double percent = fabs(tried->change) < 0.0005 ? 0 : 100 * tried->change; /* never "-0.0" */
    return phrase_of("%+.1f%% (%s)", percent, standings[tried->against_auto]);
}

static phrase time_cell(const sheet *self, size_t row, size_t column)
{
    if (!column)
        return word(row ? tsr_placement_name(row - 1) : "placement");
    if (column > TIME_METRICS)
        return row ? comparison(self->found, &self->found->trials[row - 1]) : word("against auto");
    if (!row)
        return word(time_metric_names[column - 1].label);
    const figure time = self->found->trials[row - 1].times[column - 1];
    return isnan(time.spread) ? phrase_of("%.2f", time.value) : phrase_of("%.2f +-%.2f", time.value, time.spread);
}

sheet time_sheet(const profile *found)
{
    return (sheet){found,
                   "Frame times, ms",
                   "Over all frames, with the standard deviation between rounds. Draw and composite are the mean "
                   "worker's; composite includes resolving, and a single group has little or none.",
                   1 + PLACEMENT_COUNT,
                   2 + TIME_METRICS,
                   1,
                   .cell = time_cell};
}

static phrase page_cell(const sheet *self, size_t row, size_t column)
{
    static const char *const headings[] = {"placement", "memory", "local"};
    if (!row)
        return column < 3 ? word(headings[column]) : phrase_of("on %u", self->found->host.nodes[column - 3].number);
    const size_t placement = (row - 1) / MEMORY_KINDS, kind = (row - 1) % MEMORY_KINDS;
    if (column < 2)
        return word(column ? memory_kind_names[kind] : kind ? "" : tsr_placement_name(placement));
    const memory_use *use = &self->found->trials[placement].memory[kind];
    const double share = column == 2 ? local_share(use) : share_on_node(use, column - 3);
    return isnan(share) ? word(use->unknown ? "?" : "-") : phrase_of("%.0f%%", 100 * share);
}

sheet page_sheet(const profile *found)
{
    return (sheet){found,
                   "Where the pages are",
                   "As the kernel says, for the memory that the mean worker uses: the share on its own node, and on "
                   "each node.",
                   1 + PLACEMENT_COUNT * MEMORY_KINDS,
                   3 + found->host.info.nodes,
                   2,
                   .cell = page_cell};
}

static phrase traffic_cell(const sheet *self, size_t row, size_t column)
{
    if (column < 2 && !row)
        return word(column ? "workers" : "placement");
    const size_t kind = column - 2;
    if (!row)
        return word(kind < MEMORY_KINDS ? memory_kind_names[kind] : "all");
    const trial *tried = &self->found->trials[row - 1];
    if (column < 2)
        return word(!column ? tsr_placement_name(row - 1) : tried->bound ? "bound" : "unbound");
    const double bytes = kind < MEMORY_KINDS ? crossing_bytes(&tried->memory[kind]) : all_crossing_bytes(tried);
    return isnan(bytes) ? word("?") : in_bytes(round(bytes));
}

sheet traffic_sheet(const profile *found)
{
    return (sheet){found,
                   "Estimated bytes that cross nodes in a frame",
                   "Each worker's reads and writes, times the share of those pages that is not on its node. Caches are "
                   "ignored. An unbound worker is taken to spend equal time on every usable CPU.",
                   1 + PLACEMENT_COUNT,
                   3 + MEMORY_KINDS,
                   2,
                   .cell = traffic_cell};
}

static phrase condition_cell(const sheet *self, size_t row, size_t column)
{
    if (!row)
        return word(column ? "value" : "setting");
    const condition *setting = &self->found->conditions[row - 1];
    return column ? setting->value : word(setting->name.label);
}

sheet condition_sheet(const profile *found)
{
    return (sheet){found,
                   "Settings that sway the result",
                   "Compare two profiles only where these agree.",
                   1 + found->condition_count,
                   2,
                   2,
                   .cell = condition_cell};
}

phrase describe_machine(const profile *found)
{
    const tsr_topology_info *info = &found->host.info;
    unsigned without_memory = 0, without_cpus = 0;
    for (size_t index = 0; index < info->nodes; index++) {
        without_memory += !found->host.nodes[index].memory_bytes;
        without_cpus += !found->host.nodes[index].cpus;
    }
    return phrase_of("%s%s%s; %s, %s", counted(info->nodes, "NUMA node").text,
                     without_memory ? phrase_of(", %u without memory", without_memory).text : "",
                     without_cpus ? phrase_of(", %u without CPUs", without_cpus).text : "",
                     counted(info->cores, "core").text, counted(info->cpus, "usable CPU").text);
}

phrase describe_run(const profile *found)
{
    return phrase_of("%s at %ux%u on %s; %s of %s", counted(found->triangles, "triangle").text, found->size.width,
                     found->size.height, counted(found->host.info.threads, "thread").text,
                     counted(found->rounds, "round").text, counted(found->frames, "frame").text);
}
