/* A film as Y4M, on stdout or in a file. */
#ifndef TSR_TOOLS_FILM_H
#define TSR_TOOLS_FILM_H

#include "tools/tessera/settings.h"
#include "tools/tessera/text_file.h"

typedef struct film {
    tsr_y4m_desc desc;
    size_t frame_bytes;
    draft file; /* without a stream: stdout */
} film;

/* After a failure there is nothing to close. */
tsr_status film_open(film *reel, const settings *asked, picture_size size, tsr_error *error);

/* The caller frees `converted`, after a failure too. Any thread. */
tsr_status film_convert(const film *reel, const tsr_picture *picture, void **converted, tsr_error *error);

/* One thread at a time. */
tsr_status film_append(const film *reel, const void *converted, tsr_error *error);

/* As draft_close. */
tsr_status film_close(film *reel, tsr_status so_far, tsr_error *error);

#endif
