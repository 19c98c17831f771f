/* Finds a controller's cgroup, version 1 or 2, and takes the tightest limit from there up to the mount's root. */
#include "numa/quota.h"

#include "base/number.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct cgroup {
    const char *controller;
    bool version_1;
    bool any_mount;      /* will do, also one that does not hold the path */
    char path[PATH_MAX]; /* at first within its hierarchy, and then within the file system */
    size_t mount_length;
} cgroup;

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < (int)sizeof path ? fopen(path, "re") : NULL;
}

/* Calls `take` with each line, without its end, until it returns true. */
static bool find_line(const char *folder, const char *name, bool (*take)(char *line, cgroup *found), cgroup *found)
{
    FILE *file = open_in(folder, name);
    char *line = NULL;
    size_t room = 0;
    bool taken = false;
    while (file && !taken && getline(&line, &room, file) > 0) {
        line[strcspn(line, "\n")] = 0;
        taken = take(line, found);
    }
    free(line);
    if (file)
        fclose(file);
    return taken;
}

static bool lists(char *controllers, const char *wanted)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (strcmp(name, wanted) == 0)
            return true;
    return false;
}

/* "ID:CONTROLLERS:PATH". Version 2's line has no controllers, and counts only if no version 1 line has ours. */
static bool take_membership(char *line, cgroup *found)
{
    strsep(&line, ":");
    char *controllers = strsep(&line, ":");
    if (!line || (*controllers && !lists(controllers, found->controller)))
        return false;
    found->version_1 = *controllers;
    snprintf(found->path, sizeof found->path, "%s", line);
    return found->version_1;
}

/* The kernel writes a space or a backslash in a mount's path as a backslash and three octal digits. */
static void unescape(char *path)
{
    for (char *at = path; (at = strchr(at, '\\')); at++)
        if (strspn(at + 1, "01234567") >= 3) {
            *at = (char)((at[1] - '0') << 6 | (at[2] - '0') << 3 | (at[3] - '0'));
            memmove(at + 1, at + 4, strlen(at + 4) + 1);
        }
}

/* "ID PARENT DEVICE ROOT MOUNT_POINT ... - TYPE SOURCE OPTIONS". In a container, ROOT may be part of the way down. */
static bool take_mount(char *line, cgroup *found)
{
    char *tail = strstr(line, " - "), *fields[5] = {0};
    if (!tail)
        return false;
    tail += 3;
    const char *type = strsep(&tail, " ");
    strsep(&tail, " ");
    if (!tail || strcmp(type, found->version_1 ? "cgroup" : "cgroup2") != 0 ||
        (found->version_1 && !lists(tail, found->controller)))
        return false;
    for (int i = 0; i < 5; i++)
        fields[i] = strsep(&line, " ");
    if (!fields[4])
        return false;
    unescape(fields[3]), unescape(fields[4]);
    const size_t root_length = strcmp(fields[3], "/") == 0 ? 0 : strlen(fields[3]);
    const bool holds = strncmp(found->path, fields[3], root_length) == 0 &&
                       (!found->path[root_length] || found->path[root_length] == '/');
    if (!holds && !found->any_mount)
        return false;
    const char *below = holds ? found->path + root_length : "";
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s%s", fields[4], below) >= (int)sizeof path)
        return false;
    memcpy(found->path, path, sizeof path);
    found->mount_length = strlen(fields[4]);
    return true;
}

/* The number at a position among the words of a file's first line; 0 for anything else, such as "max". */
static double number_in(const char *folder, const char *name, int position)
{
    FILE *file = open_in(folder, name);
    char line[64] = "", *rest = file ? fgets(line, sizeof line, file) : NULL, *word = NULL;
    if (file)
        fclose(file);
    for (int i = 0; i <= position; i++)
        word = strsep(&rest, " ");
    int64_t value = 0;
    return word && tsr_parse_int64(word, word + strlen(word), &value) ? (double)value : 0;
}

static double tightest_limit(const char *process, const char *controller, double (*limit_of)(const cgroup *group))
{
    cgroup found = {.controller = controller};
    find_line(process, "cgroup", take_membership, &found);
    if (!found.path[0])
        return 0;
    found.any_mount = !find_line(process, "mountinfo", take_mount, &found);
    if (found.any_mount && !find_line(process, "mountinfo", take_mount, &found))
        return 0;
    double tightest = 0;
    for (;;) {
        const double limit = limit_of(&found);
        if (limit > 0 && (tightest == 0 || limit < tightest))
            tightest = limit;
        char *last_slash = strrchr(found.path + found.mount_length, '/');
        if (!last_slash)
            return tightest;
        *last_slash = 0;
    }
}

static double cpus_of(const cgroup *group)
{
    const double quota = number_in(group->path, group->version_1 ? "cpu.cfs_quota_us" : "cpu.max", 0);
    const double period =
        group->version_1 ? number_in(group->path, "cpu.cfs_period_us", 0) : number_in(group->path, "cpu.max", 1);
    return period > 0 ? quota / period : 0;
}

static double bytes_of(const cgroup *group)
{
    return number_in(group->path, group->version_1 ? "memory.limit_in_bytes" : "memory.max", 0);
}

double tsr_cpu_quota(const char *process)
{
    return tightest_limit(process, "cpu", cpus_of);
}

uint64_t tsr_memory_limit(const char *process)
{
    return (uint64_t)tightest_limit(process, "memory", bytes_of);
}
