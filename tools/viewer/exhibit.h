/* From what the user chooses to a scene. Files are read again only for another step, or a volume's other array. */
#ifndef TSR_TOOLS_VIEWER_EXHIBIT_H
#define TSR_TOOLS_VIEWER_EXHIBIT_H

#include "tools/tessera/stage.h"
#include "tools/viewer/fields.h"

enum { MOST_COLORMAPS = 32 };

typedef struct exhibit_wish {
    size_t field, colormap, step;
    bool edges;
    picture_size size; /* that points, lines and edges are to suit */
} exhibit_wish;

/* It points into nothing that changes, and so may pass to another thread. Its holder destroys the scene. */
typedef struct exhibit {
    exhibit_wish wish;
    tsr_scene *scene;
    double radius;
    bool has_triangles, has_strokes, has_volume, uses_colormap, has_bar;
    tsr_color_bar_desc bar; /* see exhibit_bar */
    tsr_legend legend;
    char title[512];
} exhibit;

/* Starts as zeros, and must not move. */
typedef struct curator {
    /* These never change once it is open. */
    const settings *asked;
    field_menu fields;
    const char *colormaps[MOST_COLORMAPS];
    size_t colormap_count, step_count;
    const tsr_series *series; /* NULL unless its steps are those that are counted */
    bool has_volume;
    size_t volume_file;

    settings current;
    stage set; /* of which the parts, the steps and the style change */
    exhibit_wish made;
    tsr_legend seen; /* over the steps that the field has been shown in */
    bool has_step;   /* the parts are those of `made` */
} curator;

/* Starts the runtime, and reads the one step that the settings ask for. */
tsr_status curator_open(curator *self, const settings *asked, exhibit *first, tsr_error *error);

/* One thread at a time. After a failure, any wish may follow. */
tsr_status curator_make(curator *self, const exhibit_wish *wish, exhibit *made, tsr_error *error);

void curator_close(curator *self);

bool is_same_wish(const exhibit_wish *a, const exhibit_wish *b);

/* It points into the exhibit. */
tsr_color_bar_desc exhibit_bar(const exhibit *shown, picture_size size);

#endif
