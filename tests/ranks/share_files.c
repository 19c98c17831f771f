/* Files that ranks load as shares. */
#include "ranks/ranks.h"
#include "scene/slots.h"
#include "tests/io/files.h"
#include "tests/ranks/wholes.h"
#include "tests/support/faults.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { SIDE = 25, MOST_FILES = 10 };

/* What a PLY has beside a sheet's positions and triangles. */
enum { BARE, TEXT = 1, SHUFFLED = 2, MIXED = 4, DATA = 8, CLOUD = 16, TEXTURED = 32, EDGES = 64 };
enum { RENUMBERED = 128, DOUBLED = 256, PAINTED = 512 }; /* shuffled vertices; each face twice; colours on faces */

static atomic_size_t bytes_read;

ssize_t __real_pread64(int file, void *to, size_t bytes, off_t offset);
ssize_t __wrap_pread64(int file, void *to, size_t bytes, off_t offset);
ssize_t __wrap_pread64(int file, void *to, size_t bytes, off_t offset)
{
    bytes_read += bytes;
    return __real_pread64(file, to, bytes, offset);
}

static int set_up(void **state)
{
    return enter_scratch_folder(state) || share_runtime(state);
}

static int tear_down(void **state)
{
    return stop_shared_runtime(state) || leave_scratch_folder(state);
}

static void save_contents(const char *path, contents *file)
{
    save(path, file->bytes, file->size);
    contents_free(file);
}

/* Of a rough sheet, `side` vertices square. */
static tsr_vec3 sheet_point(uint32_t side, uint32_t vertex, double shift)
{
    uint64_t seed = vertex;
    const uint32_t row = vertex / side;
    return (tsr_vec3){vertex % side + shift, row, random_between(&seed, 0, 1) + row / 2.0};
}

static void sheet_quad(uint32_t side, uint32_t cell, uint32_t corners[4])
{
    const uint32_t first = cell / (side - 1) * side + cell % (side - 1);
    memcpy(corners, (uint32_t[]){first, first + 1, first + side + 1, first + side}, sizeof(uint32_t[4]));
}

static uint32_t shuffled(uint32_t index, uint32_t count)
{
    return index * 1237 % count;
}

static void put_number(contents *file, int has, double value, size_t integer_bytes)
{
    if (has & TEXT)
        put_text(file, "%.9g ", value);
    else if (integer_bytes)
        put_integer(file, (int64_t)value, integer_bytes);
    else
        put_float(file, (float)value);
}

static void put_face(contents *file, int has, const uint32_t *corners, int count, uint32_t cell)
{
    put_number(file, has, count, 1);
    for (int corner = 0; corner < count; corner++)
        put_number(file, has, corners[corner], 4);
    if (has & DATA)
        put_number(file, has, cell, 0);
    for (uint32_t channel = 0; has & PAINTED && channel < 3; channel++)
        put_number(file, has, cell * (3 + channel) % 251, 0);
    put_text(file, "%s", has & TEXT ? "\n" : "");
}

/* Its last vertex is in no face. With DATA, that alone says that colours run to 255. With MIXED, the later cells are
 * quads, so that only some ranks find the first face a poor guide. */
static void save_ply(const char *path, uint32_t side, int has, double shift)
{
    const uint32_t cells = has & CLOUD ? 0 : (side - 1) * (side - 1), written = has & DOUBLED ? 2 * cells : cells;
    const uint32_t quads = has & MIXED ? cells / 4 : 0;
    uint32_t *vertex_at = tsr_alloc(side * side + 1, sizeof *vertex_at, NULL);
    for (uint32_t vertex = 0; vertex <= side * side; vertex++)
        vertex_at[has & RENUMBERED && vertex < side * side ? shuffled(vertex, side * side) : vertex] = vertex;
    contents file = {0};
    put_text(&file,
             "ply\nformat %s 1.0\n%selement vertex %u\nproperty float x\nproperty float y\nproperty float z\n%s%s",
             has & TEXT ? "ascii" : "binary_little_endian",
             has & TEXTURED ? "comment TextureFile " SEEDS "/checks.png\n" : "", side * side + 1,
             has & DATA ? "property float red\nproperty float green\nproperty float blue\nproperty float heat\n" : "",
             has & TEXTURED ? "property float u\nproperty float v\n" : "");
    put_text(&file, "element face %u\nproperty list uchar int vertex_indices\n%s%s%send_header\n", 2 * written - quads,
             has & DATA ? "property float age\n" : "",
             has & PAINTED ? "property float red\nproperty float green\nproperty float blue\n" : "",
             has & EDGES ? "element edge 20\nproperty int vertex1\nproperty int vertex2\n" : "");
    for (uint32_t vertex = 0; vertex <= side * side; vertex++) {
        const tsr_vec3 at = sheet_point(side, vertex_at[vertex], shift);
        for (int axis = 0; axis < 3; axis++)
            put_number(&file, has, tsr_component(at, axis), 0);
        for (uint32_t item = 0; has & DATA && item < 4; item++)
            put_number(&file, has, vertex == side * side ? 200 : vertex * (7 + item) % 19 / 10.0, 0);
        for (int axis = 0; has & TEXTURED && axis < 2; axis++)
            put_number(&file, has, tsr_component(at, axis) / 7, 0);
        put_text(&file, "%s", has & TEXT ? "\n" : "");
    }
    tsr_free(vertex_at);
    for (uint32_t i = 0; i < written; i++) {
        uint32_t corners[4];
        sheet_quad(side, has & SHUFFLED ? shuffled(i, cells) : i, corners);
        for (int corner = 0; has & RENUMBERED && corner < 4; corner++)
            corners[corner] = shuffled(corners[corner], side * side);
        put_face(&file, has, corners, i + quads >= written ? 4 : 3, i);
        if (i + quads < written)
            put_face(&file, has, (uint32_t[]){corners[0], corners[2], corners[3]}, 3, i);
    }
    for (uint32_t end = 0; has & EDGES && end < 40; end++) {
        put_number(&file, has, end * 53 % (side * side), 4);
        put_text(&file, "%s", has & TEXT && end % 2 ? "\n" : "");
    }
    save_contents(path, &file);
}

/* Only the last facets have a colour. */
static void save_stl(const char *path, uint32_t side, int has)
{
    const bool is_text = has & TEXT;
    const uint32_t count = (side - 1) * (side - 1);
    contents file = {0};
    put_text(&file, "%-79s\n", is_text ? "solid sheet" : "sheet");
    if (!is_text)
        put_integer(&file, count, 4);
    for (uint32_t facet = 0; facet < count; facet++) {
        uint32_t corners[4];
        sheet_quad(side, has & SHUFFLED ? shuffled(facet, count) : facet, corners);
        for (int row = 0; row < 4; row++) {
            put_text(&file, "%s",
                     !is_text   ? ""
                     : !row     ? "facet normal "
                     : row == 1 ? "\nouter loop\nvertex "
                                : "\nvertex ");
            for (int axis = 0; axis < 3; axis++)
                put_number(&file, is_text, tsr_component(sheet_point(side, corners[row], 0), axis), 0);
        }
        if (is_text)
            put_text(&file, "\nendloop\nendfacet\n%s", facet + 1 < count ? "" : "endsolid\n");
        else
            put_integer(&file, facet + 40 < count ? 0 : 0x8000 + facet, 2);
    }
    save_contents(path, &file);
}

/* A bent strip of two triangles. Later pieces also have a line, a point, colours or another field. */
static void put_piece(contents *file, int index)
{
    put_text(file,
             "<Piece NumberOfPoints='4' NumberOfPolys='2' NumberOfLines='%d' NumberOfVerts='%d'><Points><DataArray "
             "type='Float32' NumberOfComponents='3' format='ascii'>%d 0 0 %d 0 1 %d 5 0 %d 5 0.5</DataArray></Points>",
             index == 4, index == 2, index, index + 1, index + 1, index);
    static const char *const lists[][3] = {{"Polys", "0 1 2 0 2 3", "3 6"}, {"Lines", "1 3", "2"}, {"Verts", "2", "1"}};
    for (int list = 0; list < 3; list++)
        if (!list || index == 6 - 2 * list)
            put_text(file,
                     "<%s><DataArray type='Int32' Name='connectivity' format='ascii'>%s</DataArray><DataArray "
                     "type='Int32' Name='offsets' format='ascii'>%s</DataArray></%s>",
                     lists[list][0], lists[list][1], lists[list][2], lists[list][0]);
    put_text(file, "<PointData Scalars='rgb'><DataArray type='Float32' Name='%s' format='ascii'>0 1 2 %d</DataArray>%s",
             index % 3 == 1 ? "heat" : "age", index,
             index == 5
                 ? "<DataArray type='UInt8' Name='rgb' NumberOfComponents='3' format='ascii'>255 0 0 0 255 0 0 0 "
                   "255 9 9 9</DataArray>"
                 : "");
    put_text(file, "</PointData></Piece>");
}

static void save_pieces(void)
{
    contents index = {0}, together = {0};
    put_text(&index, "<VTKFile type='PPolyData'><PPolyData>");
    put_text(&together, "<VTKFile type='PolyData'><PolyData>");
    for (int i = 0; i < 6; i++) {
        char name[32];
        snprintf(name, sizeof name, "piece%d.vtp", i);
        contents piece = {0};
        put_text(&piece, "<VTKFile type='PolyData'><PolyData>");
        put_piece(&piece, i), put_piece(&together, i);
        put_text(&piece, "</PolyData></VTKFile>");
        save_contents(name, &piece);
        put_text(&index, "<Piece Source='%s'/>", name);
    }
    put_text(&index, "</PPolyData></VTKFile>"), put_text(&together, "</PolyData></VTKFile>");
    save_contents("pieces.pvtp", &index), save_contents("together.vtp", &together);
}

static void save_text(const char *path, const char *text)
{
    save(path, text, strlen(text));
}

/* `paths` ends with NULL. */
static tsr_status load_all(tsr_runtime *runtime, const char *const *paths, tsr_load_desc each,
                           tsr_model *models[MOST_FILES], tsr_error *error)
{
    tsr_load_desc descs[MOST_FILES];
    size_t count = 0;
    for (each.struct_size = sizeof each; (each.path = paths[count]);)
        descs[count++] = each;
    return tsr_model_load_all(runtime, descs, count, models, error);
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

#define PATHS(...) ((const char *const[]){__VA_ARGS__, NULL})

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

static void save_several(void)
{
    for (int i = 0; i < 8; i++)
        save_ply((char[]){(char)('a' + i), 0}, 9, BARE, 8 * i);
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
        cmocka_unit_test(each_rank_takes_a_range_of_a_binary_ply),
        cmocka_unit_test(each_rank_takes_a_range_of_a_binary_stl),
        cmocka_unit_test(shuffled_triangles_are_traded_into_regions),
        cmocka_unit_test(a_region_may_be_empty),
        cmocka_unit_test(each_rank_generates_a_slab_of_the_demo),
        cmocka_unit_test(other_files_are_dealt_out),
        cmocka_unit_test(pieces_get_the_arrays_that_other_ranks_have),
        cmocka_unit_test(several_files_go_to_different_ranks),
        cmocka_unit_test(together_the_ranks_read_a_file_about_once),
        cmocka_unit_test(a_fault_on_one_rank_is_the_same_error_on_all),
        cmocka_unit_test(damaged_triangles_are_refused),
        cmocka_unit_test(a_lack_of_memory_anywhere_fails_on_all_and_leaks_nothing),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}
