/* Triangulation. Triangles on a polygon's own corners cover it exactly if their areas add up to the polygon's. */
#include "tests/io/files.h"

#include "io/ear_clipping.h"

static double shoelace(const tsr_point *points, size_t count)
{
    double twice = 0;
    for (size_t index = 0; index < count; index++) {
        const tsr_point a = points[index], b = points[(index + 1) % count];
        twice += a.x * b.y - a.y * b.x;
    }
    return fabs(twice) / 2;
}

/* Variants differ in the plane, the sense and the first corner. */
static tsr_geometry read_polygon(const tsr_point *points, size_t count, size_t variant)
{
    contents file = {0};
    for (size_t index = 0; index < count; index++) {
        double xyz[3] = {7, 7, 7};
        xyz[variant % 3] = points[index].x;
        xyz[(variant + 1) % 3] = variant % 2 ? -points[index].y : points[index].y;
        put_text(&file, "v %.17g %.17g %.17g\n", xyz[0], xyz[1], xyz[2]);
    }
    put_text(&file, "f");
    for (size_t index = 0; index < count; index++)
        put_text(&file, " %zu", (index + variant / 6) % count + 1);
    save_contents("a.obj", &file);
    tsr_geometry geometry;
    assert_ok(tsr_read_geometry(lone_team(), "a.obj", TSR_CHUNK_BYTES, &(tsr_progress){0}, &geometry, &error));
    return geometry;
}

static void assert_covered(const tsr_point *points, size_t count, size_t variant)
{
    assert_surface(read_polygon(points, count, variant), count - 2, shoelace(points, count));
}

static void awkward_outlines_are_covered_from_any_corner_in_any_plane(void **state)
{
    (void)state;
    static const struct {
        size_t count;
        tsr_point points[16];
    } outlines[] = {
        /* a dart */
        {4, {{0, 0}, {4, 2}, {0, 4}, {1, 2}}},
        /* a U with repeated corners and corners on its edges */
        {12, {{0, 0}, {1, 0}, {3, 0}, {3, 3}, {2, 3}, {2, 1}, {2, 1}, {1, 1}, {1, 1}, {1, 3}, {0, 3}, {0, 0}}},
        /* a hole on a bridge */
        {10, {{0, 0}, {6, 0}, {6, 6}, {0, 6}, {0, 0}, {2, 2}, {2, 4}, {4, 4}, {4, 2}, {2, 2}}},
        /* two holes on bridges from one corner */
        {14,
         {{0, 0},
          {9, 0},
          {9, 9},
          {0, 9},
          {0, 0},
          {1, 5},
          {1, 7},
          {3, 7},
          {1, 5},
          {0, 0},
          {5, 1},
          {7, 3},
          {7, 1},
          {5, 1}}},
        /* two squares that touch at a corner */
        {8, {{0, 0}, {1, 0}, {1, 1}, {2, 1}, {2, 2}, {1, 2}, {1, 1}, {0, 1}}},
        /* two narrow petals on one point */
        {6, {{0, 0}, {8, 1}, {8, 2}, {0, 0}, {8, 4}, {8, 5}}},
        /* an L with a spike of no width */
        {8, {{0, 0}, {2, 0}, {2, 1}, {1, 1}, {3, 3}, {1, 1}, {1, 2}, {0, 2}}},
    };
    for (size_t index = 0; index < TSR_COUNT(outlines); index++)
        for (size_t variant = 0; variant < 6 * outlines[index].count; variant++)
            assert_covered(outlines[index].points, outlines[index].count, variant);
}

/* Bars of random heights, both above and below an axis: full of repeated and collinear corners. */
static void random_skylines_are_covered(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (size_t round = 0; round < 500; round++) {
        tsr_point points[80];
        const size_t bars = 2 + random_below(&seed, 19);
        for (size_t bar = 0; bar < bars; bar++) {
            const double x = (double)bar, low = -1.0 - random_below(&seed, 3), high = random_below(&seed, 4);
            points[2 * bar] = (tsr_point){x, low}, points[2 * bar + 1] = (tsr_point){x + 1, low};
            points[4 * bars - 1 - 2 * bar] = (tsr_point){x, high},
                                      points[4 * bars - 2 - 2 * bar] = (tsr_point){x + 1, high};
        }
        assert_covered(points, 4 * bars, round);
    }
}

enum { HUGE_COUNT = 40000 };

static tsr_point polar(double radius, double angle)
{
    return (tsr_point){radius * cos(angle), radius * sin(angle)};
}

static tsr_point star(size_t index)
{
    return polar(index % 2 ? 1 : 2, 2 * M_PI * (double)index / HUGE_COUNT);
}

static tsr_point spiral(size_t index)
{
    const bool outward = index < HUGE_COUNT / 2;
    const double angle = 0.02 * (double)(outward ? index : HUGE_COUNT - 1 - index);
    return polar(angle + (outward ? 4 : 1), angle);
}

static tsr_point comb(size_t index)
{
    return index < 2 ? (tsr_point){index ? HUGE_COUNT : 0, -1}
                     : (tsr_point){(double)(HUGE_COUNT - index), index % 2 ? 0 : 100};
}

static void huge_outlines_are_covered(void **state)
{
    (void)state;
    tsr_point (*const shapes[])(size_t) = {star, spiral, comb};
    static tsr_point points[HUGE_COUNT];
    for (size_t shape = 0; shape < TSR_COUNT(shapes); shape++) {
        for (size_t index = 0; index < HUGE_COUNT; index++)
            points[index] = shapes[shape](index);
        assert_covered(points, HUGE_COUNT, 0);
    }
}

static void a_scribble_still_gives_all_its_triangles(void **state)
{
    (void)state;
    static tsr_point points[HUGE_COUNT / 4];
    uint64_t seed = 2;
    for (size_t index = 0; index < TSR_COUNT(points); index++)
        points[index] = (tsr_point){random_between(&seed, 0, 1), random_between(&seed, 0, 1)};
    tsr_geometry geometry = read_polygon(points, TSR_COUNT(points), 0);
    assert_int_equal(geometry.triangle_count, TSR_COUNT(points) - 2);
    assert_true(total_area(&geometry) >= shoelace(points, TSR_COUNT(points)));
    tsr_geometry_free(&geometry);
}

static void triangles_keep_their_polygons_order_and_sense(void **state)
{
    (void)state;
    enum { POLYGONS = 6000 }; /* more triangles than one step mends */
    contents file = {0};
    for (int z = 0; z < POLYGONS; z++)
        put_text(&file, "v 0 0 %d\nv 2 0 %d\nv 2 2 %d\nv 1 0.5 %d\nv 0 2 %d\nf -5 -4 -3 -2 -1\n", z, z, z, z, z);
    const tsr_geometry geometry = read_contents("a.obj", &file);
    for (size_t triangle = 0; triangle < 3 * POLYGONS; triangle++)
        assert_true(position_at(&geometry, 3 * triangle).z == floor((double)triangle / 3) &&
                    area_vector(&geometry, triangle).z > 0);
    assert_surface(geometry, 3 * POLYGONS, 2.5 * POLYGONS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(awkward_outlines_are_covered_from_any_corner_in_any_plane),
        cmocka_unit_test(random_skylines_are_covered),
        cmocka_unit_test(huge_outlines_are_covered),
        cmocka_unit_test(a_scribble_still_gives_all_its_triangles),
        cmocka_unit_test(triangles_keep_their_polygons_order_and_sense),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
