/* Reads the settings of the system that sway a profile. */
#include "tools/tessera/profiler/survey.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

/* A file's first line; or, where that lists choices as "always [madvise] never", the one in force. */
static phrase read_setting(const char *path)
{
    phrase line = {""};
    FILE *file = fopen(path, "r");
    const bool known = file && fgets(line.text, sizeof line.text, file);
    if (file)
        fclose(file);
    const char *bracket = strchr(line.text, '['), *start = bracket ? bracket + 1 : line.text;
    return known ? phrase_of("%.*s", (int)strcspn(start, "]\n"), start) : phrase_of("unknown");
}

static phrase read_switch(const char *path)
{
    const phrase value = read_setting(path);
    if (strcmp(value.text, "unknown") == 0)
        return value;
    if (strcmp(value.text, "0") == 0)
        return phrase_of("off");
    return strcmp(value.text, "1") == 0 ? phrase_of("on") : phrase_of("on (%s)", value.text);
}

/* Each governor that a usable CPU has, once. */
static phrase read_governors(const machine *host)
{
    phrase all = {""};
    for (const tsr_cpu_info *cpu = host->cpus; cpu < host->cpus + host->info.cpus; cpu++) {
        const phrase governor =
            read_setting(phrase_of("/sys/devices/system/cpu/cpu%u/cpufreq/scaling_governor", cpu->number).text);
        if (!strstr(all.text, governor.text))
            all = phrase_of("%s%s%s", all.text, *all.text ? ", " : "", governor.text);
    }
    return all;
}

static phrase read_kernel(void)
{
    struct utsname system;
    return uname(&system) == 0 ? phrase_of("%s %s", system.release, system.machine) : phrase_of("unknown");
}

static phrase read_load(void)
{
    double load[3];
    return getloadavg(load, 3) == 3 ? phrase_of("%.2f %.2f %.2f", load[0], load[1], load[2]) : phrase_of("unknown");
}

static phrase permission(const char *refusal)
{
    return refusal ? phrase_of("refused: %s", refusal) : phrase_of("allowed");
}

void survey_conditions(profile *found)
{
    const tsr_topology_info *info = &found->host.info;
    const condition all[] = {
        {{"numa_balancing", "NUMA balancing"}, read_switch("/proc/sys/kernel/numa_balancing")},
        {{"huge_pages", "transparent huge pages"}, read_setting("/sys/kernel/mm/transparent_hugepage/enabled")},
        {{"huge_page_defrag", "huge page defrag"}, read_setting("/sys/kernel/mm/transparent_hugepage/defrag")},
        {{"zone_reclaim_mode", "zone_reclaim_mode"}, read_setting("/proc/sys/vm/zone_reclaim_mode")},
        {{"governor", "CPU governor"}, read_governors(&found->host)},
        {{"smt", "SMT"}, read_switch("/sys/devices/system/cpu/smt/active")},
        {{"cpu_quota", "CPU quota"}, info->cpu_quota > 0 ? phrase_of("%g CPUs", info->cpu_quota) : phrase_of("none")},
        {{"kernel", "kernel"}, read_kernel()},
        {{"load_average", "load average at the start"}, read_load()},
        {{"thread_binding", "binding threads"}, permission(info->binding_refusal)},
        {{"memory_policy", "memory policies"}, permission(info->placement_refusal)},
    };
    _Static_assert(sizeof all <= sizeof found->conditions, "raise MAX_CONDITIONS");
    memcpy(found->conditions, all, sizeof all);
    found->condition_count = sizeof all / sizeof *all;
}
