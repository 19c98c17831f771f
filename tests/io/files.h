/* What the tests of io/ share: a scratch folder, files built in memory, and reads that must agree with each other. */
#ifndef TSR_TESTS_IO_FILES_H
#define TSR_TESTS_IO_FILES_H

#include "tests/support/test.h"

#include "base/maths.h"
#include "io/formats.h"

#include <stdio.h>

/* cmocka's group fixtures. In between, the working directory is a new, empty one. */
int enter_scratch_folder(void **state);
int leave_scratch_folder(void **state);

/* Teams of one worker and of several. */
tsr_team *lone_team(void);
tsr_team *crowded_team(void);

typedef struct contents {
    char *bytes;
    size_t size;
    FILE *stream;
    bool big_endian;
} contents;

/* The struct must stay where it is until it is freed. */
void put_text(contents *file, const char *format, ...) __attribute__((format(printf, 2, 3)));
void put_bytes(contents *file, const void *bytes, size_t size);
void put_integer(contents *file, int64_t value, size_t size);
void put_float(contents *file, float value);
void put_double(contents *file, double value);
void contents_free(contents *file);

void save(const char *path, const void *bytes, size_t size);
void save_text(const char *path, const char *text);
void save_contents(const char *path, contents *file); /* and frees them */

/* Reads with both teams and with several sizes of chunk, and checks that all give the same geometry or error. */
tsr_status read_every_way(const char *path, tsr_geometry *geometry, tsr_error *error);

/* These save a file, and read it every way. The first two must succeed; the second frees the contents. */
tsr_geometry read_text(const char *path, const char *text);
tsr_geometry read_contents(const char *path, contents *file);
void assert_refused(const char *path, const char *text, tsr_status status, const char *words);

/* For a file that is there already. The message must start with the path, and contain the words. */
void assert_unreadable(const char *path, tsr_status status, const char *words);

size_t vertex_at(const tsr_geometry *geometry, size_t corner);
tsr_vec3 position_at(const tsr_geometry *geometry, size_t corner);
tsr_vec3 area_vector(const tsr_geometry *geometry, size_t triangle);
double total_area(const tsr_geometry *geometry);

/* A colour as 0xRRGGBB. */
uint32_t color_in(const tsr_block *colors, size_t index);

/* Checks the count of triangles and their area, and frees the geometry. */
void assert_surface(tsr_geometry geometry, size_t triangles, double area);

#endif
