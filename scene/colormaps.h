/* The table of colour maps. */
#ifndef TSR_SCENE_COLORMAPS_H
#define TSR_SCENE_COLORMAPS_H

#include <tessera/look.h>

/* Samples the look's colour map, named or its own. */
tsr_status tsr_colormap_fill(const tsr_look *look, tsr_color colors[TSR_LEGEND_COLORS], tsr_error *error);

#endif
