/* Scratch files for the tests of io/. */
#include "tests/io/files.h"

#include <ftw.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static tsr_team *teams[2];
static char folder[PATH_MAX];

int enter_scratch_folder(void **state)
{
    (void)state;
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/tessera-io-XXXXXX", parent && *parent == '/' ? parent : "/tmp");
    return !mkdtemp(folder) || chdir(folder) || tsr_team_create(&(tsr_runtime_desc){.threads = 1}, &teams[0], NULL) ||
           tsr_team_create(&(tsr_runtime_desc){.threads = 3}, &teams[1], NULL);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *place)
{
    (void)facts, (void)kind, (void)place;
    return remove(path);
}

int leave_scratch_folder(void **state)
{
    (void)state;
    tsr_team_destroy(teams[0]);
    tsr_team_destroy(teams[1]);
    return chdir("/") || nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

tsr_team *lone_team(void)
{
    return teams[0];
}

tsr_team *crowded_team(void)
{
    return teams[1];
}

static FILE *stream_of(contents *file)
{
    if (!file->stream)
        file->stream = open_memstream(&file->bytes, &file->size);
    assert_non_null(file->stream);
    return file->stream;
}

void put_text(contents *file, const char *format, ...)
{
    FILE *stream = stream_of(file);
    va_list arguments;
    va_start(arguments, format);
    vfprintf(stream, format, arguments);
    va_end(arguments);
    fflush(stream);
}

void put_bytes(contents *file, const void *bytes, size_t size)
{
    fwrite(bytes, 1, size, stream_of(file));
    fflush(file->stream);
}

void put_integer(contents *file, int64_t value, size_t size)
{
    uint8_t bytes[8];
    for (size_t place = 0; place < size; place++)
        bytes[file->big_endian ? size - 1 - place : place] = (uint8_t)((uint64_t)value >> 8 * place);
    put_bytes(file, bytes, size);
}

void put_float(contents *file, float value)
{
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_integer(file, bits, sizeof bits);
}

void put_double(contents *file, double value)
{
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put_integer(file, bits, sizeof bits);
}

void contents_free(contents *file)
{
    fclose(stream_of(file));
    free(file->bytes);
    *file = (contents){0};
}

void save(const char *path, const void *bytes, size_t size)
{
    unlink(path); /* some file systems flush a file that is truncated and written again */
    FILE *stream = fopen(path, "wb");
    assert_non_null(stream);
    assert_int_equal(fwrite(bytes, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
}

void save_text(const char *path, const char *text)
{
    save(path, text, strlen(text));
}

void save_contents(const char *path, contents *file)
{
    save(path, file->bytes, file->size);
    contents_free(file);
}

static void assert_same_geometry(const tsr_geometry *a, const tsr_geometry *b)
{
    assert_int_equal(a->vertex_count, b->vertex_count);
    assert_int_equal(a->triangle_count, b->triangle_count);
    assert_int_equal(a->left_out_elements, b->left_out_elements);
    assert_int_equal(a->line_count, b->line_count);
    assert_int_equal(a->point_count, b->point_count);
    assert_string_equal(a->warning, b->warning);
    const tsr_block *pairs[][2] = {
        {&a->positions, &b->positions}, {&a->indices, &b->indices}, {&a->lines, &b->lines},
        {&a->points, &b->points},       {&a->uvs, &b->uvs},         {&a->texture_numbers, &b->texture_numbers},
        {&a->normals, &b->normals},     {&a->colors, &b->colors},   {&a->triangle_colors, &b->triangle_colors}};
    for (size_t pair = 0; pair < TSR_COUNT(pairs); pair++) {
        const size_t bytes = pairs[pair][0]->bytes;
        assert_int_equal(bytes, pairs[pair][1]->bytes);
        assert_true(!bytes || memcmp(pairs[pair][0]->data, pairs[pair][1]->data, bytes) == 0);
    }
}

tsr_status read_every_way(const char *path, tsr_geometry *geometry, tsr_error *error)
{
    *error = (tsr_error){0};
    const tsr_status status =
        tsr_read_geometry(lone_team(), path, TSR_CHUNK_BYTES, &(tsr_progress){0}, geometry, error);
    assert_int_equal(status, error->status);
    struct stat facts = {0};
    const size_t scale = stat(path, &facts) ? 1 : (size_t)facts.st_size / 1000 + 1, chunk_bytes[] = {1, 7, 97};
    for (size_t size = 0; size < TSR_COUNT(chunk_bytes); size++) {
        tsr_geometry other;
        tsr_error other_error = {0};
        assert_int_equal(tsr_read_geometry(crowded_team(), path, chunk_bytes[size] * scale, &(tsr_progress){0}, &other,
                                           &other_error),
                         status);
        assert_string_equal(other_error.message, error->message);
        assert_same_geometry(geometry, &other);
        tsr_geometry_free(&other);
    }
    return status;
}

static tsr_geometry read_bytes(const char *path, const void *bytes, size_t size)
{
    save(path, bytes, size);
    tsr_geometry geometry;
    assert_ok(read_every_way(path, &geometry, &error));
    return geometry;
}

tsr_geometry read_text(const char *path, const char *text)
{
    return read_bytes(path, text, strlen(text));
}

tsr_geometry read_contents(const char *path, contents *file)
{
    const tsr_geometry geometry = read_bytes(path, file->bytes, file->size);
    contents_free(file);
    return geometry;
}

void assert_unreadable(const char *path, tsr_status status, const char *words)
{
    tsr_geometry geometry;
    tsr_error error;
    if (read_every_way(path, &geometry, &error) != status || !strstr(error.message, words))
        fail_msg("expected status %d and '%s', but got %d and '%s'", status, words, error.status, error.message);
    assert_memory_equal(error.message, path, strlen(path));
    assert_null(geometry.positions.data);
}

void assert_refused(const char *path, const char *text, tsr_status status, const char *words)
{
    save_text(path, text);
    assert_unreadable(path, status, words);
}

size_t vertex_at(const tsr_geometry *geometry, size_t corner)
{
    const size_t vertex = geometry->indices.data ? ((const uint32_t *)geometry->indices.data)[corner] : corner;
    assert_true(vertex < geometry->vertex_count);
    return vertex;
}

tsr_vec3 position_at(const tsr_geometry *geometry, size_t corner)
{
    const size_t vertex = vertex_at(geometry, corner);
    if (geometry->double_positions)
        return tsr_vec3_of((const double *)geometry->positions.data + 3 * vertex);
    const float *xyz = (const float *)geometry->positions.data + 3 * vertex;
    return (tsr_vec3){xyz[0], xyz[1], xyz[2]};
}

tsr_vec3 area_vector(const tsr_geometry *geometry, size_t triangle)
{
    const tsr_vec3 a = position_at(geometry, 3 * triangle), b = position_at(geometry, 3 * triangle + 1),
                   c = position_at(geometry, 3 * triangle + 2);
    return tsr_scale(tsr_cross(tsr_subtract(b, a), tsr_subtract(c, a)), 0.5);
}

double total_area(const tsr_geometry *geometry)
{
    double area = 0;
    for (size_t triangle = 0; triangle < geometry->triangle_count; triangle++)
        area += tsr_length(area_vector(geometry, triangle));
    return area;
}

uint32_t color_in(const tsr_block *colors, size_t index)
{
    assert_true(index < colors->bytes / sizeof(tsr_color));
    const tsr_color color = ((const tsr_color *)colors->data)[index];
    return (uint32_t)(color.red << 16 | color.green << 8 | color.blue);
}

void assert_surface(tsr_geometry geometry, size_t triangles, double area)
{
    assert_int_equal(geometry.triangle_count, triangles);
    const double found = total_area(&geometry);
    if (!(fabs(found - area) <= 1e-9 * area))
        fail_msg("the area is %.12g, not %.12g", found, area);
    tsr_geometry_free(&geometry);
}
