/* Finds the chosen voxels among a file's numbers, and puts them into the volume. */
#include "io/volumes/grid.h"

#include "io/bytes.h"
#include "scene/source.h"

#include <inttypes.h>

#define MOST_NUMBERS (UINT64_C(1) << 56) /* so that no count of bytes or of letters overflows */

enum { BATCH = 1024, SMALL_GAP_BYTES = 4096 /* cheaper to read than to skip */ };

tsr_status tsr_volume_check_wanted(tsr_reader *reader)
{
    if (!reader->load)
        return tsr_fail(&reader->error, TSR_ERROR_UNSUPPORTED,
                        "this is a volume, not a mesh; load it with tsr_model_load and tsr_model_get_volume");
    if (reader->load->volume)
        return tsr_fail(&reader->error, TSR_ERROR_UNSUPPORTED, "this is a second volume, and a model has only one");
    if (reader->division.is_for_some)
        return tsr_fail(&reader->error, TSR_ERROR_UNSUPPORTED,
                        "ranks cannot share a volume that is one of several blocks; load its own file");
    return tsr_reader_defer(reader);
}

static tsr_status check_axis(tsr_reader *reader, tsr_grid_axis axis, uint64_t count_so_far)
{
    if (!axis.size)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "one of the volume's sizes is 0");
    if (axis.role <= TSR_AXIS_Z && axis.size > TSR_MAX_VOLUME_SIDE)
        return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "the size along %c, %" PRIu64 ", is past the limit of %d",
                        "xyz"[axis.role], axis.size, TSR_MAX_VOLUME_SIDE);
    if (axis.size > MOST_NUMBERS / count_so_far)
        return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "the volume's sizes overflow when they are multiplied");
    return TSR_OK;
}

/* `index` counts from 0. Users count components from 1. */
static tsr_status choose(tsr_reader *reader, tsr_grid *grid, tsr_axis_role role, uint32_t index, uint32_t *choices)
{
    const char *thing = role == TSR_AXIS_TIME ? "time step" : "component";
    const uint32_t base = role == TSR_AXIS_COMPONENT;
    uint64_t count = 1, stride = 1;
    for (const tsr_grid_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; stride *= axis++->size) {
        if (axis->role != role)
            continue;
        grid->begin += index / count % axis->size * stride;
        count *= axis->size;
    }
    *choices = (uint32_t)TSR_MIN(count, UINT32_MAX);
    if (index >= count)
        return tsr_fail(&reader->error, TSR_ERROR_ARGUMENT, "there is no %s %u: the volume has %u, counted from %u",
                        thing, index + base, *choices, base);
    if (count > 1)
        tsr_geometry_warn(&reader->geometry, "took %s %u; another %s, from %u to %u, can be chosen", thing,
                          index + base, thing, base, *choices - 1 + base);
    return TSR_OK;
}

static void find_end(tsr_grid *grid)
{
    grid->end = grid->begin + 1;
    for (size_t axis = 0; axis < 3; axis++)
        grid->end += (grid->dims[axis] - 1) * grid->strides[axis];
}

tsr_status tsr_grid_plan(tsr_reader *reader, tsr_grid *grid)
{
    tsr_volume_load *load = reader->load;
    if (load->desc.field && *load->desc.field && !*load->fields)
        return tsr_fail(&reader->error, TSR_ERROR_ARGUMENT, "there is no field '%.64s': the volume has no named arrays",
                        load->desc.field);
    grid->count = 1, grid->begin = 0;
    for (size_t axis = 0; axis < 3; axis++)
        grid->dims[axis] = 1, grid->strides[axis] = MOST_NUMBERS;
    for (const tsr_grid_axis *axis = grid->axes; axis < grid->axes + grid->axis_count; axis++) {
        TSR_TRY(check_axis(reader, *axis, grid->count));
        if (axis->role <= TSR_AXIS_Z)
            grid->dims[axis->role] = axis->size, grid->strides[axis->role] = grid->count;
        grid->count *= axis->size;
    }
    TSR_TRY(choose(reader, grid, TSR_AXIS_COMPONENT, TSR_MAX(load->desc.component, 1) - 1, &load->component_count));
    TSR_TRY(choose(reader, grid, TSR_AXIS_TIME, load->desc.time_step, &load->time_step_count));
    find_end(grid);
    return TSR_OK;
}

tsr_status tsr_grid_allocate(tsr_reader *reader, tsr_grid *grid)
{
    tsr_volume_desc desc = {.values.type = grid->type,
                            .directions = (const double *)grid->directions,
                            .scale = grid->scale,
                            .offset = grid->offset,
                            .ranks = reader->load->desc.ranks};
    for (size_t axis = 0; axis < 3; axis++) {
        if (grid->spacing[axis] == 0 && grid->dims[axis] > 1)
            return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "the volume's spacing along %c is 0", "xyz"[axis]);
        desc.dims[axis] = (uint32_t)grid->dims[axis];
        desc.spacing[axis] = grid->spacing[axis] != 0 ? grid->spacing[axis] : 1;
        desc.origin[axis] = grid->origin[axis];
    }
    const tsr_status status = tsr_volume_begin(reader->team, &desc, &reader->load->volume, &reader->error);
    grid->volume = reader->load->volume;
    return status == TSR_ERROR_ARGUMENT ? (reader->error.status = TSR_ERROR_FORMAT) : status;
}

bool tsr_grid_narrow(tsr_grid *grid)
{
    const tsr_volume *volume = grid->volume;
    for (size_t axis = 0; axis < 3; axis++) {
        const uint64_t low = TSR_MAX(grid->corner[axis], volume->first[axis]);
        const uint64_t high = TSR_MIN(grid->corner[axis] + grid->dims[axis], volume->first[axis] + volume->dims[axis]);
        if (low >= high)
            return false;
        grid->begin += (low - grid->corner[axis]) * grid->strides[axis];
        grid->corner[axis] = low, grid->dims[axis] = high - low;
    }
    find_end(grid);
    return true;
}

/* Runs are rows, slices or the whole, whichever are the shortest with large gaps between them. */
uint64_t tsr_grid_next_run(const tsr_grid *grid, uint64_t *first, uint64_t end)
{
    const uint64_t *dims = grid->dims, *strides = grid->strides;
    const uint64_t gap = SMALL_GAP_BYTES / TSR_MAX(tsr_type_bytes(grid->type), 1);
    size_t axes[3] = {0, 1, 2}; /* the fastest first */
    for (size_t turn = 0; turn < 3; turn++) {
        size_t *pair = axes + turn % 2, slower = pair[0];
        if (strides[slower] > strides[pair[1]])
            pair[0] = pair[1], pair[1] = slower;
    }
    uint64_t spans[4] = {1}, start = grid->begin;
    for (size_t level = 0; level < 3; level++)
        spans[level + 1] = spans[level] + (dims[axes[level]] - 1) * strides[axes[level]];
    size_t joined = 1;
    while (joined < 3 && (dims[axes[joined]] == 1 || strides[axes[joined]] < spans[joined] + gap))
        joined++;
    if (*first >= grid->end)
        return 0;
    for (size_t level = 3; level-- > joined;)
        if (*first >= start + spans[level])
            start += ((*first - start - spans[level]) / strides[axes[level]] + 1) * strides[axes[level]];
    *first = TSR_MAX(*first, start), end = TSR_MIN(end, start + spans[joined]);
    return *first < end ? end - *first : 0;
}

typedef union batch {
    uint8_t of8[BATCH];
    uint16_t of16[BATCH];
    uint32_t of32[BATCH];
    uint64_t of64[BATCH];
} batch;

static void swap_bytes(tsr_array from, size_t count, batch *to)
{
    const size_t bytes = tsr_type_bytes(from.type);
    for (size_t i = 0; bytes == 2 && i < count; i++)
        to->of16[i] = tsr_load16(tsr_element(&from, i), true);
    for (size_t i = 0; bytes == 4 && i < count; i++)
        to->of32[i] = tsr_load32(tsr_element(&from, i), true);
    for (size_t i = 0; bytes == 8 && i < count; i++)
        to->of64[i] = tsr_load64(tsr_element(&from, i), true);
}

/* From doubles to the grid's integers of one or two bytes. */
static void narrow(tsr_grid *grid, tsr_array from, size_t count, batch *to)
{
    const size_t bytes = tsr_type_bytes(grid->type);
    const double span = bytes == 1 ? 256 : 65536;
    const double low = grid->type == TSR_INT8 || grid->type == TSR_INT16 ? -span / 2 : 0;
    for (size_t i = 0; i < count; i++) {
        double value = tsr_load_double(tsr_element(&from, i), false);
        value = grid->text_factor != 0 ? rint(value * grid->text_factor) : value;
        const int32_t whole = value >= low && value < low + span ? (int32_t)value : 0;
        if (whole != value)
            tsr_flag_raise(&grid->misfit);
        if (bytes == 1)
            to->of8[i] = (uint8_t)whole;
        else
            to->of16[i] = (uint16_t)whole;
    }
}

static void put_run(tsr_grid *grid, uint64_t voxel, size_t count, tsr_array from, bool swap)
{
    const size_t bytes = tsr_type_bytes(grid->type);
    const bool narrows = from.type != grid->type && bytes <= 2;
    if (!narrows && (!swap || bytes == 1)) {
        tsr_volume_put(grid->volume, voxel, count, from);
        return;
    }
    for (size_t done = 0; done < count; done += BATCH) {
        const size_t now = TSR_MIN(count - done, BATCH);
        const tsr_array part = {tsr_element(&from, done), from.type, from.stride_bytes};
        batch converted;
        if (narrows)
            narrow(grid, part, now, &converted);
        else
            swap_bytes(part, now, &converted);
        tsr_volume_put(grid->volume, voxel + done, now, (tsr_array){&converted, grid->type, bytes});
    }
}

/* How many of an axis's indices, the first of which is at `start`, lie before a place. */
static uint64_t indices_before(const tsr_grid *grid, size_t axis, uint64_t start, uint64_t place)
{
    const uint64_t count = place > start ? tsr_divide_up(place - start, grid->strides[axis]) : 0;
    return TSR_MIN(count, grid->dims[axis]);
}

void tsr_grid_store(tsr_grid *grid, uint64_t first, size_t count, const char *from, tsr_type type, bool swap)
{
    const uint64_t *strides = grid->strides, *corner = grid->corner, end = first + count;
    const uint64_t row_span = (grid->dims[0] - 1) * strides[0];
    const uint64_t slice_span = row_span + (grid->dims[1] - 1) * strides[1];
    const size_t bytes = tsr_type_bytes(type);
    const uint64_t z_end = indices_before(grid, 2, grid->begin, end);
    for (uint64_t z = indices_before(grid, 2, grid->begin + slice_span, first); z < z_end; z++) {
        const uint64_t slice = grid->begin + z * strides[2], y_end = indices_before(grid, 1, slice, end);
        for (uint64_t y = indices_before(grid, 1, slice + row_span, first); y < y_end; y++) {
            const uint64_t row = slice + y * strides[1];
            const uint64_t x = indices_before(grid, 0, row, first), x_end = indices_before(grid, 0, row, end);
            if (x < x_end)
                put_run(grid, tsr_volume_index(grid->volume, corner[0] + x, corner[1] + y, corner[2] + z), x_end - x,
                        (tsr_array){from + (row + x * strides[0] - first) * bytes, type, strides[0] * bytes}, swap);
        }
    }
}

tsr_status tsr_grid_check_stored(tsr_reader *reader, const tsr_grid *grid)
{
    if (!atomic_load(&grid->misfit))
        return TSR_OK;
    return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "a value does not fit the volume's type, of %zu-bit integers",
                    8 * tsr_type_bytes(grid->type));
}
