/* A fault while ranks load their shares becomes one error on all of them. */
#include "base/maths.h"
#include "ranks/ranks.h"
#include "tests/ranks/samples.h"
#include "tests/support/faults.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct fault {
    tsr_runtime *runtime;
    const char *const *paths;
    tsr_status status;
    const char *words;
    const char *const *last_ranks_paths; /* if they differ */
} fault;

static bool stop(void *context, double fraction)
{
    (void)context, (void)fraction;
    return false;
}

static void load_with_fault(const member *self)
{
    const fault *what = self->context;
    const bool is_last = self->rank + 1 == self->rank_count;
    const tsr_load_desc each = {.ranks = self->ranks,
                                .progress = is_last && what->status == TSR_ERROR_CANCELLED ? stop : NULL};
    tsr_model *models[MOST_FILES];
    tsr_error error;
    const tsr_status status = load_all(
        what->runtime, is_last && what->last_ranks_paths ? what->last_ranks_paths : what->paths, each, models, &error);
    require_common_failure(self, status, &error, what->status, what->words);
    require(!models[0]);
}

static void damage(const char *path, long from_end)
{
    FILE *file = fopen(path, "r+");
    assert_true(file && !fseek(file, -from_end, SEEK_END) && fputs("\xff\xff\x7f", file) >= 0 && !fclose(file));
}

static void a_fault_on_one_rank_is_the_same_error_on_all(void **state)
{
    save_several(), save_pieces();
    save_ply("damaged.ply", SIDE, BARE, 0), damage("damaged.ply", 4);
    save_ply("cut.ply", SIDE, BARE, 0), save_stl("cut.stl", SIDE, BARE), save_stl("sound.stl", SIDE, BARE);
    save_ply("text.ply", 9, TEXT, 0);
    assert_true(!truncate("cut.ply", 20000) && !truncate("cut.stl", 20000));
    save_text("lacking.pvtp", "<VTKFile type='PPolyData'><PPolyData><Piece Source='piece0.vtp'/><Piece "
                              "Source='piece1.vtp'/><Piece Source='gone.vtp'/></PPolyData></VTKFile>");
    save_text("voxels.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\nDIMENSIONS 2 1 1\n");
    save_text("mixed.vtm", "<VTKFile type='vtkMultiBlockDataSet'><vtkMultiBlockDataSet><DataSet file='piece0.vtp'/>"
                           "<DataSet file='voxels.vtk'/></vtkMultiBlockDataSet></VTKFile>");
    fault faults[] = {
        {*state, .paths = PATHS("a", "b", "gone.ply"), TSR_ERROR_IO, "rank 2: gone.ply: cannot open"},
        {*state, .paths = PATHS("damaged.ply"), TSR_ERROR_FORMAT, "face 1151 has the index"},
        {*state, .paths = PATHS("cut.ply"), TSR_ERROR_FORMAT, "truncated"},
        {*state, .paths = PATHS("cut.stl"), TSR_ERROR_FORMAT, "truncated"},
        {*state, .paths = PATHS("lacking.pvtp"), TSR_ERROR_IO, "rank 2: cannot open 'gone.vtp'"},
        {*state, .paths = PATHS("mixed.vtm"), TSR_ERROR_UNSUPPORTED, "one of several blocks"},
        {*state, .paths = PATHS("a"), TSR_ERROR_ARGUMENT, "rank 2: b: all ranks must load the same", PATHS("b")},
        {*state, .paths = PATHS("a"), TSR_ERROR_ARGUMENT, "rank 2: the path to load is empty", PATHS("")},
        {*state, .paths = PATHS("a"), TSR_ERROR_ARGUMENT, "same call", PATHS("a", "b")},
        {*state, .paths = PATHS("a"), TSR_ERROR_CANCELLED, "rank 2"},
        {*state, .paths = PATHS("sound.stl"), TSR_ERROR_CANCELLED, "rank 2"},
        {*state, .paths = PATHS("text.ply"), TSR_ERROR_CANCELLED, "rank 2"},
        {*state, .paths = PATHS("pieces.pvtp"), TSR_ERROR_CANCELLED, "rank 2"},
        {*state, .paths = PATHS("demo:iso:2k"), TSR_ERROR_CANCELLED, "rank 2"},
        {*state, .paths = PATHS("a", "b", "c", "d"), TSR_ERROR_CANCELLED, "rank 2"}};
    for (size_t i = 0; i < TSR_COUNT(faults); i++)
        run_ranks((loopback){.rank_count = 3, .body = load_with_fault, .context = &faults[i]});
}

/* Leaves the parcels' sizes as they are. */
static void spoil_parcels(void *context, uint32_t from, uint32_t tag, uint8_t *data, size_t *bytes)
{
    (void)context;
    if (from == 1 && tag == TSR_TAG_TRADE && *bytes > sizeof(size_t))
        memset(data, 0xff, *bytes);
}

static void damaged_triangles_are_refused(void **state)
{
    save_ply("sheet.ply", SIDE, SHUFFLED, 0), save_stl("sheet.stl", SIDE, SHUFFLED);
    for (const char *const *path = PATHS("sheet.ply", "sheet.stl"); *path; path++) {
        fault what = {*state, .paths = PATHS(*path), TSR_ERROR_FORMAT, "rank 1 sent it damaged triangles"};
        run_ranks((loopback){.rank_count = 3, .body = load_with_fault, .context = &what, .meddle = spoil_parcels});
    }
}

/* Each of the load's requests for memory fails in turn, on whichever rank makes it. */
static void starve(const member *self)
{
    const fault *what = self->context;
    tsr_status status = TSR_ERROR_MEMORY;
    for (long request = 1; status; request++) {
        if (!self->rank)
            fail_request(requests_made() + request);
        require_ok(tsr_ranks_agree(self->ranks, TSR_OK, &error));
        tsr_model *models[MOST_FILES] = {0};
        tsr_error error;
        if ((status = load_all(what->runtime, what->paths, (tsr_load_desc){.ranks = self->ranks}, models, &error)))
            require_common_failure(self, status, &error, TSR_ERROR_MEMORY, "memory");
        require(status || request > 20);
        for (size_t i = 0; i < MOST_FILES; i++)
            tsr_model_destroy(models[i]);
    }
    fail_request(0);
}

static void a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing(void **state)
{
    save_several(), save_pieces();
    save_ply("binary.ply", 6, MIXED | DATA, 0), save_ply("text.ply", 4, TEXT | DATA, 0), save_stl("few.stl", 4, BARE);
    save_ply("shuffled.ply", 6, SHUFFLED | DOUBLED | MIXED | DATA, 0), save_stl("shuffled.stl", 6, SHUFFLED);
    const char *const *lists[] = {PATHS("shuffled.ply"), PATHS("shuffled.stl"), PATHS("binary.ply"),  PATHS("text.ply"),
                                  PATHS("few.stl"),      PATHS("pieces.pvtp"),  PATHS("demo:iso:1k"), PATHS("a", "b")};
    for (size_t i = 0; i < TSR_COUNT(lists); i++) {
        const long held = resources_held();
        run_ranks((loopback){.rank_count = 2, .body = starve, .context = &(fault){*state, .paths = lists[i]}});
        assert_int_equal(resources_held(), held);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fault_on_one_rank_is_the_same_error_on_all),
        cmocka_unit_test(damaged_triangles_are_refused),
        cmocka_unit_test(a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, set_up_samples, tear_down_samples);
}
