/* Looks: checking them, and finding their field and its range in a mesh. */
#include "scene/look.h"

#include "base/desc.h"
#include "base/error.h"
#include "base/fp_mode.h"
#include "scene/colormaps.h"
#include "scene/slots.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

#define USUAL_NAN_COLOR ((tsr_color){128, 128, 128, 255})
#define USUAL_EDGE_COLOR ((tsr_color){24, 24, 24, 255})

static bool is_given(tsr_color color)
{
    return color.red || color.green || color.blue || color.alpha;
}

static tsr_status read_color(tsr_color given, tsr_color usual, const char *name, tsr_color *color, tsr_error *error)
{
    if (is_given(given) && given.alpha != 255)
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "a look's %s must be opaque, but its alpha is %d", name,
                        given.alpha);
    *color = given.alpha ? given : usual;
    return TSR_OK;
}

static tsr_status read_size(double given, float usual, const char *name, float *pixels, tsr_error *error)
{
    if (!(given >= 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a look's %s must be a positive number of pixels", name);
    if (given > TSR_MAX_STROKE_PIXELS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "a look's %s is past the limit of %d pixels", name,
                        TSR_MAX_STROKE_PIXELS);
    *pixels = given > 0 ? (float)fmax(given, 0x1p-8) : usual;
    return TSR_OK;
}

static bool is_range(const double range[2])
{
    return range[0] != 0 || range[1] != 0;
}

static tsr_status fill_palette(tsr_palette *palette, const tsr_look *desc, tsr_error *error)
{
    const size_t length = strnlen(desc->field, sizeof palette->field);
    if (length == sizeof palette->field)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "no field has a name of more than %zu bytes", length - 1);
    if (!(fabs(desc->range[0]) <= FLT_MAX && fabs(desc->range[1]) <= FLT_MAX))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a look's range must be finite, also as 32-bit floats");
    if (desc->log_scale && is_range(desc->range) && !(desc->range[0] > 0 && desc->range[1] > 0))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "on a log scale both ends of the range must be positive");
    memcpy(palette->field, desc->field, length + 1);
    memcpy(palette->range, desc->range, sizeof palette->range);
    palette->component = desc->component;
    palette->prefer_cells = desc->prefer_cells, palette->log_scale = desc->log_scale;
    TSR_TRY(read_color(desc->nan_color, USUAL_NAN_COLOR, "nan_color", &palette->nan_color, error));
    TSR_TRY(tsr_colormap_fill(desc, palette->colors, error));
    for (size_t i = 0; i < TSR_LEGEND_COLORS; i++)
        palette->has_alpha |= palette->colors[i].alpha < 255;
    return TSR_OK;
}

static tsr_status read_look(tsr_instance_look *look, const tsr_look *desc, tsr_error *error)
{
    TSR_TRY(read_size(desc->point_size, 3, "point_size", &look->point_size, error));
    TSR_TRY(read_size(desc->line_width, 1.5F, "line_width", &look->line_width, error));
    TSR_TRY(read_size(desc->edge_width, desc->edges ? 1 : 0, "edge_width", &look->edge_width, error));
    TSR_TRY(read_color(desc->edge_color, USUAL_EDGE_COLOR, "edge_color", &look->edge_color, error));
    if (!(desc->transparency >= 0 && desc->transparency <= 1))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a look's transparency must be from 0 to 1");
    if (desc->use_alpha && !desc->colors)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the look has use_alpha, but no colors of its own");
    look->spheres = desc->spheres, look->transparency = (float)desc->transparency;
    if (!desc->edges && (desc->edge_width != 0 || is_given(desc->edge_color)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the look has a width or a color for edges, but no edges");
    if (!desc->field && (desc->prefer_cells || desc->component || desc->colormap || desc->colors || desc->color_count ||
                         is_range(desc->range) || desc->log_scale || is_given(desc->nan_color)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the look says how to color a field, but names no field");
    if (!desc->field)
        return TSR_OK;
    if (!(look->palette = tsr_alloc(1, sizeof *look->palette, error)))
        return TSR_ERROR_MEMORY;
    atomic_init(&look->palette->references, 1);
    return fill_palette(look->palette, desc, error);
}

tsr_status tsr_look_init(tsr_instance_look *look, const tsr_look *desc, tsr_error *error)
{
    tsr_look ours = {0};
    *look = (tsr_instance_look){0};
    if (!desc)
        return read_look(look, &ours, error);
    TSR_TRY(TSR_DESC_READ(tsr_look, &ours, desc, error));
    const fenv_t hosts = tsr_fp_mode_enter();
    const tsr_status status = read_look(look, &ours, error);
    tsr_fp_mode_leave(&hosts);
    if (status)
        tsr_palette_release(look->palette), look->palette = NULL;
    return status;
}

static tsr_status fail_unknown_field(const tsr_mesh *mesh, const char *name, tsr_error *error)
{
    char names[sizeof error->message - TSR_FIELD_NAME_BYTES - 64] = "none";
    for (size_t i = 0, used = 0; i < mesh->info.field_count && used < sizeof names; i++) {
        used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", i ? ", " : "", mesh->fields[i].name);
        if (used >= sizeof names)
            memcpy(names + sizeof names - sizeof "...", "...", sizeof "...");
    }
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "there is no field '%s'; the mesh has %s", name, names);
}

static const tsr_field *field_named(const tsr_palette *palette, const tsr_mesh *mesh)
{
    const tsr_field *other = NULL;
    for (size_t i = 0; i < mesh->info.field_count; i++) {
        const tsr_field *field = &mesh->fields[i];
        if (strcmp(field->name, palette->field) != 0)
            continue;
        if (field->on_cells == palette->prefer_cells)
            return field;
        other = other ? other : field;
    }
    return other;
}

/* Unlike libm's, it has the same bits everywhere: the series of artanh. */
static double binary_logarithm(double value)
{
    int exponent = 0;
    const double fraction = frexp(value, &exponent), ratio = (fraction - 1) / (fraction + 1);
    double sum = 0;
    for (int power = 33; power > 0; power -= 2)
        sum = sum * ratio * ratio + 1.0 / power;
    return exponent + 2 * ratio * sum * M_LOG2E;
}

/* Also gives the range, which is zeros unless it returns true. */
static bool set_scale(tsr_instance_look *look, tsr_value_range own, double range[2])
{
    const tsr_palette *palette = look->palette;
    const bool given = is_range(palette->range), log = palette->log_scale;
    range[0] = given ? palette->range[0] : log ? own.least_positive : own.low;
    range[1] = given ? palette->range[1] : own.high;
    const bool found = given || range[0] <= range[1];
    if (!found)
        range[0] = range[1] = 0;
    const double start = log && found ? binary_logarithm(range[0]) : range[0];
    const double span = (log && found ? binary_logarithm(range[1]) : range[1]) - start;
    look->start = (float)start;
    look->slope = span != 0 ? (float)TSR_CLAMP((TSR_LEGEND_COLORS - 1) / span, -FLT_MAX, FLT_MAX) : 0;
    look->bias = span != 0 ? (float)((look->start - start) * look->slope) : TSR_LEGEND_COLORS / 2.0F;
    return found;
}

void tsr_look_rescale(tsr_instance_look *look, tsr_value_range range)
{
    set_scale(look, range, (double[2]){0});
}

static tsr_status bind(tsr_instance_look *look, const tsr_mesh *mesh, tsr_legend *legend, tsr_error *error)
{
    const tsr_palette *palette = look->palette;
    const tsr_field *field = field_named(palette, mesh);
    if (!field)
        return fail_unknown_field(mesh, palette->field, error);
    if (palette->component > field->components)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the field '%s' has no component %u: it has %u, counted from 1",
                        field->name, palette->component, field->components);
    const size_t plane = field->components > 1 ? palette->component : 0;
    look->on_cells = field->on_cells;
    look->first_value = field->first_value + plane * tsr_slots_of(mesh, field->on_cells).count;
    look->plane = (uint32_t)plane, look->own_range = mesh->ranges[field->first_range + plane];
    const fenv_t hosts = tsr_fp_mode_enter();
    legend->has_range = set_scale(look, look->own_range, legend->range);
    tsr_fp_mode_leave(&hosts);
    return TSR_OK;
}

tsr_status tsr_look_bind(tsr_instance_look *look, const tsr_mesh *mesh, tsr_error *error)
{
    look->has_detail = mesh->primitive == TSR_TRIANGLES && (look->edge_width > 0 || mesh->info.texture_count);
    return look->palette ? bind(look, mesh, &(tsr_legend){0}, error) : TSR_OK;
}

tsr_status tsr_look_get_legend(const tsr_look *look, const tsr_mesh *mesh, tsr_legend *legend, tsr_error *error)
{
    TSR_REQUIRE(look, error);
    TSR_REQUIRE(mesh, error);
    tsr_instance_look resolved;
    TSR_TRY(tsr_look_init(&resolved, look, error));
    tsr_palette *palette = resolved.palette;
    if (!palette)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "a look without a field has no legend");
    tsr_legend ours = {.nan_color = palette->nan_color, .log_scale = palette->log_scale};
    memcpy(ours.colors, palette->colors, sizeof ours.colors);
    const tsr_status status = bind(&resolved, mesh, &ours, error);
    tsr_palette_release(palette);
    return status ? status : TSR_DESC_WRITE(tsr_legend, &ours, legend, error);
}

void tsr_palette_retain(tsr_palette *palette)
{
    if (palette)
        atomic_fetch_add_explicit(&palette->references, 1, memory_order_relaxed);
}

void tsr_palette_release(tsr_palette *palette)
{
    /* Each release publishes its thread's reads to the last one. */
    if (palette && atomic_fetch_sub_explicit(&palette->references, 1, memory_order_acq_rel) == 1)
        tsr_free(palette);
}
