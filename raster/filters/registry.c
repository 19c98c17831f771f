/* Finds filters by name: built-in ones, the application's, and plug-ins. */
#include "base/desc.h"
#include "base/error.h"
#include "raster/filters/filters.h"
#include "raster/filters/relief.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

enum { MOST_NAME_BYTES = 63 };

typedef struct tsr_known_filter {
    struct tsr_known_filter *next;
    tsr_filter_desc desc;
    void *plug_in;
    char name[MOST_NAME_BYTES + 1];
    char key[]; /* what a chain calls it */
} known_filter;

static const tsr_filter_desc *const built_in[] = {&tsr_outline_filter, &tsr_hidden_line_filter,
                                                  &tsr_ambient_occlusion_filter, &tsr_eye_dome_filter, &tsr_log_filter};

const char *tsr_filter_name(size_t index)
{
    return index < TSR_COUNT(built_in) ? built_in[index]->name : NULL;
}

static const tsr_filter_desc *built_in_named(const char *name)
{
    for (size_t i = 0; i < TSR_COUNT(built_in); i++)
        if (strcmp(built_in[i]->name, name) == 0)
            return built_in[i];
    return NULL;
}

static known_filter *find(const tsr_filter_registry *registry, const char *key)
{
    known_filter *known = registry->first;
    while (known && strcmp(known->key, key) != 0)
        known = known->next;
    return known;
}

static bool is_path(const char *name)
{
    const size_t length = strlen(name);
    return strchr(name, '/') || (length > 3 && strcmp(name + length - 3, ".so") == 0);
}

static tsr_status read_desc(const tsr_filter_desc *theirs, tsr_filter_desc *desc, tsr_error *error)
{
    TSR_TRY(TSR_DESC_READ(tsr_filter_desc, desc, theirs, error));
    if (!desc->name || !*desc->name || strlen(desc->name) > MOST_NAME_BYTES || strchr(desc->name, ',') ||
        is_path(desc->name))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "a filter needs a name of 1 to %d bytes, that has no comma and is no path", MOST_NAME_BYTES);
    return TSR_OK;
}

/* The new one is the registry's first. */
static tsr_status remember(tsr_filter_registry *registry, const char *key, const tsr_filter_desc *desc,
                           tsr_error *error)
{
    known_filter *known = tsr_alloc(1, sizeof *known + strlen(key) + 1, error);
    if (!known)
        return TSR_ERROR_MEMORY;
    memcpy(known->key, key, strlen(key) + 1);
    memcpy(known->name, desc->name, strlen(desc->name) + 1);
    known->desc = *desc, known->desc.name = known->name;
    known->next = registry->first, registry->first = known;
    return TSR_OK;
}

tsr_status tsr_filter_registry_add(tsr_filter_registry *registry, const tsr_filter_desc *desc, tsr_error *error)
{
    tsr_filter_desc ours;
    TSR_TRY(read_desc(desc, &ours, error));
    if (find(registry, ours.name) || built_in_named(ours.name))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is already a filter named '%s'", ours.name);
    return remember(registry, ours.name, &ours, error);
}

static tsr_status remember_plug_in(tsr_filter_registry *registry, const char *path, void *plug_in, tsr_error *error)
{
    const tsr_filter_desc *(*entry)(void) = NULL;
    memcpy((void *)&entry, (void *[]){dlsym(plug_in, "tessera_filter")}, sizeof entry);
    if (!entry)
        return tsr_fail(error, TSR_ERROR_FORMAT, "it is no plug-in: it does not define tessera_filter");
    tsr_filter_desc desc;
    TSR_TRY(read_desc(entry(), &desc, error));
    TSR_TRY(remember(registry, path, &desc, error));
    registry->first->plug_in = plug_in;
    return TSR_OK;
}

/* A path without a slash is in the current folder, as any other file's would be, and not on the library path. */
static tsr_status load(tsr_filter_registry *registry, const char *path, tsr_error *error)
{
    char here[PATH_MAX + 2];
    snprintf(here, sizeof here, "%s%s", strchr(path, '/') ? "" : "./", path);
    void *plug_in = dlopen(here, RTLD_NOW | RTLD_LOCAL);
    if (!plug_in)
        return tsr_fail(error, TSR_ERROR_IO, "cannot load the filter %s", dlerror()); // NOLINT(concurrency-mt-unsafe)
    const tsr_status status = remember_plug_in(registry, path, plug_in, error);
    if (status) {
        tsr_error_prefix(error, path);
        dlclose(plug_in);
    }
    return status;
}

static tsr_status learn(tsr_filter_registry *registry, const char *name, tsr_error *error)
{
    if (is_path(name))
        return load(registry, name, error);
    const tsr_filter_desc *ours = built_in_named(name);
    if (!ours) {
        tsr_fail_unknown(error, "filter", name, strlen(name), tsr_filter_name);
        return TSR_ERROR_ARGUMENT;
    }
    tsr_filter_desc desc = *ours;
    desc.context = registry->logger;
    return remember(registry, name, &desc, error);
}

tsr_status tsr_filter_chain_parse(tsr_filter_registry *registry, const char *names, tsr_filter_chain *chain,
                                  tsr_error *error)
{
    *chain = (tsr_filter_chain){0};
    for (const char *at = names && *names ? names : NULL; at; at++) {
        const size_t length = strcspn(at, ",");
        char name[PATH_MAX];
        if (chain->count == TSR_MOST_FILTERS || length >= sizeof name)
            return tsr_fail(error, TSR_ERROR_LIMIT, "a chain has up to %d filters, whose paths have under %d bytes",
                            TSR_MOST_FILTERS, PATH_MAX);
        memcpy(name, at, length), name[length] = 0;
        const known_filter *known = find(registry, name);
        if (!known) {
            TSR_TRY(learn(registry, name, error));
            known = registry->first;
        }
        const tsr_filter_desc *filter = chain->filters[chain->count++] = &known->desc;
        chain->pass_count += filter->pass != NULL, chain->needs_samples |= filter->after != NULL;
        chain->needs_depth |= filter->needs_depth, chain->needs_ids |= filter->needs_ids;
        if (!*(at += length))
            break;
    }
    return TSR_OK;
}

void tsr_filter_registry_free(tsr_filter_registry *registry)
{
    for (known_filter *known; (known = registry->first); tsr_free(known)) {
        registry->first = known->next;
        if (known->plug_in)
            dlclose(known->plug_in);
    }
}
