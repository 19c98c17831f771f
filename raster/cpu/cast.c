/* Casts packets of rays through a medium, from front to back (Levoy, "Efficient ray tracing of volume data", 1990).
 *
 * A packet leaps only over steps that are transparent in all of its lanes, and each lane ends by its own light alone.
 * So no ray depends on which others it is cast with. */
#include "raster/cpu/kernels.h"
#include "raster/cpu/leaps.h"
#include "raster/cpu/logarithm.h"
#include "raster/cpu/runs.h"

#define LEAST_CLEAR 0x1p-10F /* a ray ends when less light than this gets through */

/* Of the nearest entries, in bytes. */
V_INLINE vint entry_at(vmask lanes, vfloat place)
{
    return v_select_int(lanes, v_round(v_clamp(place, v_float(0), v_float(TSR_TRANSFER_ENTRIES - 1))),
                        v_int(TSR_TRANSFER_ENTRIES)) *
           (int32_t)sizeof(float[4]);
}

/* As a glow whose last part is the opacity. */
V_INLINE glow look_up(const tsr_medium *medium, const vint *entries)
{
    vint words[4];
    v_gather_records(medium->table, entries, words);
    return (glow){{(vfloat)words[0], (vfloat)words[1], (vfloat)words[2], (vfloat)words[3]}};
}

V_INLINE lighting lighting_of(const caster *self, vector gradient)
{
    const float(*rows)[3] = self->shot->beam.normal_rows;
    gradient = scaled(gradient, v_float(self->per_flat_slope));
    const vector normal = {dot_constant(rows[0], gradient), dot_constant(rows[1], gradient),
                           dot_constant(rows[2], gradient)};
    const vfloat steepness = dot(normal, normal);
    const vmask has_normal = v_less(v_float(1e-6F), steepness) & v_less(steepness, v_float(1e30F));
    const lighting light = self->shot->light == TSR_LIGHT_HEADLIGHT ? headlight(normal) : two_sided_studio(normal);
    const vfloat share = steepness / (steepness + 1);
    return (lighting){v_select(has_normal, between(v_float(1), light.diffuse, share), v_float(1)),
                      v_select(has_normal, light.specular * share, v_float(0))};
}

/* A ray that lets through too little light to matter lets through none. */
V_INLINE glow with_step(glow before, glow step)
{
    const vfloat clear = before.parts[TSR_GLOW_CLEAR], left = clear * (1 - step.parts[3]);
    return (glow){{before.parts[0] + clear * step.parts[0], before.parts[1] + clear * step.parts[1],
                   before.parts[2] + clear * step.parts[2],
                   v_select(v_less(left, v_float(LEAST_CLEAR)), v_float(0), left)}};
}

/* What a share of a step's length gives. Where it is thin, 1 - (1 - opacity)^share would cancel. */
static glow shortened(glow step, vfloat share)
{
    const vfloat opacity = step.parts[3];
    const vfloat thick = (1 - exponential(share * logarithm(1 - opacity))) / opacity;
    const vfloat thin = share * (1 + (1 - share) * opacity * 0.5F);
    vfloat factor = v_select(v_less(opacity, v_float(0.01F)), thin, thick);
    factor = v_select(v_less(share, v_float(1)), v_select(v_less(v_float(0), share), factor, v_float(0)), v_float(1));
    return (glow){{step.parts[0] * factor, step.parts[1] * factor, step.parts[2] * factor, opacity * factor}};
}

/* For a step in which some ray begins, stops or ends. */
static void take_broken_step(const caster *self, packet *rays, float time, const glow *step, glow *gathered)
{
    const vfloat from = v_max(rays->begin, v_float(time));
    for (vmask stopping; v_bits(stopping = v_less(rays->next_stop, v_float(time + 1)));) {
        const glow so_far = with_step(*gathered, shortened(*step, v_min(rays->next_stop, rays->end) - from));
        pass_stops(rays, self->shot, self->rays, v_bits(stopping), &so_far);
    }
    *gathered = with_step(*gathered, shortened(*step, v_min(rays->end, v_float(time + 1)) - from));
}

V_INLINE glow shown_maximum(const caster *self, vfloat greatest)
{
    const glow entry = look_up(self->medium, (vint[]){entry_at(v_less(v_float(-INFINITY), greatest), greatest)});
    return with_step((glow){{v_float(0), v_float(0), v_float(0), v_float(1)}}, entry);
}

V_INLINE vmask lanes_in_step(const packet *rays, float time)
{
    return v_less(v_float(time), rays->end) & v_less(rays->begin, v_float(time + 1));
}

V_INLINE void find_entries(const caster *self, const packet *rays, vmask alive, run *steps)
{
    const vfloat least = v_float(self->medium->shown_places[0]), most = v_float(self->medium->shown_places[1]);
    const float time = steps->time;
    uint32_t shown = 0;
    for (int32_t i = 0; i < RUN_STEPS; i++) {
        const vfloat place = steps->places[i];
        const vmask lanes =
            alive & lanes_in_step(rays, time + (float)i) & v_at_most(least, place) & v_at_most(place, most);
        steps->entries[i] = entry_at(lanes, place);
        shown |= (uint32_t)(v_bits(lanes) != 0) << i;
    }
    steps->shown = shown;
}

V_INLINE void light_run(const caster *self, tsr_voxel_kind kind, run *steps)
{
    vector gradients[RUN_STEPS];
    fetch_around_run(self, kind, steps);
    EACH_STEP(i, steps->shown)
    gradients[i] = gradient_at(kind, steps->cells[i], &steps->around[i], &steps->spots[i]);
    EACH_STEP(i, steps->shown)
    steps->shades[i] = lighting_of(self, gradients[i]);
}

V_INLINE glow glow_of(const caster *self, const run *steps, uint32_t index)
{
    glow step = look_up(self->medium, &steps->entries[index]);
    if (self->shot->light != TSR_LIGHT_NONE)
        for (int part = 0; part < 3; part++)
            step.parts[part] =
                step.parts[part] * steps->shades[index].diffuse + steps->shades[index].specular * step.parts[3];
    return step;
}

V_INLINE vmask breaks_within(const packet *rays, float from, float to)
{
    return (v_less(v_float(from), rays->begin) & v_less(rays->begin, v_float(to))) |
           (v_less(v_float(from), rays->end) & v_less(rays->end, v_float(to))) | v_less(rays->next_stop, v_float(to));
}

/* For a run in which some ray begins, stops or ends. */
static __attribute__((noinline)) void gather_broken_run(const caster *self, packet *rays, const run *steps,
                                                        glow *gathered)
{
    for (int32_t i = 0; i < RUN_STEPS; i++) {
        const float time = steps->time + (float)i;
        const glow step = steps->shown >> i & 1 ? glow_of(self, steps, (uint32_t)i) : (glow){0};
        if (v_bits(breaks_within(rays, time, time + 1)))
            take_broken_step(self, rays, time, &step, gathered);
        else
            *gathered = with_step(*gathered, step);
    }
}

V_INLINE void gather_run(const caster *self, packet *rays, const run *steps, glow *gathered)
{
    if (v_bits(breaks_within(rays, steps->time, steps->time + RUN_STEPS))) {
        gather_broken_run(self, rays, steps, gathered);
        return;
    }
    glow sum = *gathered;
    EACH_STEP(i, steps->shown)
    sum = with_step(sum, glow_of(self, steps, i));
    *gathered = sum;
}

/* A step counts if the ray runs through any of it. */
static vfloat take_maximum(const caster *self, packet *rays, const run *steps, vfloat greatest)
{
    const bool has_stops = v_bits(v_less(rays->next_stop, v_float(steps->time + RUN_STEPS)));
    for (int32_t i = 0; i < RUN_STEPS; i++) {
        const float time = steps->time + (float)i;
        const vmask lanes = lanes_in_step(rays, time);
        for (uint32_t stopping;
             has_stops && (stopping = v_bits(v_at_most(rays->next_stop, v_max(rays->begin, v_float(time))) & lanes));)
            pass_stops(rays, self->shot, self->rays, stopping, (glow[]){shown_maximum(self, greatest)});
        greatest = v_max(v_select(lanes, steps->places[i], v_float(-INFINITY)), greatest);
    }
    return greatest;
}

/* A maximum below all that shows hides nothing, and so need not travel. */
static void store_maxima(const caster *self, const packet *rays, vfloat greatest)
{
    const vmask matters =
        v_less(v_float(-INFINITY), greatest) & v_at_most(v_float(self->medium->shown_places[0]), greatest);
    const vfloat keys = v_select(matters, v_to_float(entry_at(matters, greatest) + 1), v_float(TSR_NO_KEY));
    for (int lane = 0; lane < LANES; lane++)
        self->rays->maxima[place_of_lane(self->rays, rays, lane)] = keys[lane];
}

V_INLINE glow march(const caster *self, packet *rays, tsr_voxel_kind kind)
{
    const bool is_maximum = self->medium->maximum_intensity;
    glow gathered = {{v_float(0), v_float(0), v_float(0), v_float(1)}};
    vfloat greatest = v_float(-INFINITY);
    if (!v_bits(v_less(rays->begin, rays->end)))
        return gathered;
    run steps;
    start_runs(&steps, rays);
    const pace paces = pace_of(rays);
    for (;;) {
        const vmask alive = v_less(v_float(steps.time), rays->end) & v_less(v_float(0), gathered.parts[TSR_GLOW_CLEAR]);
        if (!v_bits(alive) && self->rays->maxima)
            store_maxima(self, rays, greatest);
        if (!v_bits(alive))
            return is_maximum ? shown_maximum(self, greatest) : gathered;
        const float next = next_in_sight(self, rays, alive, steps.time, &paces, is_maximum ? &greatest : NULL);
        if (next > steps.time) {
            steps.time = next;
            continue;
        }
        sample_run(self, rays, kind, &steps);
        if (is_maximum) {
            greatest = take_maximum(self, rays, &steps, greatest);
        } else {
            find_entries(self, rays, alive, &steps);
            if (steps.shown && self->shot->light != TSR_LIGHT_NONE)
                light_run(self, kind, &steps);
            gather_run(self, rays, &steps, &gathered);
        }
        steps.time += RUN_STEPS;
    }
}

void V_NAME(tsr_cast)(const tsr_shot *shot, const tsr_rays *rays)
{
    const tsr_medium *medium = shot->beam.medium;
    const tsr_voxel_range range = medium->volume->range;
    const tsr_voxel_kind kind = medium->volume->kind;
    const caster self = {shot, rays, medium, grid_of(medium->volume, rays->geometry_node),
                         1 / (TSR_FLAT_SLOPE * (range.high - range.low))};
    for (int32_t x = 0; x < rays->width; x += PACKET_WIDTH)
        for (int32_t y = 0; y < rays->rows; y += PACKET_ROWS) {
            packet these;
            start_packet(&these, shot, rays, x, y);
            const glow gathered = kind == TSR_VOXELS_UINT8   ? march(&self, &these, TSR_VOXELS_UINT8)
                                  : kind == TSR_VOXELS_INT16 ? march(&self, &these, TSR_VOXELS_INT16)
                                                             : march(&self, &these, TSR_VOXELS_FLOAT);
            end_packet(&these, rays, &gathered);
        }
}
