/* Copies fields into the tree's order, a plane for each component, and finds their ranges. */
#include "base/error.h"
#include "scene/build.h"

#include <float.h>

enum { SLOTS_PER_CALL = 16384, RANGES_APART = 6 /* so that no two workers' share a cache line */ };

typedef struct copier {
    const tsr_build *build;
    const tsr_field *field;
    tsr_slots slots;
    tsr_array values;
    const float *earlier;   /* the planes to copy, where there are no new values */
    tsr_value_range *found; /* for each worker and plane */
} copier;

static const tsr_value_range no_values = {INFINITY, -INFINITY, INFINITY};

static inline void join(tsr_value_range *range, tsr_value_range other)
{
    *range = (tsr_value_range){TSR_MIN(other.low, range->low), TSR_MAX(other.high, range->high),
                               TSR_MIN(other.least_positive, range->least_positive)};
}

/* Adding zero turns -0 into 0, so that a range does not depend on the order of its values. */
static inline float stored(double value)
{
    return fabs(value) <= FLT_MAX ? (float)value + 0.0F : NAN;
}

static void copy_values(const copier *self, float *planes, size_t begin, size_t end)
{
    const size_t components = self->field->components, count = self->slots.count;
    const tsr_array values = self->values;
    for (size_t slot = begin; slot < end; slot++) {
        if (slot < self->slots.drawn)
            tsr_fetch_ahead(&values, self->slots.sources + slot);
        const size_t source = tsr_slot_source(&self->slots, slot);
        if (components == 1) {
            planes[slot] = stored(tsr_source_number(&values, source, 0));
            continue;
        }
        double squares = 0;
        for (size_t component = 0; component < components; component++) {
            const double value = planes[(component + 1) * count + slot] =
                stored(tsr_source_number(&values, source, component));
            squares += value * value;
        }
        planes[slot] = stored(sqrt(squares));
    }
}

static void copy_some(void *context, size_t index, uint32_t worker)
{
    const copier *self = context;
    const size_t count = self->slots.count, begin = index * SLOTS_PER_CALL,
                 end = TSR_MIN(begin + SLOTS_PER_CALL, count);
    const size_t plane_count = tsr_field_planes(self->field);
    float *planes = self->build->mesh->tree.values + self->field->first_value;
    if (!self->earlier)
        copy_values(self, planes, begin, end);
    for (size_t plane = 0; plane < plane_count; plane++) {
        float *values = planes + plane * count;
        if (self->earlier)
            memcpy(values + begin, self->earlier + plane * count + begin, (end - begin) * sizeof *values);
        tsr_value_range range = no_values;
        for (size_t slot = begin; slot < TSR_MIN(end, self->slots.drawn); slot++)
            join(&range, (tsr_value_range){values[slot], values[slot], values[slot] > 0 ? values[slot] : INFINITY});
        join(&self->found[worker * (plane_count + RANGES_APART) + plane], range);
    }
}

static tsr_status copy_field(const tsr_build *build, size_t index)
{
    const tsr_mesh *mesh = build->mesh;
    const tsr_field *field = &mesh->fields[index];
    const size_t workers = tsr_team_layout(build->team)->worker_count;
    const size_t planes = tsr_field_planes(field), apart = planes + RANGES_APART;
    copier self = {build, field, tsr_slots_of(mesh, field->on_cells), build->fields[index].values, NULL, NULL};
    if (!self.values.data && self.slots.count)
        self.earlier = build->earlier->tree.values + build->earlier->fields[index].first_value;
    if (!(self.found = tsr_alloc(workers * apart, sizeof *self.found, build->error)))
        return TSR_ERROR_MEMORY;
    for (size_t i = 0; i < workers * apart; i++)
        self.found[i] = no_values;
    const tsr_status status =
        tsr_build_loop(build, 0.85, tsr_divide_up(self.slots.count, SLOTS_PER_CALL), copy_some, &self);
    for (size_t plane = 0; plane < planes; plane++) {
        for (size_t worker = 1; worker < workers; worker++)
            join(&self.found[plane], self.found[worker * apart + plane]);
        mesh->ranges[field->first_range + plane] = self.found[plane];
    }
    tsr_free(self.found);
    return status;
}

tsr_status tsr_build_fields(tsr_build *build)
{
    tsr_mesh *mesh = build->mesh;
    if (!build->field_count)
        return TSR_OK;
    if (!(mesh->fields = tsr_alloc(build->field_count, sizeof *mesh->fields, build->error)))
        return TSR_ERROR_MEMORY;
    mesh->info.field_count = build->field_count;
    size_t values = 0, ranges = 0;
    for (size_t i = 0; i < build->field_count; i++) {
        const tsr_field_desc *from = &build->fields[i];
        tsr_field *field = &mesh->fields[i];
        *field = (tsr_field){
            .on_cells = from->on_cells, .components = from->components, .first_value = values, .first_range = ranges};
        memcpy(field->name, from->name, strlen(from->name));
        ranges += tsr_field_planes(field);
        values += tsr_field_planes(field) * tsr_slots_of(mesh, field->on_cells).count;
    }
    if (!(mesh->ranges = tsr_alloc(ranges, sizeof *mesh->ranges, build->error)))
        return TSR_ERROR_MEMORY;
    if (build->earlier && !build->source.field_count) {
        memcpy(mesh->ranges, build->earlier->ranges, ranges * sizeof *mesh->ranges);
        tsr_build_share(build, build->earlier, TSR_MESH_VALUES);
        return TSR_OK;
    }
    TSR_TRY(tsr_build_array(build, TSR_MESH_VALUES, values + TSR_CLUSTER_SLACK, sizeof(float)));
    for (size_t i = 0; i < build->field_count; i++)
        TSR_TRY(copy_field(build, i));
    return TSR_OK;
}
