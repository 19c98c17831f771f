/* What every volume file is: an array of numbers with three axes of space, and perhaps others. A grid knows which of
 * the numbers are the voxels that were asked for, so a reader hands it any run of them, from any thread. */
#ifndef TSR_IO_VOLUMES_GRID_H
#define TSR_IO_VOLUMES_GRID_H

#include "io/reader.h"
#include "scene/volume.h"

#include <tessera/io.h>

enum { TSR_MOST_AXES = 16 };

/* What the caller asks of a volume file, and what it gets. */
typedef struct tsr_volume_load {
    tsr_load_desc desc;
    tsr_volume *volume; /* the caller releases it, even if the load fails */
    uint32_t component_count, time_step_count;
    char field[TSR_FIELD_NAME_BYTES], fields[256];
} tsr_volume_load;

static inline bool tsr_asks_for_raw(const tsr_load_desc *desc)
{
    return desc->type || desc->dims[0] || desc->dims[1] || desc->dims[2];
}

typedef enum tsr_axis_role { TSR_AXIS_X, TSR_AXIS_Y, TSR_AXIS_Z, TSR_AXIS_COMPONENT, TSR_AXIS_TIME } tsr_axis_role;

typedef struct tsr_grid_axis {
    tsr_axis_role role;
    uint64_t size;
} tsr_grid_axis;

typedef struct tsr_grid {
    /* The fastest first. Those of space come at most once each, in their order or its reverse. Several of another role
     * count as one. */
    tsr_grid_axis axes[TSR_MOST_AXES];
    size_t axis_count;
    tsr_type type;
    double spacing[3], origin[3], directions[3][3]; /* as a tsr_volume_desc's, but without defaults */
    double scale, offset;
    double text_factor; /* multiplies numbers that come as text, which are then rounded; 0: none */

    /* Set by tsr_grid_plan. Places count the file's numbers. */
    uint64_t count, begin, end; /* of all; the first voxel's place, and one past the last's */
    uint64_t dims[3], strides[3];

    tsr_volume *volume; /* set by tsr_grid_allocate */
    uint64_t corner[3]; /* of the first voxel, in the whole volume */
    atomic_bool misfit; /* some text was no number of the type */
} tsr_grid;

/* Without axes, and with voxels a unit apart. */
#define TSR_GRID_DEFAULTS .spacing = {1, 1, 1}, .directions = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}

static inline void tsr_grid_add_axis(tsr_grid *grid, tsr_axis_role role, uint64_t size)
{
    grid->axes[grid->axis_count++] = (tsr_grid_axis){role, size};
}

/* Fails if the caller wants no volume, or has one. */
tsr_status tsr_volume_check_wanted(tsr_reader *reader);

/* Checks the sizes, chooses the component and the time step, and says so in the warning. */
tsr_status tsr_grid_plan(tsr_reader *reader, tsr_grid *grid);

/* Begins the load's volume, once the file is known to be able to fill it. With ranks, that is this one's brick. */
tsr_status tsr_grid_allocate(tsr_reader *reader, tsr_grid *grid);

/* Narrows the grid's places, dims and corner to the voxels that its volume holds. False if there are none. */
bool tsr_grid_narrow(tsr_grid *grid);

/* Finds the next run that is worth reading among the places from `*first` to before `end`, and returns its length: 0 if
 * there is none. Small gaps are part of a run. */
uint64_t tsr_grid_next_run(const tsr_grid *grid, uint64_t *first, uint64_t end);

/* Takes `count` numbers from the `first` place on. They have the grid's type, or are doubles that were text. */
void tsr_grid_store(tsr_grid *grid, uint64_t first, size_t count, const char *from, tsr_type type, bool swap);

/* After the last store. */
tsr_status tsr_grid_check_stored(tsr_reader *reader, const tsr_grid *grid);

#endif
