/* Time series, from a collection and from numbered files. */
#include "tests/vtk/checks.h"

#include <sys/stat.h>
#include <tessera/series.h>

static void save_triangle(const char *path, int area)
{
    contents file = {0};
    put_text(&file, LEGACY "POLYDATA\nPOINTS 3 int\n0 0 0 2 0 0 0 %d 0\nPOLYGONS 1 4\n3 0 1 2\n", area);
    save_contents(path, &file);
}

static void a_collection_is_grouped_and_ordered_by_time(void **state)
{
    (void)state;
    assert_int_equal(mkdir("run", 0700), 0);
    save_triangle("run/a.vtk", 1), save_triangle("run/b.vtk", 2), save_triangle("run/c.vtk", 4);
    assert_surface(read_text("run/all.pvd",
                             "<VTKFile type='Collection'><Collection>"
                             "<DataSet timestep='1e1' file='a.vtk'/><DataSet timestep='2.5' file='c.vtk'/>"
                             "<DataSet timestep='2.5' part='1' file='b.vtk'/></Collection></VTKFile>"),
                   2, 6);
    tsr_series *series;
    assert_ok(tsr_series_open("run/all.pvd", &series, &error));
    assert_int_equal(tsr_series_step_count(series), 2);
    assert_true(tsr_series_time(series, 0) == 2.5 && tsr_series_time(series, 1) == 10);
    assert_true(isnan(tsr_series_time(series, 2)));
    assert_string_equal(tsr_series_path(series, 0, 1), "run/b.vtk");
    assert_string_equal(tsr_series_path(series, 1, 0), "run/a.vtk");
    assert_null(tsr_series_path(series, 0, 2));
    assert_null(tsr_series_path(series, 2, 0));
    tsr_series_destroy(series);
}

static void a_pattern_finds_the_names_that_it_would_print(void **state)
{
    (void)state;
    static const char *const names[] = {"s100.vtk", "s07.vtk", "s20.vtk", "s7.vtk", "s008.vtk", "s-1.vtk", "s09.vtk~"};
    for (size_t i = 0; i < TSR_COUNT(names); i++)
        save_triangle(names[i], 1);
    tsr_series *series;
    assert_ok(tsr_series_open("s%02d.vtk", &series, &error));
    assert_int_equal(tsr_series_step_count(series), 3);
    assert_true(tsr_series_time(series, 0) == 7);
    assert_string_equal(tsr_series_path(series, 2, 0), "s100.vtk");
    tsr_series_destroy(series);

    tsr_error error;
    assert_int_equal(tsr_series_open("t%d.vtk", &series, &error), TSR_ERROR_IO);
    assert_string_equal(error.message, "t%d.vtk: no file matches the pattern");
    assert_null(series);
}

static void any_other_file_is_one_step(void **state)
{
    (void)state;
    save_triangle("50%done.vtk", 1);
    tsr_series *series;
    assert_ok(tsr_series_open("50%done.vtk", &series, &error));
    assert_int_equal(tsr_series_step_count(series), 1);
    assert_string_equal(tsr_series_path(series, 0, 0), "50%done.vtk");
    tsr_series_destroy(series);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_collection_is_grouped_and_ordered_by_time),
        cmocka_unit_test(a_pattern_finds_the_names_that_it_would_print),
        cmocka_unit_test(any_other_file_is_one_step),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
