/* The public calls: from a path, through each step of the reading, to a config. */
#include "base/alloc.h"
#include "base/desc.h"
#include "base/fp_mode.h"
#include "io/eqc/reading.h"
#include "io/source.h"
#include "scene/displays/display.h"

#include <stdio.h>

enum { MOST_MIB = 16, MOST_COMPOUNDS = 16384, MOST_VIEWS = 4096, USUAL_LATENCY = 1 };

void tsr_eqc_lacks(tsr_eqc_reading *self, const char *what)
{
    char *warning = self->result->warning;
    const size_t used = strlen(warning), length = strlen(what);
    for (const char *at = warning; (at = strstr(at, what)); at++)
        if (at - warning >= 2 && at[-1] == ' ' && strchr(":,", at[-2]) && strchr(",", at[length]))
            return;
    snprintf(warning + used, TSR_EQC_WARNING_BYTES - used, "%s %s",
             used ? "," : "these have no equivalent here:", what);
}

const tsr_eqc_entry *tsr_eqc_attribute(const tsr_eqc_reading *self, const tsr_eqc_entry *block, const char *name)
{
    const tsr_eqc_entry *own = tsr_eqc_find_within(block, "attributes", name);
    return own ? own : tsr_eqc_find_within(self->file, "global", name);
}

static tsr_status fail_too_many(const tsr_eqc_reading *self, const tsr_eqc_entry *entry, size_t most)
{
    return tsr_eqc_fail(self->error, TSR_ERROR_LIMIT, entry->line, "this %s is past the limit of %zu",
                        entry->keyword->name, most);
}

static tsr_status limit(const tsr_eqc_reading *self, const tsr_eqc_entry *block, const char *name, size_t most)
{
    size_t count = 0;
    TSR_EQC_EACH (entry, block, name)
        if (++count > most)
            return fail_too_many(self, entry, most);
    return TSR_OK;
}

tsr_status tsr_eqc_blame(const tsr_eqc_reading *self, const tsr_eqc_entry *entry, tsr_status status)
{
    if (!status || status == TSR_ERROR_MEMORY)
        return status;
    tsr_eqc_prefix_line(self->error, entry->line);
    return self->error->status = status == TSR_ERROR_ARGUMENT ? TSR_ERROR_FORMAT : status;
}

/* Notes the keywords that have no equivalent, and bounds those that later steps compare with one another. */
static tsr_status survey(tsr_eqc_reading *self, size_t entry_count)
{
    /* Most files for one machine name their server's own address, which changes nothing. */
    const bool has_other_nodes = tsr_eqc_first(self->config, "node") != NULL;
    size_t compounds = 0, views = 0;
    for (const tsr_eqc_entry *entry = self->file; entry < self->file + entry_count; entry++) {
        if (entry->keyword->is_unused && !tsr_eqc_is_of_connection(entry->keyword))
            tsr_eqc_lacks(self, entry->keyword->name);
        else if (entry->keyword->is_unused && has_other_nodes)
            tsr_eqc_lacks(self, "connection (all nodes run on this machine)");
        if (tsr_eqc_is(entry, "config") && entry != self->config)
            tsr_eqc_lacks(self, "configs after the first");
        if (tsr_eqc_is(entry, "compound") && ++compounds > MOST_COMPOUNDS)
            return fail_too_many(self, entry, MOST_COMPOUNDS);
        if (tsr_eqc_is(entry, "view") && entry->keyword->shape == TSR_EQC_BLOCK && ++views > MOST_VIEWS)
            return fail_too_many(self, entry, MOST_VIEWS);
    }
    TSR_TRY(limit(self, self->config, "observer", TSR_MAX_OBSERVERS));
    TSR_TRY(limit(self, self->config, "canvas", TSR_MAX_VIEWS));
    return limit(self, self->config, "layout", TSR_MAX_LAYOUTS);
}

/* Those to layouts and observers, also from canvases and views that turn out to show nothing. */
static tsr_status check_references(const tsr_eqc_reading *self)
{
    const tsr_eqc_entry *found = NULL;
    TSR_EQC_EACH (canvas, self->config, "canvas") {
        TSR_TRY(limit(self, canvas, "layout", TSR_MAX_LAYOUTS));
        TSR_EQC_EACH (layout, canvas, "layout")
            TSR_TRY(tsr_eqc_says(layout, "off") ? TSR_OK : tsr_eqc_resolve(self->config, layout, &found, self->error));
    }
    TSR_EQC_EACH (layout, self->config, "layout")
        TSR_EQC_EACH (view, layout, "view") {
            const tsr_eqc_entry *observer = tsr_eqc_find(view, "observer");
            TSR_TRY(observer ? tsr_eqc_resolve(self->config, observer, &found, self->error) : TSR_OK);
        }
    return TSR_OK;
}

static tsr_status read_config(tsr_eqc_reading *self, size_t entry_count)
{
    const tsr_eqc_entry *server = tsr_eqc_first(self->file, "server");
    if (!(self->config = tsr_eqc_first(server, "config")))
        return tsr_eqc_fail(self->error, TSR_ERROR_FORMAT, server ? server->line : 1, "there is no %s",
                            server ? "config in the server" : "server, with which an Equalizer file starts");
    TSR_TRY(survey(self, entry_count));
    TSR_TRY(check_references(self));
    const double latency = tsr_eqc_number(self->config, "latency", USUAL_LATENCY);
    if (latency > TSR_MAX_LATENCY)
        tsr_eqc_lacks(self, "a latency above 8");
    self->result->latency = (uint32_t)TSR_MIN(latency, TSR_MAX_LATENCY);
    TSR_TRY(tsr_eqc_read_channels(self));
    TSR_TRY(tsr_eqc_read_canvases(self));
    TSR_TRY(tsr_eqc_read_destinations(self));
    TSR_TRY(tsr_eqc_number_canvases(self));
    TSR_TRY(tsr_eqc_read_splits(self));
    return tsr_eqc_make_display(self);
}

static tsr_status read_text(tsr_word text, tsr_config *config, tsr_error *error)
{
    tsr_eqc_entry *entries = NULL;
    size_t count = 0;
    tsr_status status = tsr_eqc_parse(text, &entries, &count, error);
    tsr_eqc_reading self = {.file = entries, .result = config, .error = error};
    if (!status)
        status = read_config(&self, count);
    tsr_free(self.splits);
    tsr_free(self.destinations);
    tsr_free(self.segments);
    tsr_free(self.channels);
    tsr_free(entries);
    return status;
}

static tsr_status read_file(const char *path, tsr_config *config, tsr_error *error)
{
    tsr_source source;
    tsr_block text = {0};
    tsr_status status = tsr_source_open(&source, path, &(tsr_progress){0}, error);
    if (!status && !tsr_source_is_text(&source))
        status = tsr_fail(error, TSR_ERROR_FORMAT, "an Equalizer file is text, and this is not");
    if (!status && source.size > (uint64_t)MOST_MIB << 20)
        status = tsr_fail(error, TSR_ERROR_LIMIT, "the limit for an Equalizer file is %d MiB", MOST_MIB);
    if (!status)
        status = tsr_source_read_start(&source, source.size, &text, error);
    if (!status)
        status = read_text((tsr_word){text.data, source.size}, config, error);
    tsr_block_free(&text);
    tsr_source_close(&source);
    return status;
}

tsr_status tsr_config_load(const char *path, tsr_config **config, tsr_error *error)
{
    TSR_REQUIRE(config, error);
    *config = NULL;
    TSR_REQUIRE(path, error);
    tsr_config *made = tsr_alloc(1, sizeof *made, error);
    if (!made)
        return TSR_ERROR_MEMORY;
    tsr_error unheard;
    error = error ? error : &unheard;
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = read_file(path, made, error);
    tsr_fp_mode_leave(&hosts);
    if (status) {
        tsr_error_prefix(error, path);
        tsr_config_destroy(made);
    } else
        *config = made;
    return status;
}

void tsr_config_destroy(tsr_config *config)
{
    if (config)
        tsr_display_release(config->display);
    tsr_free(config);
}

tsr_status tsr_config_get_layout_info(const tsr_config *config, uint32_t layout, tsr_config_info *info,
                                      tsr_error *error)
{
    TSR_REQUIRE(config, error);
    if (layout >= config->layout_count)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no layout %u among %u", layout, config->layout_count);
    tsr_config_info ours = config->layouts[layout];
    ours.warning = config->warning, ours.latency = config->latency;
    return TSR_DESC_WRITE(tsr_config_info, &ours, info, error);
}

tsr_status tsr_config_get_info(const tsr_config *config, tsr_config_info *info, tsr_error *error)
{
    return tsr_config_get_layout_info(config, 0, info, error);
}

tsr_status tsr_config_get_display(const tsr_config *config, tsr_display **display, tsr_error *error)
{
    TSR_REQUIRE(config, error);
    TSR_REQUIRE(display, error);
    tsr_display_retain(config->display);
    *display = config->display;
    return TSR_OK;
}
