/* From the look's options, and what the files hold, to the library's look. */
#include "tools/tessera/appearance.h"

#include "base/alloc.h"
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/words.h"

#include <stdio.h>
#include <string.h>

void appearance_choose(appearance *style, const settings *asked)
{
    style->look = (tsr_look){
        TSR_DESC(tsr_look),
        .field = field_name(asked),
        .prefer_cells = asked->on_cells,
        .component = asked->component,
        .colormap = asked->colormap.name,
        .range = {asked->range[0], asked->range[1]},
        .log_scale = asked->log_scale,
        .nan_color = asked->nan_color,
        .edges = asked->edges,
        .point_size = asked->point_size,
        .spheres = asked->spheres,
        .line_width = asked->line_width,
        .transparency = asked->transparency,
    };
    if (asked->colormap.path)
        style->look.colors = style->own_colors, style->look.color_count = TSR_LEGEND_COLORS,
        style->look.use_alpha = true;
    style->has_field = style->has_field_on_cells = style->has_plain_part = style->volume.took_field = false;
    style->legend = (tsr_legend){0};
}

tsr_status appearance_prepare(appearance *style, const settings *asked, tsr_error *error)
{
    appearance_choose(style, asked);
    if (asked->log_scale && has_range(asked) && !(asked->range[0] > 0 && asked->range[1] > 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--log needs a --range whose ends are both above 0");
    TSR_TRY(medium_prepare(&style->volume, asked, error));
    return asked->colormap.path ? tsr_colormap_read(asked->colormap.path, style->own_colors, error) : TSR_OK;
}

static bool holds_field(const part *holder, const char *name, bool only_on_cells)
{
    for (uint64_t index = 0; name && index < holder->info.field_count; index++) {
        tsr_field_info field = {TSR_DESC(tsr_field_info)};
        if (!tsr_mesh_get_field_info(holder->mesh, index, &field, NULL) && strcmp(field.name, name) == 0 &&
            (field.on_cells || !only_on_cells))
            return true;
    }
    return false;
}

/* Beside a field that only meshes have, a slice is still drawn through the colour map. */
static bool shows_field(const settings *asked, const part *shown)
{
    return shown->is_slice || holds_field(shown, asked->field, false);
}

/* A slice's component was chosen when its volume was read. */
static tsr_look field_look(const appearance *style, const part *shown)
{
    tsr_look look = style->look;
    look.component = shown->is_slice ? 0 : look.component;
    return look;
}

static tsr_look plain_look(const tsr_look *full)
{
    return (tsr_look){TSR_DESC(tsr_look),
                      .edges = full->edges,
                      .edge_width = full->edge_width,
                      .spheres = full->spheres,
                      .point_size = full->point_size,
                      .line_width = full->line_width,
                      .transparency = full->transparency};
}

static tsr_status join_legend(appearance *style, const part *shown, tsr_error *error)
{
    const tsr_look look = field_look(style, shown);
    tsr_legend own = {TSR_DESC(tsr_legend)}, *all = &style->legend;
    TSR_TRY(tsr_look_get_legend(&look, shown->mesh, &own, error));
    if (!all->has_range) {
        *all = own;
    } else if (own.has_range) {
        /* A range that the user has turned round is the same in both, and stays so. */
        all->range[0] = fmin(all->range[0], own.range[0]);
        all->range[1] = fmax(all->range[1], own.range[1]);
    }
    return TSR_OK;
}

tsr_status appearance_survey(appearance *style, const settings *asked, const part_list *parts, tsr_error *error)
{
    uint64_t counts[3] = {0};
    for (size_t index = 0; index < parts->count; index++) {
        const part *seen = &parts->items[index];
        const bool has_field = shows_field(asked, seen);
        counts[seen->info.primitive] += seen->info.triangle_count;
        style->has_normals |= seen->info.has_normals;
        style->has_field |= has_field;
        style->has_field_on_cells |= holds_field(seen, style->look.field, true);
        style->has_plain_part |= !has_field && seen->info.triangle_count;
        if (has_field)
            TSR_TRY(join_legend(style, seen, error));
    }
    for (size_t primitive = 0; primitive < TSR_COUNT(counts); primitive++)
        style->most[primitive] = TSR_MAX(style->most[primitive], counts[primitive]);
    return medium_survey(&style->volume, asked, &style->look, parts, error);
}

static tsr_status fail_unknown_field(const char *name, const part_list *parts, tsr_error *error)
{
    char names[sizeof error->message * 3 / 4] = "no fields";
    field_list fields = {0};
    const tsr_status status = list_fields(parts, &fields, error);
    for (size_t index = 0, used = 0; index < fields.count && used < sizeof names; index++) {
        used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'%s", index ? ", " : "",
                                 fields.items[index].name, fields.items[index].on_cells ? " (cells)" : "");
        if (used >= sizeof names)
            memcpy(names + sizeof names - sizeof "...", "...", sizeof "...");
    }
    tsr_free(fields.items);
    return status ? status : tsr_fail(error, TSR_ERROR_ARGUMENT, "--field: no '%s'; the data has %s", name, names);
}

static tsr_status check_field(const appearance *style, const settings *asked, const part_list *parts, tsr_error *error)
{
    const char *name = style->look.field;
    if (asked->field && !style->has_field && !style->volume.took_field)
        return fail_unknown_field(name, parts, error);
    if (asked->on_cells && !style->has_field_on_cells)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--cells: '%s' is only on points", name);
    if (asked->color.alpha && style->has_field && !style->has_plain_part)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--color is for what lacks the field, and everything has '%s'",
                        name);
    if (asked->log_scale && style->has_field && !style->legend.has_range)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--log: '%s' has no value above 0", name);
    return TSR_OK;
}

static tsr_status check_use(bool given, const char *option, uint64_t count, const char *kind, tsr_error *error)
{
    if (!given || count)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s is for %s, and the data has none", option, kind);
}

/* Without a field on a surface, the field's options are left to the volume. */
static tsr_status check_without_field(const medium *volume, const settings *asked, tsr_error *error)
{
    const bool is_suggested = volume->is_drawn && !asked->transfer;
    const struct {
        const char *name;
        bool given, works;
    } uses[] = {{"--component", asked->component != 0, volume->has_volume},
                {"--colormap", asked->colormap.name || asked->colormap.path, is_suggested},
                {"--range", has_range(asked), is_suggested},
                {"--log", asked->log_scale, false},
                {"--nan-color", asked->nan_color.alpha != 0, false},
                {"--title", asked->title != NULL, volume->is_drawn},
                {"--no-color-bar", asked->no_color_bar, volume->is_drawn}};
    for (size_t index = 0; index < TSR_COUNT(uses); index++)
        if (uses[index].given && !uses[index].works)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s goes only with %s", uses[index].name,
                            !volume->has_volume ? "--field"
                            : is_suggested      ? "--slice or a mesh's --field, and not with a volume"
                            : volume->is_drawn  ? "--slice or a mesh's --field, and not with --transfer"
                                                : "--slice or a mesh's --field, and not with --iso");
    return TSR_OK;
}

static tsr_status check_volume(const appearance *style, const settings *asked, tsr_error *error)
{
    const medium *volume = &style->volume;
    TSR_TRY(medium_settle(volume, asked, error));
    if (!volume->is_drawn || style->most[TSR_TRIANGLES] || style->most[TSR_LINES] || style->most[TSR_POINTS])
        return TSR_OK;
    if (asked->maximum_intensity && asked->light.index == TSR_LIGHT_HEADLIGHT)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--light has nothing to act on, as --mip is unlit");
    TSR_TRY(check_use(asked->flat, "--flat", 0, "triangles", error));
    return check_use(asked->color.alpha != 0, "--color", 0, "triangles, lines and points", error);
}

tsr_status appearance_settle(appearance *style, const settings *asked, const part_list *parts, tsr_error *error)
{
    TSR_TRY(check_volume(style, asked, error));
    TSR_TRY(check_use(asked->edges, "--edges", style->most[TSR_TRIANGLES], "triangles", error));
    TSR_TRY(check_use(asked->line_width > 0, "--line-width", style->most[TSR_LINES], "lines", error));
    TSR_TRY(check_use(asked->point_size > 0, "--point-size", style->most[TSR_POINTS], "points", error));
    TSR_TRY(check_use(asked->spheres, "--spheres", style->most[TSR_POINTS], "points", error));
    TSR_TRY(check_use(asked->transparency > 0, "--opacity",
                      style->most[TSR_TRIANGLES] + style->most[TSR_LINES] + style->most[TSR_POINTS],
                      "triangles, lines and points", error));
    if (style->look.field)
        TSR_TRY(check_field(style, asked, parts, error));
    if (!style->has_field)
        TSR_TRY(check_without_field(&style->volume, asked, error));

    tsr_look *look = &style->look;
    if (!look->field)
        *look = plain_look(look);
    memcpy(look->range, style->legend.range, sizeof look->range);
    return tsr_look_fit_strokes(look, style->most[TSR_POINTS], asked->size.width, asked->size.height, error);
}

void appearance_warn_of_no_depth(const appearance *style, const settings *asked)
{
    const bool has_surfaces = style->most[TSR_TRIANGLES] || style->most[TSR_LINES] || style->most[TSR_POINTS];
    const bool lacks_depth = has_surfaces ? asked->transparency > 0 : style->volume.is_drawn;
    const char *cause = has_surfaces ? "transparent surfaces have" : "a volume has";
    if (lacks_depth && (asked->depth_output || asked->id_output))
        print_warning("%s holds only the background, as %s no depth or ids",
                      asked->depth_output ? "--depth-out" : "--id-out", cause);
    if (lacks_depth && asked->filters)
        print_warning("a --filter that reads depth or ids sees nothing, as %s none", cause);
}

static const char *title_of(appearance *style, const settings *asked)
{
    if (asked->title || !asked->component || !asked->field)
        return asked->title ? asked->title : asked->field;
    const phrase component =
        asked->component <= 3 ? phrase_of("%c", 'x' + (int)asked->component - 1) : phrase_of("%u", asked->component);
    snprintf(style->title, sizeof style->title, "%s %s", asked->field, component.text);
    return style->title;
}

tsr_status appearance_make_figure(appearance *style, const settings *asked, tsr_error *error)
{
    const bool only_discs =
        style->most[TSR_POINTS] && !style->most[TSR_LINES] && !style->most[TSR_TRIANGLES] && !asked->spheres;
    if (only_discs && !style->has_normals && asked->light.index == TSR_LIGHT_STUDIO)
        style->filters = "eye-dome";
    /* Whoever wrote a transfer function knows what it means, and gets a bar by giving it a name. */
    const medium *volume = &style->volume;
    const bool explains_volume = !style->has_field && volume->is_drawn && (!asked->transfer || title_of(style, asked));
    if (!(style->has_field || explains_volume) || asked->no_color_bar)
        return TSR_OK;
    if (explains_volume) {
        style->legend = (tsr_legend){TSR_DESC(tsr_legend)};
        TSR_TRY(tsr_transfer_get_legend(volume->points, volume->point_count, &style->legend, error));
        style->legend.has_range = volume->has_values;
    }
    if (!style->legend.has_range) {
        print_warning("no colour bar, as all of the field's values are NaN");
        return TSR_OK;
    }

    style->bar = (tsr_color_bar_desc){
        TSR_DESC(tsr_color_bar_desc),         .picture_width = asked->size.width,
        .picture_height = asked->size.height, .colors = style->legend.colors,
        .color_count = TSR_LEGEND_COLORS,     .range = {style->legend.range[0], style->legend.range[1]},
        .logarithmic = asked->log_scale,      .title = title_of(style, asked),
        .background = asked->background,
    };
    const tsr_status status = tsr_color_bar_measure(&style->bar, &style->bar_columns, error);
    if (status != TSR_ERROR_UNSUPPORTED)
        return status;
    print_warning("no colour bar: %s", error->message);
    return TSR_OK;
}

tsr_status appearance_place(const appearance *style, const settings *asked, const part *placed, tsr_scene *scene,
                            tsr_error *error)
{
    const tsr_look look = shows_field(asked, placed) ? field_look(style, placed) : plain_look(&style->look);
    const tsr_instance_desc instance = {TSR_DESC(tsr_instance_desc), .mesh = placed->mesh, .color = asked->color,
                                        .look = &look};
    return placed->is_volume ? medium_place(&style->volume, asked, placed, scene, error)
                             : tsr_scene_add(scene, &instance, NULL, error);
}

void appearance_destroy(appearance *style)
{
    medium_destroy(&style->volume);
}
