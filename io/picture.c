/* tsr_picture_write: checks the picture, and hands one plane to its encoder. */
#include "io/picture.h"

#include "base/desc.h"
#include "base/error.h"

static tsr_status check(const tsr_picture *picture, tsr_plane plane, tsr_error *error)
{
    static const char *const names[] = {"colour", "depth", "id"};
    const void *planes[] = {picture->color, picture->depth, picture->ids};
    if ((unsigned)plane > TSR_PLANE_IDS)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%d is not a plane", (int)plane);
    if (!planes[plane])
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the picture has no %s plane", names[plane]);
    if (!picture->width || !picture->height)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the picture is empty: %ux%u", picture->width, picture->height);
    if (picture->width > TSR_MAX_PICTURE_SIDE || picture->height > TSR_MAX_PICTURE_SIDE)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%ux%u is past the limit of %d pixels a side", picture->width,
                        picture->height, TSR_MAX_PICTURE_SIDE);
    return TSR_OK;
}

static tsr_status write_plane(const tsr_picture *callers, tsr_plane plane, const char *path, tsr_error *error)
{
    tsr_picture picture;
    TSR_TRY(TSR_DESC_READ(tsr_picture, &picture, callers, error));
    TSR_TRY(check(&picture, plane, error));
    tsr_output output;
    tsr_status status = tsr_output_open(&output, path, error);
    if (!status)
        status = plane == TSR_PLANE_COLOR ? tsr_png_write(&output, &picture, error)
                                          : tsr_npy_write(&output, &picture, plane, error);
    return tsr_output_close(&output, status, error);
}

tsr_status tsr_picture_write(const tsr_picture *picture, tsr_plane plane, const char *path, tsr_error *error)
{
    if (!path || !*path)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: the path is %s", __func__, path ? "empty" : "NULL");
    const tsr_status status = write_plane(picture, plane, path, error);
    if (status)
        tsr_error_prefix(error, path);
    return status;
}
