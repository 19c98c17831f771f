/* Reads just enough of synthetic topologies, XML and lists of CPUs to refuse the harmful ones. */
#include "numa/descriptions.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIGITS = 5 };

static const char digits[] = "0123456789";

static bool has_long_index(const char *synthetic)
{
    for (const char *at = synthetic; (at = strstr(at, "indexes="));)
        for (; *at && *at != ' ' && *at != ')'; at++)
            if (strspn(at, digits) > MOST_DIGITS)
                return true;
    return false;
}

/* The size is the product of the levels' counts. Digits also occur in attributes, and in names such as "l3". */
bool tsr_synthetic_is_too_large(const char *synthetic)
{
    double cpus = 1;
    for (const char *at = synthetic; *at;) {
        char *end = NULL;
        if (strchr(digits, *at)) {
            cpus *= (double)strtoull(at, &end, 0);
            at = end;
        } else {
            const bool is_name = (*at | ' ') >= 'a' && (*at | ' ') <= 'z';
            at += *at == '(' ? strcspn(at, ")") : *at == '[' ? strcspn(at, "]") : is_name ? strcspn(at, ":") : 1;
        }
    }
    return cpus > TSR_MOST_SYNTHETIC_CPUS || has_long_index(synthetic);
}

/* I/O and miscellaneous objects have no sets; in version 1, a machine without nodes has no node sets. */
static bool object_is_complete(const char *tag, bool version_1)
{
    const bool cpus = strstr(tag, " cpuset="), nodes = strstr(tag, " nodeset=");
    const bool numbered = strstr(tag, " type=\"PU\"") || strstr(tag, " type=\"NUMANode\"");
    return strstr(tag, " type=") && cpus == !!strstr(tag, " complete_cpuset=") &&
           nodes == !!strstr(tag, " complete_nodeset=") && (version_1 || cpus == nodes) &&
           (!numbered || (cpus && strstr(tag, " os_index=")));
}

bool tsr_xml_is_complete(FILE *file)
{
    char *tag = NULL;
    size_t room = 0;
    long open_objects = 0;
    bool sound = true, version_1 = false, has_cpu = false, has_node = false, ended = false;
    while (sound && !ended && getdelim(&tag, &room, '>', file) > 0) {
        version_1 |= strstr(tag, "<topology") && !strstr(tag, " version=");
        has_cpu |= !!strstr(tag, " type=\"PU\"");
        has_node |= strstr(tag, "<object") && strstr(tag, " type=\"NUMANode\"");
        sound = !strstr(tag, "<object") || object_is_complete(tag, version_1);
        open_objects += (strstr(tag, "<object") && !strstr(tag, "/>")) - !!strstr(tag, "</object>");
        ended = strstr(tag, "</topology>");
    }
    free(tag);
    return sound && ended && !open_objects && has_cpu && (has_node || version_1);
}

/* -1 if there is none. */
static long take_number(const char **at)
{
    const size_t length = strspn(*at, digits);
    const long number = length >= 1 && length <= MOST_DIGITS ? strtol(*at, NULL, 10) : -1;
    /* hwloc would read a leading zero as octal. */
    const bool octal = length > 1 && **at == '0';
    *at += length;
    return octal ? -1 : number;
}

bool tsr_is_cpu_list(const char *text)
{
    for (const char *at = text;; at++) {
        const long first = take_number(&at);
        long last = first;
        if (*at == '-')
            at++, last = take_number(&at);
        if (first < 0 || last < first)
            return false;
        if (*at != ',')
            return !*at;
    }
}
