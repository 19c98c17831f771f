/* What the tests of volume files share: a pattern of voxels, and loads that must give it. */
#ifndef TSR_TESTS_VOLUMES_FILES_H
#define TSR_TESTS_VOLUMES_FILES_H

#include "tests/io/files.h"

#include "io/volumes/grid.h"

enum { NX = 5, NY = 4, NZ = 3, VOXEL_COUNT = NX * NY * NZ };

/* Each voxel of the pattern is its index, with x fastest, plus a base. */
void put_number(contents *file, tsr_type type, double value);
void put_pattern(contents *file, tsr_type type, int base);
void put_pattern_text(contents *file, int base);

/* Append a packed copy of the other contents, and free those. */
void put_gzip(contents *file, contents *plain);
void put_bzip2(contents *file, contents *plain);

typedef struct expectation {
    tsr_load_desc desc;
    double base, scale;      /* a voxel's value is base + scale * its index; a scale of 0: 1 */
    const double *transform; /* NULL: the identity */
    const char *warning;     /* a part of it; NULL: there is none */
} expectation;

/* Loads with one worker and with several, in chunks of several sizes. */
void assert_pattern(const char *path, expectation expected);

/* The message must start with the path, and contain the words. */
void assert_volume_refused(const char *path, tsr_load_desc desc, tsr_status status, const char *words);

#endif
