/* tsr_picture_write: the encodings, and how files come to be. */
#include "tests/io/files.h"

#include <dirent.h>
#include <fcntl.h>
#include <png.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { WIDTH = 37, HEIGHT = 11, PIXELS = WIDTH * HEIGHT, NPY_BYTES = 128 + 4 * PIXELS };

static tsr_color colors[PIXELS];
static float depths[PIXELS];
static uint32_t ids[PIXELS];

static tsr_picture noise(void)
{
    uint64_t seed = 1;
    for (size_t pixel = 0; pixel < PIXELS; pixel++) {
        const uint32_t bits = ids[pixel] = (uint32_t)random_bits(&seed);
        colors[pixel] = (tsr_color){(uint8_t)bits, (uint8_t)(bits >> 8), (uint8_t)(bits >> 16), 255};
        depths[pixel] = (float)bits;
    }
    return (tsr_picture){TSR_DESC(tsr_picture), WIDTH, HEIGHT, colors, depths, ids};
}

static struct stat facts_of(const char *path)
{
    struct stat facts = {0};
    assert_int_equal(lstat(path, &facts), 0);
    return facts;
}

static void assert_write_fails(const tsr_picture *picture, tsr_plane plane, const char *path, tsr_status status,
                               const char *words)
{
    tsr_error error = {0};
    assert_int_equal(tsr_picture_write(picture, plane, path, &error), status);
    assert_memory_equal(error.message, path, strlen(path));
    assert_non_null(strstr(error.message, words));
}

static void a_png_has_alpha_only_where_a_pixel_needs_it(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    for (int translucent = 0; translucent < 2; translucent++) {
        colors[PIXELS - 1].alpha = translucent ? 3 : 255;
        assert_ok(tsr_picture_write(&picture, TSR_PLANE_COLOR, "a.png", &error));
        png_image image = {.version = PNG_IMAGE_VERSION};
        assert_true(png_image_begin_read_from_file(&image, "a.png"));
        assert_true(image.width == WIDTH && image.height == HEIGHT);
        assert_int_equal(image.format, translucent ? PNG_FORMAT_RGBA : PNG_FORMAT_RGB);
        tsr_color decoded[PIXELS];
        image.format = PNG_FORMAT_RGBA;
        assert_true(png_image_finish_read(&image, NULL, decoded, 0, NULL));
        assert_memory_equal(decoded, colors, sizeof colors);
    }
}

static void npy_has_the_header_of_its_specification(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    for (int depth = 0; depth < 2; depth++) {
        assert_ok(tsr_picture_write(&picture, depth ? TSR_PLANE_DEPTH : TSR_PLANE_IDS, "a.npy", &error));
        char bytes[NPY_BYTES + 1], expected[128];
        const int file = open("a.npy", O_RDONLY);
        assert_int_equal(read(file, bytes, sizeof bytes), NPY_BYTES);
        close(file);
        snprintf(expected, sizeof expected, "%-117s\n",
                 depth ? "{'descr': '<f4', 'fortran_order': False, 'shape': (11, 37), }"
                       : "{'descr': '<u4', 'fortran_order': False, 'shape': (11, 37), }");
        assert_memory_equal(bytes, "\x93NUMPY\1\0\x76\0", 10);
        assert_memory_equal(bytes + 10, expected, 118);
        assert_memory_equal(bytes + 128, depth ? (const void *)depths : ids, 4 * PIXELS);
    }
}

static void a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    umask(027);
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_COLOR, "mode.png", &error));
    assert_int_equal(facts_of("mode.png").st_mode & 0777, 0640);
    assert_int_equal(chmod("mode.png", 0604), 0);
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_COLOR, "mode.png", &error));
    assert_int_equal(facts_of("mode.png").st_mode & 0777, 0604);
}

static void a_link_is_written_through_even_if_it_dangles(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    assert_true(!mkdir("links", 0700) && !symlink("../target.npy", "links/a.npy") && !symlink("loop", "loop"));
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_IDS, "links/a.npy", &error));
    assert_true(S_ISLNK(facts_of("links/a.npy").st_mode));
    assert_int_equal(facts_of("target.npy").st_size, NPY_BYTES);
    assert_write_fails(&picture, TSR_PLANE_IDS, "loop", TSR_ERROR_IO, "symbolic links");
}

static void pipes_and_descriptors_are_written_directly(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    assert_int_equal(mkfifo("pipe", 0600), 0);
    const int reader = open("pipe", O_RDONLY | O_NONBLOCK), stream = open("stream", O_RDWR | O_CREAT, 0600);
    char path[32], bytes[NPY_BYTES + 1];
    snprintf(path, sizeof path, "/dev/fd/%d", stream);
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_IDS, "pipe", &error));
    assert_ok(tsr_picture_write(&picture, TSR_PLANE_IDS, path, &error));
    assert_int_equal(read(reader, bytes, sizeof bytes), NPY_BYTES);
    assert_int_equal(read(stream, bytes, sizeof bytes), NPY_BYTES);
    close(reader);
    close(stream);
    assert_write_fails(&picture, TSR_PLANE_IDS, "pipe", TSR_ERROR_IO, "nothing reads");
}

static size_t count_entries(const char *path)
{
    size_t count = 0;
    DIR *folder = opendir(path);
    while (folder && readdir(folder))
        count++;
    assert_true(folder && !closedir(folder));
    return count - 2; /* "." and ".." */
}

static void a_failed_write_leaves_the_old_file_and_nothing_else(void **state)
{
    (void)state;
    const tsr_picture picture = noise();
    assert_int_equal(mkdir("full", 0700), 0);
    save("full/old", "old", 3);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){200, usual.rlim_max});
    const tsr_status png = tsr_picture_write(&picture, TSR_PLANE_COLOR, "full/old", NULL);
    const tsr_status npy = tsr_picture_write(&picture, TSR_PLANE_DEPTH, "full/new", NULL);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_true(png == TSR_ERROR_IO && npy == TSR_ERROR_IO);
    assert_int_equal(facts_of("full/old").st_size, 3);
    assert_int_equal(count_entries("full"), 1);
}

static void bad_arguments_and_paths_are_refused(void **state)
{
    (void)state;
    tsr_picture picture = noise();
    assert_write_fails(&picture, TSR_PLANE_COLOR, "absent/a.png", TSR_ERROR_IO, "No such file");
    assert_write_fails(&picture, TSR_PLANE_COLOR, ".", TSR_ERROR_IO, "directory");
    assert_write_fails(&picture, (tsr_plane)3, "a.png", TSR_ERROR_ARGUMENT, "not a plane");
    picture.depth = NULL;
    assert_write_fails(&picture, TSR_PLANE_DEPTH, "a.npy", TSR_ERROR_ARGUMENT, "no depth plane");
    picture.width = 0;
    assert_write_fails(&picture, TSR_PLANE_COLOR, "a.png", TSR_ERROR_ARGUMENT, "empty");
    assert_int_equal(tsr_picture_write(NULL, TSR_PLANE_COLOR, "a.png", NULL), TSR_ERROR_ARGUMENT);
    assert_int_equal(tsr_picture_write(&picture, TSR_PLANE_COLOR, NULL, NULL), TSR_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_png_has_alpha_only_where_a_pixel_needs_it),
        cmocka_unit_test(npy_has_the_header_of_its_specification),
        cmocka_unit_test(a_new_file_follows_the_umask_and_an_old_one_keeps_its_mode),
        cmocka_unit_test(a_link_is_written_through_even_if_it_dangles),
        cmocka_unit_test(pipes_and_descriptors_are_written_directly),
        cmocka_unit_test(a_failed_write_leaves_the_old_file_and_nothing_else),
        cmocka_unit_test(bad_arguments_and_paths_are_refused),
    };
    return cmocka_run_group_tests(tests, enter_scratch_folder, leave_scratch_folder);
}
