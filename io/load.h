/* One file on its way to becoming a model. */
#ifndef TSR_IO_LOAD_H
#define TSR_IO_LOAD_H

#include "io/volumes/grid.h"

#include <tessera/model.h>

struct tsr_model {
    tsr_mesh *parts[TSR_MOST_PARTS];
    char warning[sizeof(tsr_geometry){0}.warning];
    tsr_volume_load load;
};

typedef struct tsr_load {
    tsr_team *team;
    tsr_model *model;  /* has the desc */
    size_t most_parts; /* with room for only one, it takes no volume */
    tsr_progress progress;
    tsr_geometry geometry;
    double read_ms;
} tsr_load;

/* Fills the geometry, or the model's volume. */
tsr_status tsr_load_read(tsr_load *load, tsr_division division, tsr_error *error);

/* Turns those into the model's parts and its finished volume. It is collective unless `ranks` is NULL. */
tsr_status tsr_load_build(tsr_load *load, tsr_ranks *ranks, tsr_error *error);

#endif
