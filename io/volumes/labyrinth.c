/* demo:volume:N: one of a gyroid's two labyrinths, densest along its channels, and fading towards the unit sphere. */
#include "io/volumes/grid.h"
#include "io/volumes/volumes.h"

static const double periods = 3, gyroid_peak = 1.5;

typedef struct wave {
    float sine, cosine, square; /* at one index along any axis */
} wave;

typedef struct labyrinth {
    tsr_volume *volume;
    const wave *waves;
} labyrinth;

static tsr_status fill_slice(void *context, size_t slice, tsr_workspace *workspace)
{
    const labyrinth *self = context;
    const uint32_t *first = self->volume->first, *dims = self->volume->dims;
    TSR_TRY(tsr_workspace_reserve(workspace, dims[0]));
    uint8_t *voxels = workspace->buffer.data;
    const wave z = self->waves[first[2] + slice], *columns = self->waves + first[0];
    const size_t width = dims[0];
    for (size_t row = 0; row < dims[1]; row++) {
        const wave y = self->waves[first[1] + row];
        for (size_t column = 0; column < width; column++) {
            const wave x = columns[column];
            const float gyroid = (x.sine * y.cosine + y.sine * z.cosine + z.sine * x.cosine) / (float)gyroid_peak;
            const float square = x.square + y.square + z.square, fade = 1 - square * square;
            voxels[column] = (uint8_t)(UINT8_MAX * TSR_MAX(gyroid, 0) * TSR_MAX(fade, 0) + 0.5F);
        }
        tsr_volume_put(self->volume, (slice * dims[1] + row) * width, width, (tsr_array){voxels, TSR_UINT8, 1});
    }
    return TSR_OK;
}

tsr_status tsr_labyrinth_generate(tsr_reader *reader, uint64_t side)
{
    const double spacing = 2 / (double)(side - 1);
    tsr_grid grid = {TSR_GRID_DEFAULTS, .type = TSR_UINT8, .origin = {-1, -1, -1}};
    for (tsr_axis_role axis = TSR_AXIS_X; axis <= TSR_AXIS_Z; axis++)
        tsr_grid_add_axis(&grid, axis, side), grid.spacing[axis] = spacing;
    TSR_TRY(tsr_volume_check_wanted(reader));
    TSR_TRY(tsr_grid_plan(reader, &grid));
    TSR_TRY(tsr_grid_allocate(reader, &grid));
    tsr_block waves;
    TSR_TRY(tsr_reader_alloc(reader, &waves, side, sizeof(wave)));
    for (size_t index = 0; index < side; index++) {
        const double place = (double)index * spacing - 1;
        double sine, cosine;
        tsr_sin_cos(180 * periods * place, &sine, &cosine);
        ((wave *)waves.data)[index] = (wave){(float)sine, (float)cosine, (float)(place * place)};
    }
    tsr_progress_aim(reader->progress, 1);
    const tsr_status status =
        tsr_reader_run(reader, grid.volume->dims[2], fill_slice, &(labyrinth){grid.volume, waves.data});
    tsr_block_free(&waves);
    return status;
}
