/* tsr_series: the steps of a ParaView collection, or of numbered files. */
#include "base/alloc.h"
#include "base/fp_mode.h"
#include "base/number.h"
#include "io/linked_file.h"
#include "io/vtk/xml_tree.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <tessera/series.h>

typedef struct entry {
    double time;
    size_t order; /* in which it was found */
    char *path;
} entry;

struct tsr_series {
    entry *parts;
    size_t part_count, part_capacity;
    size_t *firsts; /* each step's first part, and one more */
    size_t step_count;
};

/* A file's name, around its number. */
typedef struct pattern {
    size_t folder_bytes; /* of the path, with the last slash */
    tsr_word prefix;
    int width;
    const char *suffix;
} pattern;

static tsr_status add_part(tsr_series *self, double time, tsr_word folder, const char *name, tsr_error *error)
{
    TSR_TRY(TSR_GROW(self->parts, self->part_capacity, self->part_count + 1, error));
    const size_t bytes = folder.length + strlen(name) + 1;
    char *path = tsr_alloc(bytes, 1, error);
    if (!path)
        return TSR_ERROR_MEMORY;
    snprintf(path, bytes, "%.*s%s", (int)folder.length, folder.letters, name);
    self->parts[self->part_count] = (entry){time, self->part_count, path};
    self->part_count++;
    return TSR_OK;
}

static bool parse_pattern(const char *path, pattern *found)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    for (const char *percent = name; (percent = strchr(percent, '%')); percent++) {
        const size_t digits = strspn(percent + 1, "0123456789");
        int64_t width = 0;
        if (percent[1 + digits] != 'd' || digits > 3 || (digits && percent[1] != '0'))
            continue;
        if (digits)
            tsr_parse_int64(percent + 1, percent + 1 + digits, &width);
        *found = (pattern){(size_t)(name - path), {name, (size_t)(percent - name)}, (int)width, percent + 2 + digits};
        return true;
    }
    return false;
}

/* Whether printf would make this name of the pattern and a number. */
static bool match(const pattern *form, const char *name, int64_t *number)
{
    if (strncmp(name, form->prefix.letters, form->prefix.length) != 0)
        return false;
    const char *digits = name + form->prefix.length;
    const size_t rest = strlen(digits), suffix_bytes = strlen(form->suffix), count = rest - suffix_bytes;
    const size_t width = form->width ? (size_t)form->width : 1;
    return rest > suffix_bytes && strcmp(digits + count, form->suffix) == 0 && strspn(digits, "0123456789") >= count &&
           (count == width || (count > width && *digits != '0')) && tsr_parse_int64(digits, digits + count, number);
}

static tsr_status add_numbered(tsr_series *self, const char *path, const pattern *form, tsr_error *error)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%.*s.", (int)form->folder_bytes, path);
    DIR *folder = opendir(name);
    if (!folder)
        return tsr_fail(error, TSR_ERROR_IO, "cannot list the folder: %s", tsr_errno_text(errno));
    tsr_status status = TSR_OK;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread has this stream
    for (const struct dirent *file; !status && (file = readdir(folder));) {
        int64_t number;
        if (match(form, file->d_name, &number))
            status = add_part(self, (double)number, (tsr_word){path, form->folder_bytes}, file->d_name, error);
    }
    closedir(folder);
    return status || self->part_count ? status : tsr_fail(error, TSR_ERROR_IO, "no file matches the pattern");
}

static tsr_status add_datasets(tsr_series *self, const char *path, const tsr_xml_element *root, tsr_error *error)
{
    const tsr_xml_element *collection = tsr_xml_child(root, "Collection", NULL);
    for (const tsr_xml_element *dataset = NULL; (dataset = tsr_xml_child(collection, "DataSet", dataset));) {
        const char *reference = tsr_xml_attribute(dataset, "file", "");
        if (!*reference)
            continue;
        char found[PATH_MAX];
        double time;
        TSR_TRY(tsr_xml_time(dataset, &time, error));
        TSR_TRY(tsr_linked_path(path, (tsr_word){reference, strlen(reference)}, found, error));
        TSR_TRY(add_part(self, time, (tsr_word){"", 0}, found, error));
    }
    return self->part_count ? TSR_OK : tsr_fail(error, TSR_ERROR_FORMAT, "the collection names no file");
}

static tsr_status add_collection(tsr_series *self, const char *path, tsr_error *error)
{
    tsr_progress progress = {0};
    tsr_source source = {.file = -1};
    tsr_xml_tree tree = {0};
    tsr_status status = tsr_source_open(&source, path, &progress, error);
    if (!status)
        status = tsr_xml_parse(&source, &progress, &tree, error);
    if (!status)
        status = add_datasets(self, path, tree.elements, error);
    tsr_xml_free(&tree);
    tsr_source_close(&source);
    return status;
}

static bool ends_with(const char *path, const char *ending)
{
    const size_t length = strlen(path), bytes = strlen(ending);
    return length >= bytes && tsr_word_is((tsr_word){path + length - bytes, bytes}, ending);
}

static int compare_parts(const void *first, const void *second)
{
    const entry *a = first, *b = second;
    return a->time != b->time ? (a->time > b->time) - (a->time < b->time)
                              : (a->order > b->order) - (a->order < b->order);
}

static tsr_status fill(tsr_series *self, const char *path, tsr_error *error)
{
    struct stat facts;
    pattern form;
    if (stat(path, &facts) != 0 && parse_pattern(path, &form))
        TSR_TRY(add_numbered(self, path, &form, error));
    else if (ends_with(path, ".pvd") || ends_with(path, ".pvd.gz"))
        TSR_TRY(add_collection(self, path, error));
    else
        TSR_TRY(add_part(self, 0, (tsr_word){"", 0}, path, error));
    qsort(self->parts, self->part_count, sizeof *self->parts, compare_parts);
    if (!(self->firsts = tsr_alloc(self->part_count + 1, sizeof *self->firsts, error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 1; i <= self->part_count; i++)
        if (i == self->part_count || self->parts[i].time != self->parts[i - 1].time)
            self->firsts[++self->step_count] = i;
    return TSR_OK;
}

tsr_status tsr_series_open(const char *path, tsr_series **series, tsr_error *error)
{
    TSR_REQUIRE(series, error);
    *series = NULL;
    TSR_REQUIRE(path, error);
    tsr_error cause = {0};
    tsr_series *self = tsr_alloc(1, sizeof *self, &cause);
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = self ? fill(self, path, &cause) : TSR_ERROR_MEMORY;
    tsr_fp_mode_leave(&hosts);
    if (status) {
        tsr_series_destroy(self);
        tsr_error_prefix(&cause, path);
        return tsr_fail(error, status, "%s", cause.message);
    }
    *series = self;
    return TSR_OK;
}

void tsr_series_destroy(tsr_series *series)
{
    if (!series)
        return;
    for (size_t i = 0; i < series->part_count; i++)
        tsr_free(series->parts[i].path);
    tsr_free(series->parts);
    tsr_free(series->firsts);
    tsr_free(series);
}

size_t tsr_series_step_count(const tsr_series *series)
{
    return series ? series->step_count : 0;
}

double tsr_series_time(const tsr_series *series, size_t step)
{
    return step < tsr_series_step_count(series) ? series->parts[series->firsts[step]].time : NAN;
}

const char *tsr_series_path(const tsr_series *series, size_t step, size_t part)
{
    if (step >= tsr_series_step_count(series) || part >= series->firsts[step + 1] - series->firsts[step])
        return NULL;
    return series->parts[series->firsts[step] + part].path;
}
