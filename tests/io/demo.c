/* The generated mesh. */
#include "tests/io/files.h"

static const struct {
    const char *name;
    double triangles;
} sizes[] = {{"demo:iso:1000", 1e3}, {"demo:iso:5000", 5e3}, {"demo:iso:20k", 2e4},
             {"demo:iso:100K", 1e5}, {"demo:iso:0.2M", 2e5}, {"demo:iso:700k", 7e5}};

static size_t root_of(uint32_t *parents, size_t vertex)
{
    while (parents[vertex] != vertex)
        vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
}

static size_t count_pieces(const tsr_geometry *geometry)
{
    uint32_t *parents = test_calloc(geometry->vertex_count, sizeof *parents);
    for (uint32_t vertex = 0; vertex < geometry->vertex_count; vertex++)
        parents[vertex] = vertex;
    size_t pieces = geometry->vertex_count;
    for (size_t corner = 0; corner < 3 * geometry->triangle_count; corner++) {
        const size_t a = root_of(parents, vertex_at(geometry, corner)),
                     b = root_of(parents, vertex_at(geometry, corner / 3 * 3));
        pieces -= a != b;
        parents[a] = (uint32_t)b;
    }
    test_free(parents);
    return pieces;
}

/* On a closed surface that faces one way, each edge is run as often in one direction as in the other. */
static bool is_closed(const tsr_geometry *geometry)
{
    uint64_t balance = 0;
    for (size_t corner = 0; corner < 3 * geometry->triangle_count; corner++) {
        const uint64_t from = vertex_at(geometry, corner), to = vertex_at(geometry, corner / 3 * 3 + (corner + 1) % 3);
        uint64_t forward = from << 32 | to, backward = to << 32 | from;
        balance += random_bits(&forward) - random_bits(&backward);
    }
    return !balance;
}

static void each_size_is_one_closed_surface_in_the_unit_ball_on_any_team(void **state)
{
    (void)state;
    for (size_t index = 0; index < TSR_COUNT(sizes); index++) {
        tsr_geometry geometry;
        assert_ok(read_every_way(sizes[index].name, &geometry, &error));
        assert_true(fabs((double)geometry.triangle_count / sizes[index].triangles - 1) < 0.04);
        assert_int_equal(count_pieces(&geometry), 1);
        assert_true(is_closed(&geometry));
        double volume = 0;
        for (size_t triangle = 0; triangle < geometry.triangle_count; triangle++) {
            const tsr_vec3 corner = position_at(&geometry, 3 * triangle);
            assert_true(tsr_length(corner) < 1.01);
            volume += tsr_dot(corner, area_vector(&geometry, triangle)) / 3;
        }
        assert_true(volume > 0.3 * 4 * M_PI / 3 && volume < 0.5 * 4 * M_PI / 3); /* a labyrinth is half of space */
        tsr_geometry_free(&geometry);
    }
}

static void vertices_lie_on_the_surface(void **state)
{
    (void)state;
    tsr_geometry geometry;
    assert_ok(tsr_read_geometry(crowded_team(), "demo:iso:1M", TSR_CHUNK_BYTES, &(tsr_progress){0}, &geometry, &error));
    for (size_t corner = 0; corner < 3 * geometry.triangle_count; corner += 101) {
        const tsr_vec3 point = position_at(&geometry, corner), at = tsr_scale(point, 5 * M_PI);
        const double gyroid = sin(at.x) * cos(at.y) + sin(at.y) * cos(at.z) + sin(at.z) * cos(at.x);
        assert_true(fabs(gyroid - 1.5 * pow(tsr_length(point), 16)) < 0.01);
    }
    tsr_geometry_free(&geometry);
}

static void bad_names_are_refused(void **state)
{
    (void)state;
    static const char *const names[] = {"demo:",         "demo:iso",     "demo:iso:",    "demo:cube:1M", "demo:iso:1MB",
                                        "demo:iso:1,5M", "demo:iso:nan", "demo:iso:-1M", "demo:iso:0"};
    for (size_t index = 0; index < TSR_COUNT(names); index++)
        assert_unreadable(names[index], TSR_ERROR_ARGUMENT, "demo");
    assert_unreadable("demo:iso:5000M", TSR_ERROR_LIMIT, "limit");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_size_is_one_closed_surface_in_the_unit_ball_on_any_team),
        cmocka_unit_test(vertices_lie_on_the_surface),
        cmocka_unit_test(bad_names_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
