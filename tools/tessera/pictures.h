/* A frame's pictures: one, or one for each segment and eye, and perhaps a monitor. All are saved from here. */
#ifndef TSR_TOOLS_PICTURES_H
#define TSR_TOOLS_PICTURES_H

#include "tools/tessera/settings.h"

typedef struct stage stage;

typedef struct listed_picture {
    uint32_t segment;
    tsr_eye eye;
    picture_size size;
    char suffix[96]; /* for the names of its files, such as "-front-left"; unlike the others */
} listed_picture;

typedef struct picture_list {
    listed_picture *items;
    size_t count;
    size_t pixels; /* that are drawn for them all */
} picture_list;

/* Fills the stage's `pictures`, and checks that the outputs suit them and this many frames. */
tsr_status list_pictures(stage *set, size_t frame_count, tsr_error *error);

typedef tsr_status picture_taker(void *context, const tsr_picture *picture, size_t number, tsr_error *error);

/* Waits for the frame, and writes each listed picture that is this rank's to save, with its colour bar. `also` gets
 * them too, unless it is NULL. Any thread. */
tsr_status save_frame(const stage *set, tsr_frame *frame, size_t number, picture_taker *also, void *context,
                      tsr_error *error);

#endif
