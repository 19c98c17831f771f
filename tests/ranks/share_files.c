/* Files that ranks load as shares. */
#include "scene/slots.h"
#include "tests/ranks/samples.h"

#include <sys/stat.h>
#include <unistd.h>

static atomic_size_t bytes_read;

ssize_t __real_pread64(int file, void *to, size_t bytes, off_t offset);
ssize_t __wrap_pread64(int file, void *to, size_t bytes, off_t offset);
ssize_t __wrap_pread64(int file, void *to, size_t bytes, off_t offset)
{
    bytes_read += bytes;
    return __real_pread64(file, to, bytes, offset);
}

static size_t load(const subject *self, const member *rank, tsr_mesh *meshes[MOST_MESHES])
{
    tsr_model *models[MOST_FILES + 1] = {0};
    require_ok(load_all(self->runtime, self->context, (tsr_load_desc){.ranks = rank->ranks}, models, &error));
    size_t count = 0;
    for (tsr_model **each = models; *each; tsr_model_destroy(*each++))
        for (uint32_t part = 0; !tsr_model_get_part(*each, part, &meshes[count], NULL); part++)
            count++;
    return count;
}

static void check(void **state, const char *const *paths, tsr_look look, bool is_even)
{
    assert_shares_make_the_whole((subject){*state, load, paths, look, is_even});
}

static void check_ply(void **state, int has, tsr_look look)
{
    save_ply("sheet.ply", SIDE, has, 0);
    check(state, PATHS("sheet.ply"), look, true);
}

static void each_rank_takes_a_range_of_a_binary_ply(void **state)
{
    check_ply(state, BARE, (tsr_look){0});
    check_ply(state, MIXED | DATA, (tsr_look){.field = "age", .edges = true});
    check_ply(state, MIXED | TEXTURED, (tsr_look){0});
    check_ply(state, CLOUD | DATA, (tsr_look){.field = "heat"});
}

static void each_rank_takes_a_range_of_a_binary_stl(void **state)
{
    save_stl("sheet.stl", SIDE, BARE);
    check(state, PATHS("sheet.stl"), (tsr_look){0}, true);
}

/* A quarter of the sheet has a quarter of its vertices, and those of a seam. A scattered quarter has over half. */
static void count_own_vertices(const member *self)
{
    tsr_mesh *meshes[MOST_MESHES] = {0};
    require(load(self->context, self, meshes) == 1);
    require((double)tsr_slots_of(meshes[0], false).drawn <= 0.4 * SIDE * SIDE);
    tsr_mesh_release(meshes[0]);
}

static void check_regrouped(void **state, const char *path, tsr_look look)
{
    check(state, PATHS(path), look, true);
    run_ranks(
        (loopback){.rank_count = 4, .body = count_own_vertices, .context = &(subject){*state, .context = PATHS(path)}});
}

static void shuffled_triangles_are_traded_into_regions(void **state)
{
    save_ply("sheet.ply", SIDE, SHUFFLED | DATA, 0);
    check_regrouped(state, "sheet.ply", (tsr_look){0});
    save_ply("sheet.ply", SIDE, SHUFFLED | RENUMBERED | MIXED | DATA, 0);
    check_regrouped(state, "sheet.ply", (tsr_look){.field = "age", .edges = true});
    save_stl("sheet.stl", SIDE, SHUFFLED);
    check_regrouped(state, "sheet.stl", (tsr_look){0});
    check_ply(state, SHUFFLED | DOUBLED | PAINTED | TEXTURED, (tsr_look){0});
    check_ply(state, SHUFFLED | RENUMBERED | DATA, (tsr_look){.field = "heat"});
}

/* Its faces have only four first corners. */
static void a_region_may_be_empty(void **state)
{
    save_ply("sheet.ply", 3, SHUFFLED | DOUBLED | DATA | TEXTURED, 0);
    check(state, PATHS("sheet.ply"), (tsr_look){.field = "age"}, false);
}

static void each_rank_generates_a_slab_of_the_demo(void **state)
{
    check(state, PATHS("demo:iso:8k"), (tsr_look){0}, false);
}

static void other_files_are_dealt_out(void **state)
{
    check_ply(state, TEXT | MIXED | TEXTURED, (tsr_look){.edges = true});
    check_ply(state, EDGES | DATA, (tsr_look){.field = "age"});
    check_ply(state, TEXT | CLOUD | DATA, (tsr_look){0});
    save_stl("text.stl", 9, TEXT);
    check(state, PATHS("text.stl"), (tsr_look){0}, true);
    check(state, PATHS(SEEDS "/square.obj"), (tsr_look){0}, false);
}

static void pieces_get_the_arrays_that_other_ranks_have(void **state)
{
    save_pieces();
    check(state, PATHS("pieces.pvtp"), (tsr_look){0}, false);
    check(state, PATHS("together.vtp"), (tsr_look){.field = "heat"}, false);
    save_text("cube.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET RECTILINEAR_GRID\nDIMENSIONS 2 2 2\n"
                          "X_COORDINATES 2 float\n0 2\nY_COORDINATES 2 float\n-3 -1\nZ_COORDINATES 2 float\n0 1\n");
    save_text("blocks.vtm", "<VTKFile type='vtkMultiBlockDataSet'><vtkMultiBlockDataSet><DataSet file='cube.vtk'/>"
                            "<DataSet file='pieces.pvtp'/></vtkMultiBlockDataSet></VTKFile>");
    save_text("steps.pvd", "<VTKFile type='Collection'><Collection><DataSet timestep='2' file='none.vtp'/>"
                           "<DataSet timestep='1' file='blocks.vtm'/></Collection></VTKFile>");
    check(state, PATHS("steps.pvd"), (tsr_look){.field = "age"}, false);
}

static void several_files_go_to_different_ranks(void **state)
{
    save_several();
    check(state, PATHS("a", "b", "c", "d", "e", "f", "g", "h"), (tsr_look){0}, true);
    save_ply("large.ply", SIDE, BARE, -SIDE);
    save_ply("textured.ply", 5, TEXT | TEXTURED | DATA | EDGES, 20);
    check(state, PATHS("a", "large.ply", "textured.ply", "b"), (tsr_look){0}, false);
}

static void load_and_count(const member *self)
{
    const subject *what = self->context;
    tsr_mesh *meshes[MOST_MESHES] = {0};
    const size_t count = load(what, self, meshes);
    tsr_mesh_info info = {TSR_DESC(tsr_mesh_info)};
    require_ok(tsr_mesh_get_info(meshes[0], &info, &error));
    require(count == 1 && (info.vertex_count == 150 * 150 + 1 || info.vertex_count == 3 * info.triangle_count));
    tsr_mesh_release(meshes[0]);
}

static void together_the_ranks_read_a_file_about_once(void **state)
{
    save_ply("large.ply", 150, BARE, 0);
    save_stl("large.stl", 150, BARE);
    for (const char *const *path = PATHS("large.ply", "large.stl"); *path; path++) {
        struct stat facts;
        assert_int_equal(stat(*path, &facts), 0);
        bytes_read = 0;
        run_ranks((loopback){
            .rank_count = 5, .body = load_and_count, .context = &(subject){*state, .context = PATHS(*path)}});
        assert_in_range(bytes_read, facts.st_size, facts.st_size * 5 / 4);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_rank_takes_a_range_of_a_binary_ply),
        cmocka_unit_test(each_rank_takes_a_range_of_a_binary_stl),
        cmocka_unit_test(shuffled_triangles_are_traded_into_regions),
        cmocka_unit_test(a_region_may_be_empty),
        cmocka_unit_test(each_rank_generates_a_slab_of_the_demo),
        cmocka_unit_test(other_files_are_dealt_out),
        cmocka_unit_test(pieces_get_the_arrays_that_other_ranks_have),
        cmocka_unit_test(several_files_go_to_different_ranks),
        cmocka_unit_test(together_the_ranks_read_a_file_about_once),
    };
    return cmocka_run_group_tests(tests, set_up_samples, tear_down_samples);
}
