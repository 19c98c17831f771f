/* Small files for ranks to load as shares. */
#ifndef TSR_TESTS_RANKS_SAMPLES_H
#define TSR_TESTS_RANKS_SAMPLES_H

#include "tests/io/files.h"
#include "tests/ranks/wholes.h"

enum { SIDE = 25, MOST_FILES = 10 };

/* What a PLY has beside a sheet's positions and triangles. */
enum { BARE, TEXT = 1, SHUFFLED = 2, MIXED = 4, DATA = 8, CLOUD = 16, TEXTURED = 32, EDGES = 64 };
enum { RENUMBERED = 128, DOUBLED = 256, PAINTED = 512 }; /* shuffled vertices; each face twice; colours on faces */

#define PATHS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* A group's fixture: a scratch folder, and a runtime as its state. */
int set_up_samples(void **state);
int tear_down_samples(void **state);

/* A rough sheet, `side` vertices square. */
void save_ply(const char *path, uint32_t side, int has, double shift);
void save_stl(const char *path, uint32_t side, int has);

void save_pieces(void);  /* piece0.vtp to piece5.vtp, pieces.pvtp of them, and together.vtp with the same */
void save_several(void); /* sheets side by side, named a to h */

/* `paths` ends with NULL. */
tsr_status load_all(tsr_runtime *runtime, const char *const *paths, tsr_load_desc each, tsr_model *models[MOST_FILES],
                    tsr_error *error);

#endif
