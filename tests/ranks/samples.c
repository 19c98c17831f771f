#include "tests/ranks/samples.h"

#include "base/alloc.h"

#include <string.h>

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
void save_ply(const char *path, uint32_t side, int has, double shift)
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
void save_stl(const char *path, uint32_t side, int has)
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

void save_pieces(void)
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

void save_several(void)
{
    for (int i = 0; i < 8; i++)
        save_ply((char[]){(char)('a' + i), 0}, 9, BARE, 8 * i);
}

tsr_status load_all(tsr_runtime *runtime, const char *const *paths, tsr_load_desc each, tsr_model *models[MOST_FILES],
                    tsr_error *error)
{
    tsr_load_desc descs[MOST_FILES];
    size_t count = 0;
    for (each.struct_size = sizeof each; (each.path = paths[count]);)
        descs[count++] = each;
    return tsr_model_load_all(runtime, descs, count, models, error);
}

int set_up_samples(void **state)
{
    return enter_scratch_folder(state) || share_runtime(state);
}

int tear_down_samples(void **state)
{
    return stop_shared_runtime(state) || leave_scratch_folder(state);
}
