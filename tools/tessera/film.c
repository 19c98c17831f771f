/* Opens a film's file, and names it in the library's errors. */
#include "tools/tessera/film.h"

#include "base/alloc.h"
#include "base/error.h"

#include <string.h>

static int descriptor_of(const film *reel)
{
    return fileno(reel->file.stream ? reel->file.stream : stdout);
}

static tsr_status with_name(const film *reel, tsr_status status, tsr_error *error)
{
    if (status)
        tsr_error_prefix(error, reel->file.stream ? reel->file.path : "standard output");
    return status;
}

tsr_status film_open(film *reel, const settings *asked, picture_size size, tsr_error *error)
{
    *reel = (film){.desc = {TSR_DESC(tsr_y4m_desc), .width = size.width, .height = size.height,
                            .frame_rate = {asked->frame_rate[0], asked->frame_rate[1]}}};
    TSR_TRY(tsr_y4m_frame_bytes(&reel->desc, &reel->frame_bytes, error));
    if (strcmp(asked->output, "-") != 0)
        TSR_TRY(draft_open(&reel->file, asked->output, error));
    const tsr_status status = with_name(reel, tsr_y4m_write_header(&reel->desc, descriptor_of(reel), error), error);
    return status ? film_close(reel, status, error) : TSR_OK;
}

tsr_status film_convert(const film *reel, const tsr_picture *picture, void **converted, tsr_error *error)
{
    *converted = tsr_alloc(reel->frame_bytes, 1, error);
    return *converted ? tsr_y4m_convert(&reel->desc, picture, *converted, reel->frame_bytes, error) : TSR_ERROR_MEMORY;
}

tsr_status film_append(const film *reel, const void *converted, tsr_error *error)
{
    const tsr_status status =
        tsr_y4m_write_frame(&reel->desc, descriptor_of(reel), converted, reel->frame_bytes, error);
    return with_name(reel, status, error);
}

tsr_status film_close(film *reel, tsr_status so_far, tsr_error *error)
{
    return reel->file.stream ? draft_close(&reel->file, so_far, error) : so_far;
}
