/* Shares that are made of an application's own arrays. */
#include "base/maths.h"
#include "ranks/ranks.h"
#include "tests/ranks/wholes.h"

#include <stdlib.h>
#include <string.h>

/* A model, and what to give of it. */
typedef struct recipe {
    model shape;
    tsr_primitive primitive;
    bool has_numbers, has_colors, has_fields, has_texture;
    bool is_uneven; /* then only every third rank has triangles, and never the root unless it is alone */
} recipe;

/* One rank's triangles, with only the vertices that they use. */
typedef struct excerpt {
    double (*positions)[3];
    uint32_t (*triangles)[3];
    int64_t *numbers;
    float (*values)[3], *cell_values; /* made up from the numbers in the whole */
    size_t vertex_count, triangle_count;
} excerpt;

static size_t first_triangle(const recipe *how, uint32_t rank, uint32_t count)
{
    const size_t total = how->shape.triangle_count;
    return how->is_uneven && count > 1 ? (rank + 1) / 3 * total / ((count + 1) / 3) : rank * total / count;
}

static excerpt excerpt_of(const recipe *how, const member *rank)
{
    const model *shape = &how->shape;
    const size_t first = first_triangle(how, rank->rank, rank->rank_count), room = shape->vertex_count;
    const size_t count = first_triangle(how, rank->rank + 1, rank->rank_count) - first;
    excerpt own = {calloc(room, sizeof *own.positions), calloc(count + 1, sizeof *own.triangles),
                   calloc(room, sizeof *own.numbers),   calloc(room, sizeof *own.values),
                   calloc(count + 1, sizeof(float)),    .triangle_count = count};
    uint32_t *places = calloc(room, sizeof *places); /* counted from 1 */
    for (size_t i = 0; i < 3 * count; i++) {
        const uint32_t number = shape->triangles[first + i / 3][i % 3];
        if (!places[number]) {
            uint64_t seed = number;
            for (int axis = 0; axis < 3; axis++)
                own.values[own.vertex_count][axis] = (float)random_between(&seed, 0, 1);
            memcpy(own.positions[own.vertex_count], shape->positions[number], sizeof *own.positions);
            own.numbers[own.vertex_count++] = number, places[number] = (uint32_t)own.vertex_count;
        }
        own.triangles[i / 3][i % 3] = places[number] - 1;
    }
    for (size_t i = 0; i < count; i++)
        own.cell_values[i] = (float)(first + i);
    free(places);
    return own;
}

static void excerpt_free(excerpt *own)
{
    free(own->positions), free(own->triangles), free(own->numbers), free(own->values), free(own->cell_values);
}

static tsr_mesh_desc desc_of(const recipe *how, const excerpt *own, tsr_ranks *ranks)
{
    return (tsr_mesh_desc){
        TSR_DESC(tsr_mesh_desc),
        .vertex_count = own->vertex_count,
        .triangle_count = own->triangle_count,
        .positions = {.data = own->positions, .type = TSR_FLOAT64},
        .indices = {own->triangles, .stride_bytes = sizeof *own->triangles},
        .colors = {.data = how->has_colors ? own->values : NULL, .type = TSR_FLOAT32},
        .primitive = how->primitive,
        .ranks = ranks,
        .vertex_numbers = {.data = ranks && how->has_numbers ? own->numbers : NULL, .type = TSR_INT64}};
}

static size_t create(const subject *self, const member *rank, tsr_mesh *meshes[MOST_MESHES])
{
    static const uint8_t pixels[3][2][3] = {{{255, 0, 0}, {0, 255, 0}}, {{0, 0, 255}, {9, 9, 9}}, {{99}, {0, 99}}};
    const recipe *how = self->context;
    excerpt own = excerpt_of(how, rank);
    const tsr_field_desc fields[] = {{TSR_DESC(tsr_field_desc), "wind", {.data = own.values}, 3},
                                     {TSR_DESC(tsr_field_desc), "cell", {.data = own.cell_values}, .on_cells = true}};
    const tsr_texture_desc texture = {TSR_DESC(tsr_texture_desc), 2, 3, {.data = pixels}};
    tsr_mesh_desc desc = desc_of(how, &own, rank->ranks);
    if (how->has_fields)
        desc.fields = fields, desc.field_count = TSR_COUNT(fields);
    if (how->has_texture)
        desc.textures = &texture, desc.texture_count = 1, desc.uvs = (tsr_array){own.values, .stride_bytes = 12};
    if (!own.triangle_count)
        desc = (tsr_mesh_desc){TSR_DESC(tsr_mesh_desc), .ranks = rank->ranks};
    require_ok(tsr_mesh_create(self->runtime, &desc, meshes, &error));
    excerpt_free(&own);
    return 1;
}

static void check(void **state, recipe how, tsr_look look)
{
    assert_shares_make_the_whole((subject){*state, create, &how, look, !how.is_uneven});
    model_free(&how.shape);
}

/* A rough sheet, so that every normal depends on all of its triangles. */
static model hills(uint32_t cells)
{
    model sheet = model_grid(cells, 1);
    uint64_t seed = 5;
    for (size_t i = 0; i < sheet.vertex_count; i++)
        sheet.positions[i][2] = random_between(&seed, 0, 2.0 / cells) + sheet.positions[i][0] / 2;
    return sheet;
}

static model shuffled(model shape)
{
    uint64_t seed = 7;
    for (uint32_t i = 1; i < shape.triangle_count; i++) {
        uint32_t spare[3], *other = shape.triangles[random_below(&seed, i)];
        memcpy(spare, other, sizeof spare);
        memcpy(other, shape.triangles[i], sizeof spare);
        memcpy(shape.triangles[i], spare, sizeof spare);
    }
    return shape;
}

static void vertex_numbers_close_the_seams(void **state)
{
    check(state, (recipe){.shape = hills(20), .has_numbers = true}, (tsr_look){0});
    check(state, (recipe){.shape = shuffled(model_sphere(12)), .has_numbers = true, .has_colors = true}, (tsr_look){0});
}

static void equal_positions_on_the_borders_close_the_seams(void **state)
{
    check(state, (recipe){.shape = hills(20)}, (tsr_look){0});
    check(state, (recipe){.shape = shuffled(hills(20))}, (tsr_look){.edges = true});
}

static void seams_of_many_vertices_close_over_several_rounds(void **state)
{
    check(state, (recipe){.shape = shuffled(hills(270)), .has_numbers = true}, (tsr_look){0});
}

/* Closed bodies have no borders, so one whose corner touches another's keeps its own normal. */
static void bodies_that_only_touch_stay_apart(void **state)
{
    static const uint32_t faces[4][3] = {{0, 2, 1}, {0, 1, 3}, {0, 3, 2}, {1, 2, 3}};
    enum { BODIES = 120 }; /* so that every count of ranks divides them */
    model chain = model_make(4 * BODIES, 4 * BODIES);
    for (uint32_t i = 0; i < 4 * BODIES; i++) {
        const uint32_t body = i / 4, corner = i % 4, row = body / 11;
        chain.positions[i][0] = body % 11 + (corner == 1), chain.positions[i][1] = row + (corner == 2);
        chain.positions[i][2] = corner == 3;
        for (int side = 0; side < 3; side++)
            chain.triangles[i][side] = 4 * body + faces[corner][side];
    }
    check(state, (recipe){.shape = chain}, (tsr_look){0});
}

static void fields_have_the_range_of_the_whole(void **state)
{
    check(state, (recipe){.shape = hills(12), .has_fields = true}, (tsr_look){.field = "wind", .component = 2});
    check(state, (recipe){.shape = hills(12), .has_fields = true}, (tsr_look){.field = "cell", .log_scale = true});
}

static void empty_shares_need_give_nothing(void **state)
{
    check(state, (recipe){.shape = hills(12), .has_numbers = true, .has_texture = true, .is_uneven = true},
          (tsr_look){0});
    check(state, (recipe){.shape = hills(12), .has_fields = true, .is_uneven = true}, (tsr_look){.field = "cell"});
    check(state, (recipe){.shape = model_make(1, 0)}, (tsr_look){0});
}

static void lines_and_points_have_shares_too(void **state)
{
    check(state, (recipe){.shape = model_sphere(8), TSR_LINES, .has_colors = true}, (tsr_look){0});
    check(state, (recipe){.shape = model_sphere(8), TSR_POINTS, .has_fields = true, .is_uneven = true},
          (tsr_look){.field = "cell", .spheres = true});
}

/* The first ranks' triangles are all skipped. */
static void map_coordinates_and_skipped_triangles_change_nothing(void **state)
{
    model sheet = hills(20);
    for (size_t i = 0; i < sheet.vertex_count; i++) {
        sheet.positions[i][0] += 6.5e5, sheet.positions[i][1] += 4.2e6;
        if (i < 130 || i % 37 == 0)
            sheet.positions[i][2] = NAN;
    }
    check(state, (recipe){.shape = sheet, .has_fields = true}, (tsr_look){.field = "wind"});
}

typedef struct fault {
    tsr_runtime *runtime;
    recipe how;
    void (*spoil)(tsr_mesh_desc *desc); /* on rank 1 */
    tsr_status status;
    const char *words;
} fault;

static void create_with_fault(const member *self)
{
    const fault *what = self->context;
    excerpt own = excerpt_of(&what->how, self);
    tsr_mesh_desc desc = desc_of(&what->how, &own, self->ranks);
    if (self->rank == 1 && what->spoil)
        what->spoil(&desc);
    tsr_mesh *mesh;
    tsr_error error;
    require_common_failure(self, tsr_mesh_create(what->runtime, &desc, &mesh, &error), &error, what->status,
                           what->words);
    require(!mesh);
    excerpt_free(&own);
}

static void lose_vertices(tsr_mesh_desc *desc)
{
    desc->vertex_count /= 2;
}

static void lose_numbers(tsr_mesh_desc *desc)
{
    desc->vertex_numbers.data = NULL;
}

static void add_colors(tsr_mesh_desc *desc)
{
    desc->colors = desc->positions;
}

static void make_flat(tsr_mesh_desc *desc)
{
    desc->flat = true;
}

static bool stop_late(void *context, double fraction)
{
    (void)context;
    return fraction < 0.9;
}

static void cancel(tsr_mesh_desc *desc)
{
    desc->progress = stop_late;
}

static void a_fault_on_one_rank_is_the_same_error_on_all(void **state)
{
    recipe how = {hills(12), .has_numbers = true};
    fault faults[] = {{*state, how, lose_vertices, TSR_ERROR_ARGUMENT, "rank 1: triangle"},
                      {*state, how, lose_numbers, TSR_ERROR_ARGUMENT, "has vertex_numbers"},
                      {*state, how, add_colors, TSR_ERROR_ARGUMENT, "rank 1: its share differs"},
                      {*state, how, make_flat, TSR_ERROR_ARGUMENT, "`flat`"},
                      {*state, how, cancel, TSR_ERROR_CANCELLED, "rank 1: the progress callback"}};
    for (size_t i = 0; i < TSR_COUNT(faults); i++)
        run_ranks((loopback){.rank_count = 3, .body = create_with_fault, .context = &faults[i]});
    model_free(&how.shape);
}

/* Rank 1 announces and sends parcels that are a byte short. A parcel's size is the only message of 8 bytes. */
static void shorten(void *context, uint32_t from, uint32_t tag, uint8_t *data, size_t *bytes)
{
    (void)context;
    size_t size = 0;
    if (from != 1 || tag != TSR_TAG_TRADE)
        return;
    if (*bytes != sizeof size) {
        --*bytes;
        return;
    }
    memcpy(&size, data, sizeof size);
    size -= size > 0;
    memcpy(data, &size, sizeof size);
}

static void damaged_parcels_are_refused(void **state)
{
    fault what = {*state, {.shape = hills(12)}, NULL, TSR_ERROR_FORMAT, "rank 1 sent it damaged normals"};
    run_ranks((loopback){.rank_count = 3, .body = create_with_fault, .context = &what, .meddle = shorten});
    model_free(&what.how.shape);
}

static void use_share(const member *self)
{
    const subject *what = self->context;
    tsr_mesh *meshes[MOST_MESHES], *refitted;
    create(what, self, meshes);
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    require_ok(tsr_mesh_get_info(meshes[0], &info, &error));
    require(info.vertex_count == 49 && info.triangle_count == 72);
    require(tsr_mesh_refit(what->runtime, meshes[0], &(tsr_refit_desc){TSR_DESC(tsr_refit_desc)}, &refitted, NULL) ==
            TSR_ERROR_UNSUPPORTED);

    tsr_scene *scene;
    require_ok(tsr_scene_create(&scene, &error));
    require_ok(tsr_scene_add(scene, &(tsr_instance_desc){TSR_DESC(tsr_instance_desc), meshes[0]}, NULL, &error));
    tsr_camera camera = CAMERA(.eye = {0, 0, self->rank ? 0 : -1});
    require_ok(tsr_camera_fit(&camera, scene, 64, 64, TSR_FIT_VIEW, &error));
    require(camera.eye[0] == 0 && camera.eye[1] == 0 && camera.eye[2] < -1);
    tsr_error error;
    require_common_failure(self, tsr_camera_fit(&camera, scene, self->rank == 2 ? 0 : 64, 64, TSR_FIT_VIEW, &error),
                           &error, TSR_ERROR_ARGUMENT, "rank 2: a picture of 0x64");
    tsr_scene_destroy(scene);
    tsr_mesh_release(meshes[0]);
}

static void a_share_counts_the_whole_takes_the_roots_camera_and_refuses_a_refit(void **state)
{
    recipe how = {hills(6), .has_numbers = true};
    run_ranks((loopback){.rank_count = 3, .body = use_share, .context = &(subject){*state, .context = &how}});
    model_free(&how.shape);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(vertex_numbers_close_the_seams),
        cmocka_unit_test(equal_positions_on_the_borders_close_the_seams),
        cmocka_unit_test(seams_of_many_vertices_close_over_several_rounds),
        cmocka_unit_test(bodies_that_only_touch_stay_apart),
        cmocka_unit_test(fields_have_the_range_of_the_whole),
        cmocka_unit_test(empty_shares_need_give_nothing),
        cmocka_unit_test(lines_and_points_have_shares_too),
        cmocka_unit_test(map_coordinates_and_skipped_triangles_change_nothing),
        cmocka_unit_test(a_fault_on_one_rank_is_the_same_error_on_all),
        cmocka_unit_test(damaged_parcels_are_refused),
        cmocka_unit_test(a_share_counts_the_whole_takes_the_roots_camera_and_refuses_a_refit),
    };
    return cmocka_run_group_tests(tests, share_runtime, stop_shared_runtime);
}
