/* libFuzzer's way into each of our parsers. FUZZ_TARGET names one, and FUZZ_FOLDER the scratch folder in which inputs
 * become files. Without them, the program lists its targets, each with the endings of its files. */
#include "io/formats.c" /* NOLINT(bugprone-suspicious-include): for its table, which is private */

#include "base/alloc.h"
#include "scene/mesh.h"
#include "tests/fuzz/packets.h"
#include "tools/tessera/camera_file.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <tessera/config.h>
#include <tessera/series.h>
#include <unistd.h>

typedef struct fuzz_target {
    const char *endings; /* the first is its name */
    tsr_status (*parse)(const char *path, size_t chunk_bytes, tsr_error *error);
} fuzz_target;

static fuzz_target chosen;
static const char *folder;
static tsr_team *team;
static bool parsing;
static const uint8_t *input;
static size_t input_bytes;

static void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "fuzzer: expected %s\n", what);
    abort();
}

int __real_stat64(const char *path, struct stat *facts), __wrap_stat64(const char *path, struct stat *facts);
DIR *__real_opendir(const char *path), *__wrap_opendir(const char *path);
void *__real_dlopen(const char *path, int flags), *__wrap_dlopen(const char *path, int flags);

/* A reader looks for a linked file before it opens it, and finds none outside the scratch folder. */
int __wrap_stat64(const char *path, struct stat *facts)
{
    const size_t length = strlen(folder);
    if (strncmp(path, folder, length) == 0 && path[length] == '/' && !strstr(path + length, ".."))
        return __real_stat64(path, facts);
    errno = ENOENT;
    return -1;
}

/* libFuzzer lists folders too, between inputs. */
DIR *__wrap_opendir(const char *path)
{
    struct stat facts;
    return parsing && __wrap_stat64(path, &facts) ? NULL : __real_opendir(path);
}

/* assimp is not ours to fuzz, so it seems not to be installed. */
void *__wrap_dlopen(const char *path, int flags)
{
    return __real_dlopen(path && strstr(path, "assimp") ? "/dev/null/assimp" : path, flags);
}

static void save(char path[PATH_MAX], tsr_word ending, const void *bytes, size_t size)
{
    snprintf(path, PATH_MAX, "%s/input%.*s", folder, (int)ending.length, ending.letters);
    unlink(path); /* some file systems flush a file that is truncated and written again */
    FILE *file = fopen(path, "wb");
    require(file && fwrite(bytes, 1, size, file) == size && !fclose(file), "to write in FUZZ_FOLDER");
}

static tsr_status parse_mesh(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_geometry geometry;
    tsr_mesh *mesh = NULL;
    /* The length of a raw file is its shape, and that of any other chooses the part. */
    tsr_volume_load load = {.desc = {.component = input_bytes % 7 == 0 ? 2 : 0, .time_step = input_bytes % 61 == 0}};
    if (chosen.endings == tsr_raw_format.endings)
        load.desc = (tsr_load_desc){.dims = {2, 3, (uint32_t)input_bytes / 12}, .type = TSR_INT16};
    const tsr_status status = tsr_read_model(team, path, chunk_bytes, &(tsr_progress){0}, &geometry, &load, error);
    if (!status && load.volume)
        tsr_volume_finish(team, load.volume);
    tsr_volume_release(load.volume);
    TSR_TRY(status);
    TSR_TRY(tsr_mesh_from_geometry(team, &geometry, &(tsr_progress){0}, &mesh, error));
    tsr_mesh_release(mesh);
    return TSR_OK;
}

static tsr_status parse_materials(const char *path, size_t chunk_bytes, tsr_error *error)
{
    static const char user[] = "mtllib input.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 1\n"
                               "usemtl a\nf 1/1 2/2 3/1\nusemtl b\nf 3 2 1\n";
    char users_path[PATH_MAX];
    (void)path;
    save(users_path, (tsr_word){".obj", 4}, user, strlen(user));
    return parse_mesh(users_path, chunk_bytes, error);
}

static tsr_status parse_cameras(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_camera *cameras;
    size_t count;
    (void)chunk_bytes;
    const tsr_status status = read_camera_file(path, &cameras, &count, error);
    tsr_free(cameras);
    return status;
}

static tsr_status parse_colors(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_color colors[TSR_LEGEND_COLORS];
    (void)chunk_bytes;
    return tsr_colormap_read(path, colors, error);
}

static tsr_status parse_transfer(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_transfer_point points[16];
    size_t count;
    (void)chunk_bytes;
    TSR_TRY(tsr_transfer_read(path, points, sizeof points / sizeof *points, &count, error));
    for (size_t index = 1; index < count; index++)
        require(points[index - 1].value <= points[index].value, "sorted points");
    return TSR_OK;
}

static tsr_status parse_series(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_series *series;
    (void)chunk_bytes;
    TSR_TRY(tsr_series_open(path, &series, error));
    for (size_t step = 0; step < tsr_series_step_count(series); step++)
        require(tsr_series_path(series, step, 0), "a file in each step");
    tsr_series_destroy(series);
    return TSR_OK;
}

static tsr_status parse_config(const char *path, size_t chunk_bytes, tsr_error *error)
{
    tsr_config *config;
    tsr_display *display;
    tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
    (void)chunk_bytes;
    TSR_TRY(tsr_config_load(path, &config, error));
    require(!tsr_config_get_display(config, &display, error), "a display");
    tsr_config_destroy(config);
    for (uint32_t index = 0; !tsr_display_get_segment(display, index, &segment, NULL); index++)
        require(*segment.name != '.' && !strchr(segment.name, '/'), "names that are safe in a file's");
    tsr_display_release(display);
    return TSR_OK;
}

static tsr_status parse_packet(const char *path, size_t chunk_bytes, tsr_error *error)
{
    (void)path, (void)chunk_bytes, (void)error;
    require(fuzz_packets(input, input_bytes), "codecs that lose nothing");
    return TSR_OK;
}

static const fuzz_target other_targets[] = {
    {".eqc", parse_config},    {".mtl", parse_materials},     {".pvd", parse_series},   {".cameras", parse_cameras},
    {".colors", parse_colors}, {".transfer", parse_transfer}, {".packet", parse_packet}};

/* Counts round and round. */
static tsr_word ending_at(const char *endings, size_t index)
{
    const char *at = endings;
    for (; index; index--)
        at = strchr(at, ' ') ? strchr(at, ' ') + 1 : endings;
    return (tsr_word){at, strcspn(at, " ")};
}

static bool goes_through_assimp(const char *endings)
{
    return tsr_word_among((tsr_word){".fbx", 4}, endings);
}

int LLVMFuzzerInitialize(const int *count, char ***arguments);
int LLVMFuzzerInitialize(const int *count, char ***arguments)
{
    (void)count, (void)arguments;
    const char *name = getenv("FUZZ_TARGET");
    for (size_t index = 0; index < FORMAT_COUNT + TSR_COUNT(other_targets); index++) {
        const fuzz_target target = index < FORMAT_COUNT ? (fuzz_target){formats[index]->endings, parse_mesh}
                                                        : other_targets[index - FORMAT_COUNT];
        if (goes_through_assimp(target.endings))
            continue;
        const tsr_word first = ending_at(target.endings + 1, 0);
        if (!name)
            printf("%.*s %s\n", (int)first.length, first.letters, target.endings);
        else if (tsr_word_is(first, name))
            chosen = target;
    }
    if (!name)
        exit(0);
    folder = getenv("FUZZ_FOLDER");
    require(chosen.parse && folder, "a known FUZZ_TARGET, and FUZZ_FOLDER");
    require(!tsr_team_create(&(tsr_runtime_desc){.threads = 1}, &team, NULL), "a worker");
    return 0;
}

/* The size chooses the ending and the chunks, so that an input is a plain file, which the command can read too. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    static const size_t chunk_bytes[] = {7, 29, 97, 331, 4096};
    char path[PATH_MAX];
    tsr_error error = {0};
    save(path, ending_at(chosen.endings, size), bytes, size);
    parsing = true, input = bytes, input_bytes = size;
    if (chosen.parse(path, chunk_bytes[size % TSR_COUNT(chunk_bytes)], &error))
        require(error.status && *error.message && !strchr(error.message, '\n'), "an error of one line");
    parsing = false;
    return 0;
}
