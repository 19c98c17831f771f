#include "tests/ranks/parts.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LOOK(...) ((tsr_look){TSR_DESC(tsr_look), __VA_ARGS__})
#define FIELD(...) (&(tsr_field_desc){TSR_DESC(tsr_field_desc), __VA_ARGS__})

enum { NOISE_WORDS = 8192 };

typedef struct builder {
    tsr_runtime *runtime;
    tsr_scene *scene;
    double transparency;
    bool has_all;
    float noise[NOISE_WORDS]; /* from 0 to 1 */
    uint8_t bytes[NOISE_WORDS];
} builder;

static tsr_mesh *make(const builder *self, const tsr_mesh_desc *desc)
{
    tsr_mesh *mesh = NULL;
    require_ok(tsr_mesh_create(self->runtime, desc, &mesh, &error));
    return mesh;
}

static void place(const builder *self, tsr_mesh *mesh, const double *transform, tsr_look look, bool hidden)
{
    const tsr_instance_desc desc = {TSR_DESC(tsr_instance_desc), mesh, transform, .hidden = hidden, .look = &look};
    require_ok(tsr_scene_add(self->scene, &desc, NULL, &error));
}

static void add(const builder *self, model *shape, const tsr_mesh_desc *desc, tsr_look look)
{
    tsr_mesh *mesh = make(self, desc);
    place(self, mesh, NULL, look, false);
    tsr_mesh_release(mesh), model_free(shape);
}

/* Its values run from `low` to `low + 1`. */
static tsr_mesh *make_ball(const builder *self, uint32_t rings, float low)
{
    model shape = model_sphere(rings);
    float values[NOISE_WORDS];
    for (uint32_t i = 0; i < shape.vertex_count; i++)
        values[i] = low + (i < 2 ? (float)i : self->noise[i]);
    const tsr_field_desc fields[] = {*FIELD("other", {.data = self->noise}, .components = 2, .on_cells = true),
                                     *FIELD("heat", {.data = values})};
    tsr_mesh_desc desc = model_desc(&shape);
    desc.fields = fields, desc.field_count = 2;
    tsr_mesh *mesh = make(self, &desc);
    model_free(&shape);
    return mesh;
}

static void add_ball(const builder *self)
{
    tsr_mesh *mesh = make_ball(self, 20, 0);
    place(self, mesh, NULL, LOOK("heat", .range = {0, 3 * self->has_all}, .transparency = self->transparency), false);
    tsr_mesh_release(mesh);
}

static void add_moons(const builder *self)
{
    tsr_mesh *mesh = make_ball(self, 6, 2);
    const tsr_look heat = LOOK("heat", .range = {0, 3 * self->has_all});
    place(self, mesh, (const double[]){0.3, 0.1, 0, 1, 0, 0.3, 0, 0.4, 0, 0, -0.3, 0.5}, heat, false);
    place(self, mesh, (const double[]){9, 0, 0, 0, 0, 9, 0, 0, 0, 0, 9, 0}, heat, true);
    place(self, mesh, (const double[]){0, 0.3, 0, 0, 0.3, 0, 0, 0, 0, 0, 0.5, 0}, heat, false);
    place(self, mesh, (const double[]){0.3, 0, 0, -1, 0, 0.3, 0, -0.6, 0, 0, 0.3, 0.7},
          LOOK("other", .component = 2, .colormap = tsr_colormap_name(1)), false);
    tsr_mesh_release(mesh);
}

static void add_dust(const builder *self)
{
    model shape = model_soup(2, 500, 0.05);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.indices.data = NULL, desc.triangle_colors.data = self->bytes, shape.positions[7][1] = INFINITY;
    add(self, &shape, &desc, LOOK(.field = NULL));
}

/* Twice in one place, so that ids decide. */
static void add_carpet(const builder *self)
{
    model shape = model_grid(6, 1.2);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.textures = &(tsr_texture_desc){TSR_DESC(tsr_texture_desc), 9, 5, {.data = self->bytes}},
    desc.texture_count = 1;
    desc.uvs = desc.positions, desc.uvs.stride_bytes = sizeof *shape.positions, desc.diagonals.data = self->bytes;
    tsr_mesh *mesh = make(self, &desc);
    place(self, mesh, NULL, LOOK(.edges = true, .transparency = self->transparency), false);
    place(self, mesh, NULL, LOOK(.transparency = self->transparency), false);
    tsr_mesh_release(mesh), model_free(&shape);
}

static void add_points(const builder *self)
{
    model shape = model_soup(3, 40, 0.5);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.primitive = TSR_POINTS, desc.indices.data = NULL, desc.triangle_count = 0, desc.colors.data = self->bytes;
    add(self, &shape, &desc, LOOK(.point_size = 6, .spheres = true, .transparency = self->transparency));
}

static void add_lines(const builder *self)
{
    model shape = model_soup(4, 30, 0.3);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.primitive = TSR_LINES, desc.fields = FIELD("speed", {.data = self->noise}, .on_cells = true),
    desc.field_count = 1;
    add(self, &shape, &desc, LOOK("speed", .log_scale = true, .line_width = 4));
}

static void add_shards(const builder *self)
{
    model shape = model_soup(5, 12, 0.7);
    tsr_mesh_desc desc = model_desc(&shape);
    desc.colors.data = self->bytes, desc.normals.data = self->noise;
    add(self, &shape, &desc, LOOK(.transparency = self->transparency));
}

tsr_scene *scene_of_parts(tsr_runtime *runtime, uint32_t first, uint32_t end, bool glass)
{
    static void (*const parts[PART_COUNT])(const builder *) = {add_ball,   add_dust,  add_carpet, add_points,
                                                               add_shards, add_lines, add_moons};
    builder self = {runtime, .transparency = glass ? 0.6 : 0, .has_all = end - first == PART_COUNT};
    uint64_t seed = 1;
    for (size_t i = 0; i < NOISE_WORDS; i++)
        self.noise[i] = (float)random_between(&seed, 0, 1), self.bytes[i] = (uint8_t)random_bits(&seed);
    require_ok(tsr_scene_create(&self.scene, &error));
    for (uint32_t part = first; part < end && part < PART_COUNT; part++)
        parts[part](&self);
    return self.scene;
}

tsr_scene *own_parts(const member *self, tsr_runtime *runtime, bool glass)
{
    return scene_of_parts(runtime, self->rank * PART_COUNT / self->rank_count,
                          (self->rank + 1) * PART_COUNT / self->rank_count, glass);
}

tsr_runtime *runtime_of_rank(const member *self)
{
    tsr_runtime *runtime = NULL;
    const tsr_runtime_desc desc = {TSR_DESC(tsr_runtime_desc), .threads = 1 + self->rank % 2, .backend = "cpu"};
    require_ok(tsr_runtime_create(&desc, &runtime, &error));
    return runtime;
}

tsr_scene *commit_own(const member *self, tsr_runtime *runtime, tsr_scene *own, tsr_commit_desc desc)
{
    tsr_scene *committed = NULL;
    desc.struct_size = sizeof desc;
    require_ok(tsr_scene_commit(runtime, self->ranks, own, &desc, &committed, &error));
    tsr_scene_destroy(own);
    return committed;
}

static void require_close(const member *self, const tsr_picture *got, const tsr_picture *expected, int tolerance)
{
    const size_t bytes = (size_t)expected->width * expected->height * 4;
    require(got->width == expected->width && got->height == expected->height);
    for (size_t i = 0; i < bytes; i++) {
        const int ours = ((const uint8_t *)got->color)[i], theirs = ((const uint8_t *)expected->color)[i];
        if (abs(ours - theirs) <= tolerance)
            continue;
        char message[128];
        snprintf(message, sizeof message, "with %u ranks, pixel (%zu, %zu) has %d, not %d", self->rank_count,
                 i / 4 % got->width, i / 4 / got->width, ours, theirs);
        give_up(__FILE__, __LINE__, "colours", message);
    }
    require(!expected->depth || memcmp((const void *)got->depth, (const void *)expected->depth, bytes) == 0);
    require(!expected->ids || memcmp(got->ids, expected->ids, bytes) == 0);
}

uint64_t require_same_picture(const member *self, tsr_runtime *runtime, tsr_frame_desc desc,
                              const tsr_picture *expected, int tolerance)
{
    tsr_frame *frame = NULL;
    tsr_picture got = {TSR_DESC(tsr_picture)};
    tsr_frame_stats stats = {TSR_DESC(tsr_frame_stats)};
    desc.across = &(tsr_across_desc){TSR_DESC(tsr_across_desc), self->ranks};
    require_ok(tsr_frame_submit(runtime, &desc, &frame, &error));
    require_ok(tsr_frame_map(frame, &got, &error));
    require_ok(tsr_frame_get_stats(frame, &stats, &error));
    if (!self->rank)
        require_close(self, &got, expected, tolerance);
    tsr_frame_release(frame);
    return stats.bytes_sent;
}
