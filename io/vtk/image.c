/* Chooses an image's array, and reads it straight into the volume. Cells' values lie at their centres. */
#include "io/vtk/image.h"

#include "io/words.h"

#include <stdio.h>

tsr_status tsr_vtk_image_init(tsr_vtk_image *image, tsr_reader *reader)
{
    *image = (tsr_vtk_image){reader, .spacing = {1, 1, 1}, .direction = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    return tsr_volume_check_wanted(reader);
}

void tsr_vtk_image_offer(tsr_vtk_image *image, const tsr_vtk_array *array, const tsr_vtk_attribute *attribute)
{
    tsr_volume_load *load = image->reader->load;
    if (tsr_word_among(tsr_word_of(attribute->name), "vtkghosttype vtkghostlevels"))
        return;
    const size_t used = strlen(load->fields);
    snprintf(load->fields + used, sizeof load->fields - used, "%s%s", image->array_count++ ? ", " : "",
             attribute->name);
    const bool scalars = attribute->role == TSR_VTK_SCALARS || attribute->role == TSR_VTK_COLORS;
    const char *wanted = load->desc.field;
    const int merit =
        wanted && *wanted && strcmp(wanted, attribute->name) != 0 ? 0 : 1 + 2 * scalars + !attribute->on_cells;
    if (merit <= image->choice.merit)
        return;
    image->choice = (tsr_vtk_choice){merit, *array, *attribute};
    image->choice.attribute.name = NULL;
    snprintf(load->field, sizeof load->field, "%s", attribute->name);
}

/* In a legacy file's text, bytes are written as colours, from 0 to 1. */
static tsr_status plan_box(const tsr_vtk_image *image, const uint64_t dims[3], tsr_grid *grid)
{
    const tsr_vtk_choice *choice = &image->choice;
    const bool colors = choice->attribute.role == TSR_VTK_COLORS;
    *grid = (tsr_grid){.type = colors ? TSR_UINT8 : tsr_vtk_voxel_type(choice->array.type),
                       .text_factor = colors ? UINT8_MAX : 0};
    tsr_grid_add_axis(grid, TSR_AXIS_COMPONENT, choice->attribute.components);
    for (tsr_axis_role axis = TSR_AXIS_X; axis <= TSR_AXIS_Z; axis++)
        tsr_grid_add_axis(grid, axis, tsr_vtk_image_side(image, dims[axis]));
    return tsr_grid_plan(image->reader, grid);
}

tsr_status tsr_vtk_image_plan(tsr_vtk_image *image)
{
    tsr_reader *reader = image->reader;
    const tsr_volume_load *load = reader->load;
    if (!image->array_count)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "the volume has no array of numbers on its points or cells");
    if (!image->choice.merit)
        return tsr_fail(&reader->error, TSR_ERROR_ARGUMENT, "there is no field '%.64s': the volume has %s",
                        load->desc.field, load->fields);
    if (image->array_count > 1)
        tsr_geometry_warn(&reader->geometry, "took the field '%s'; another field can be chosen, of %s", load->field,
                          load->fields);
    tsr_grid *grid = &image->grid;
    TSR_TRY(plan_box(image, image->dims, grid));
    memcpy(grid->spacing, image->spacing, sizeof grid->spacing);
    memcpy(grid->origin, image->origin, sizeof grid->origin);
    for (size_t axis = 0; axis < 3; axis++) {
        const double index = (double)image->first[axis] + (grid->dims[axis] < image->dims[axis] ? 0.5 : 0);
        for (size_t row = 0; row < 3; row++) {
            grid->directions[axis][row] = image->direction[row][axis];
            grid->origin[row] += image->direction[row][axis] * image->spacing[axis] * index;
        }
    }
    return TSR_OK;
}

/* Passing over binary data checks its sizes, and reads none of it. */
static tsr_status check_room(tsr_reader *reader, tsr_vtk_array array, uint64_t count)
{
    if (array.encoding == TSR_VTK_TEXT && array.offset < array.end && count <= (array.end - array.offset + 1) / 2)
        return TSR_OK;
    return tsr_vtk_read_voxels(reader, &array, 0, count, NULL);
}

tsr_status tsr_vtk_image_read(tsr_vtk_image *image, tsr_reader *reader, tsr_vtk_array array, const uint64_t corner[3],
                              const uint64_t dims[3])
{
    tsr_grid box;
    TSR_TRY(plan_box(image, dims, &box));
    for (size_t axis = 0; axis < 3; axis++) {
        box.corner[axis] = corner[axis];
        if (corner[axis] > image->grid.dims[axis] || box.dims[axis] > image->grid.dims[axis] - corner[axis])
            return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "a piece lies outside the image's extent");
    }
    if (!image->grid.volume) {
        TSR_TRY(check_room(reader, array, box.count));
        TSR_TRY(tsr_grid_allocate(image->reader, &image->grid));
    }
    box.volume = image->grid.volume;
    if (!tsr_grid_narrow(&box))
        return TSR_OK;
    image->voxels_read += (double)(box.dims[0] * box.dims[1] * box.dims[2]);
    TSR_TRY(tsr_vtk_read_voxels(reader, &array, 0, box.count, &box));
    return tsr_grid_check_stored(reader, &box);
}
