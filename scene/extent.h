/* How far a scene reaches in one direction. */
#ifndef TSR_SCENE_EXTENT_H
#define TSR_SCENE_EXTENT_H

#include "scene/scene.h"

/* The greatest direction . (vertex - from) over all vertices and the volume's corners, or `at_least` if that is
 * greater. The result does not depend on the shape of the trees, which only spare most of the work. */
double tsr_scene_extent(const tsr_scene_version *version, tsr_vec3 from, tsr_vec3 direction, double at_least);

typedef struct tsr_outpost {
    double extent; /* -INFINITY if there is no vertex */
    tsr_vec3 at;
} tsr_outpost;

/* The vertex that has that extent, or `from` if there is none. Of several, it is the greatest by x, y and z. */
tsr_outpost tsr_scene_outermost(const tsr_scene_version *version, tsr_vec3 from, tsr_vec3 direction);

/* Keeps the outermost of each pair, by the same rule. A tsr_combiner. */
void tsr_combine_outposts(void *into, const void *from, size_t bytes);

/* Those of a scene that is committed or holds shares; else NULL. */
tsr_ranks *tsr_scene_ranks(const tsr_scene_version *version);

/* The distance to the farthest corner of the scene's bounds; 0 if it has none. */
double tsr_scene_reach(const tsr_scene_version *version, tsr_vec3 from);

#endif
