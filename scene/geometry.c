/* A reader's arrays. */
#include "scene/geometry.h"

void tsr_geometry_free(tsr_geometry *geometry)
{
    tsr_block_free(&geometry->positions);
    tsr_block_free(&geometry->indices);
    tsr_block_free(&geometry->normals);
    tsr_block_free(&geometry->colors);
    tsr_block_free(&geometry->triangle_colors);
    *geometry = (tsr_geometry){0};
}
