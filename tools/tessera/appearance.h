/* How the parts look, and the colour bar that explains it: one choice for all files and steps. */
#ifndef TSR_TOOLS_APPEARANCE_H
#define TSR_TOOLS_APPEARANCE_H

#include "tools/tessera/medium.h"

/* Starts as zeros, and must not move. The functions below are called in their order. */
typedef struct appearance {
    tsr_look look;
    tsr_color own_colors[TSR_LEGEND_COLORS];
    medium volume;

    /* What the survey has seen. */
    uint64_t most[3]; /* in one step, by tsr_primitive */
    bool has_field, has_field_on_cells, has_plain_part, has_normals;
    tsr_legend legend;

    tsr_color_bar_desc bar;
    char title[512];
    uint32_t bar_columns; /* 0: there is no bar */
    const char *filters;  /* for a figure that names none */
} appearance;

/* Does all that needs no mesh, so that a mistake is found before a large file is read. */
tsr_status appearance_prepare(appearance *style, const settings *asked, tsr_error *error);

/* Begins again with another field or colour map, and reads no file. The survey comes next. */
void appearance_choose(appearance *style, const settings *asked);

/* Takes in one step. */
tsr_status appearance_survey(appearance *style, const settings *asked, const part_list *parts, tsr_error *error);

/* Chooses what the user left out, and refuses what nothing would show. An unknown field lists those of `parts`. */
tsr_status appearance_settle(appearance *style, const settings *asked, const part_list *parts, tsr_error *error);

/* Says which options will find a picture's depth and ids empty. */
void appearance_warn_of_no_depth(const appearance *style, const settings *asked);

/* Adds what only `render` has: the colour bar, and eye-dome lighting for bare points. */
tsr_status appearance_make_figure(appearance *style, const settings *asked, tsr_error *error);

/* A part that lacks the field keeps its own colours, or takes --color. */
tsr_status appearance_place(const appearance *style, const settings *asked, const part *placed, tsr_scene *scene,
                            tsr_error *error);

void appearance_destroy(appearance *style);

#endif
