/* Each rank reads its brick of a volume's file, and no more than it must. */
#include "tests/ranks/blocks.h"
#include "tests/volumes/files.h"

#include <string.h>
#include <unistd.h>

enum { X = 40, Y = 30, Z = 20 };

typedef struct trial {
    tsr_load_desc desc;
    tsr_volume *whole; /* NULL: the load is to fail */
    const char *words;
} trial;

static tsr_status load_volume(tsr_runtime *runtime, tsr_load_desc desc, tsr_volume **volume, tsr_error *error)
{
    tsr_model *loaded = NULL;
    desc.struct_size = sizeof desc;
    TSR_TRY(tsr_model_load(runtime, &desc, &loaded, error));
    const tsr_status status = tsr_model_get_volume(loaded, volume, error);
    tsr_model_destroy(loaded);
    return status;
}

static void load_brick(const member *self)
{
    const trial *asked = self->context;
    tsr_runtime *runtime = runtime_of_rank(self);
    tsr_load_desc desc = asked->desc;
    tsr_volume *brick = NULL;
    tsr_error failure;
    desc.ranks = self->ranks;
    if (asked->whole) {
        require_ok(load_volume(runtime, desc, &brick, &error));
        require_part_of(brick, asked->whole);
        require(self->rank_count == 1 || brick->info.memory_bytes < asked->whole->info.memory_bytes);
    } else {
        require_failure(load_volume(runtime, desc, &brick, &failure), &failure, TSR_ERROR_FORMAT, asked->words);
    }
    tsr_volume_release(brick);
    tsr_runtime_destroy(runtime);
}

static void assert_bricks(tsr_load_desc desc)
{
    trial asked = {.desc = desc};
    tsr_runtime *runtime = RUNTIME(.threads = 1);
    assert_ok(load_volume(runtime, desc, &asked.whole, &error));
    for (uint32_t count = 3; count <= 8; count += 5)
        run_ranks((loopback){.rank_count = count, .body = load_brick, .context = &asked});
    tsr_volume_release(asked.whole);
    tsr_runtime_destroy(runtime);
}

static void assert_all_refuse(const char *path, const char *words)
{
    run_ranks((loopback){.rank_count = 3, .body = load_brick, .context = &(trial){{.path = path}, .words = words}});
}

static void put_count(contents *file, tsr_type type, int first, int count)
{
    for (int index = first; index < first + count; index++)
        put_number(file, type, index);
}

static void save_volume(const char *path, const char *header, tsr_type type, int count)
{
    contents file = {0};
    put_text(&file, "%s", header);
    put_count(&file, type, 0, count);
    save_contents(path, &file);
}

static void every_layout_of_numbers_gives_bricks(void **state)
{
    (void)state;
    assert_bricks((tsr_load_desc){.path = "demo:volume:33"});
    save_volume("a.raw", "", TSR_FLOAT64, 1500 * 9 * 5);
    assert_bricks((tsr_load_desc){.path = "a.raw", .dims = {1500, 9, 5}, .type = TSR_FLOAT64});
    assert_bricks((tsr_load_desc){.path = "a.raw", .dims = {90, 150, 5}, .type = TSR_FLOAT64});
    save_volume("a.mha",
                "NDims = 4\nDimSize = 40 30 20 2\nElementNumberOfChannels = 2\nElementType = MET_FLOAT\n"
                "ElementDataFile = LOCAL\n",
                TSR_FLOAT32, 4 * X * Y * Z);
    assert_bricks((tsr_load_desc){.path = "a.mha", .component = 2, .time_step = 1});
    for (int fortran = 0; fortran < 2; fortran++) {
        contents file = {0};
        put_bytes(&file, "\x93NUMPY\1\0\x76\0", 10);
        put_text(&file, "{'descr': '<f8', 'fortran_order': %-5s, 'shape': (90, 150, 5)}%54s\n",
                 fortran ? "True" : "False", "");
        put_count(&file, TSR_FLOAT64, 0, 90 * 150 * 5);
        save_contents("a.npy", &file);
        assert_bricks((tsr_load_desc){.path = "a.npy"});
    }
    contents blocks = {.big_endian = true}, text = {0};
    put_text(&blocks, "# vtk DataFile Version 3.0\n\nBINARY\nDATASET STRUCTURED_POINTS\nDIMENSIONS 20 20 250\n"
                      "POINT_DATA 100000\nSCALARS a double\nLOOKUP_TABLE default\n");
    put_count(&blocks, TSR_FLOAT64, 0, 100000);
    save_contents("b.vtk", &blocks);
    assert_bricks((tsr_load_desc){.path = "b.vtk"});
    put_text(&text, "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 41 31 21\n"
                    "CELL_DATA 24000\nSCALARS a short\nLOOKUP_TABLE default\n");
    for (int index = 0; index < X * Y * Z; index++)
        put_text(&text, "%d\n", index);
    save_contents("a.vtk", &text);
    assert_bricks((tsr_load_desc){.path = "a.vtk"});
}

static void a_stream_is_passed_through_and_its_damage_reaches_all(void **state)
{
    (void)state;
    contents file = {0}, plain = {0};
    put_text(&file, "NRRD0004\ntype: uint8\ndimension: 3\nsizes: 20 30 40\nencoding: gzip\n\n");
    for (int index = 0; index < X * Y * Z; index++)
        put_number(&plain, TSR_UINT8, index % 251);
    put_gzip(&file, &plain);
    const size_t size = file.size;
    save_contents("a.nrrd", &file);
    assert_bricks((tsr_load_desc){.path = "a.nrrd"});
    assert_int_equal(truncate("a.nrrd", (off_t)size - 20), 0);
    assert_all_refuse("a.nrrd", "truncated");
}

/* Each is a third of x, and shares a layer of points with the next. */
static void save_piece(int number, bool is_cut)
{
    contents file = {0};
    put_text(&file,
             "<VTKFile type='ImageData' byte_order='LittleEndian'><ImageData><Piece Extent='%d %d 0 9 0 4'><PointData>"
             "<DataArray type='UInt16' Name='a' format='appended' offset='0'/></PointData></Piece></ImageData>"
             "<AppendedData encoding='raw'>_",
             20 * number, 20 * number + 20);
    put_integer(&file, 2 * 21 * 50, 4);
    for (int row = 0; row < (is_cut ? 9 : 50); row++)
        put_count(&file, TSR_UINT16, 61 * row + 20 * number, 21);
    put_text(&file, "</AppendedData></VTKFile>");
    save_contents((char[]){(char)('0' + number), '.', 'v', 't', 'i', 0}, &file);
}

/* Only the last two ranks come near the last piece, and the error names the lowest that failed. */
static void a_rank_opens_only_the_pieces_that_it_needs(void **state)
{
    (void)state;
    for (int number = 0; number < 3; number++)
        save_piece(number, false);
    save_text("a.pvti", "<VTKFile type='PImageData'><PImageData><Piece Extent='0 20 0 9 0 4' Source='0.vti'/>"
                        "<Piece Extent='20 40 0 9 0 4' Source='1.vti'/><Piece Extent='40 60 0 9 0 4' Source='2.vti'/>"
                        "</PImageData></VTKFile>");
    assert_bricks((tsr_load_desc){.path = "a.pvti"});
    save_piece(2, true);
    assert_all_refuse("a.pvti", "2.vti");
    save_text("2.vti", "<broken");
    assert_all_refuse("a.pvti", "rank 1");
}

static uint64_t places_read(tsr_grid grid, const uint32_t first[3], const uint32_t dims[3])
{
    grid.volume = &(tsr_volume){.first = {first[0], first[1], first[2]}, .dims = {dims[0], dims[1], dims[2]}};
    assert_true(tsr_grid_narrow(&grid));
    uint64_t total = 0;
    for (uint64_t at = 0, count; (count = tsr_grid_next_run(&grid, &at, UINT64_MAX)); at += count)
        total += count;
    return total;
}

static void only_gaps_of_less_than_a_page_are_read(void **state)
{
    (void)state;
    const tsr_grid grid = {.type = TSR_FLOAT32, .dims = {4000, 100, 10}, .strides = {1, 4000, 400000}};
    assert_int_equal(places_read(grid, (uint32_t[]){700, 5, 2}, (uint32_t[]){2000, 50, 3}), 2000 * 50 * 3);
    assert_int_equal(places_read(grid, (uint32_t[]){9, 5, 2}, (uint32_t[]){3900, 50, 3}), (49 * 4000 + 3900) * 3);
    const tsr_grid turned = {.type = TSR_FLOAT32, .dims = {10, 100, 4000}, .strides = {400000, 4000, 1}};
    assert_int_equal(places_read(turned, (uint32_t[]){2, 5, 700}, (uint32_t[]){3, 50, 2000}), 2000 * 50 * 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_layout_of_numbers_gives_bricks),
        cmocka_unit_test(a_stream_is_passed_through_and_its_damage_reaches_all),
        cmocka_unit_test(a_rank_opens_only_the_pieces_that_it_needs),
        cmocka_unit_test(only_gaps_of_less_than_a_page_are_read),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
