/* The filter `ambient-occlusion`, in screen space. Samples come in opposite pairs (as in Loos and Sloan, "Volumetric
 * obscurance", 2010), which measure how hollow the surface is between them. So it needs no normals, and a plane stays
 * as it is at any tilt. Nothing is random, so there is no noise to blur. */
#include "raster/filters/relief.h"

#define GOLDEN_DEGREES 68.75388202501892 /* of a half turn, since a pair covers the other half */
#define RADIUS_SHARE 0.07                /* of the picture's height */
#define DEEPEST 10.0F /* in radii: what is far in front is another thing, and fades out so as to cast no halo */
#define BIAS 0.03F    /* the facets of a smooth surface are no hollows */
#define STRENGTH 2.2F
#define LEAST_LIGHT 0.15F
#define OPEN_PAIRS 0.3F /* are counted in, so that a few pairs alone decide little */

enum { PAIRS = 48 };

typedef struct spiral {
    int32_t right[PAIRS], down[PAIRS];
    float radius;
} spiral;

static void shade(const void *pattern, const tsr_relief_span *span, float *light)
{
    const spiral *self = pattern;
    const float per_deepest = 1 / (DEEPEST * self->radius);
    float hollows[TSR_SPAN_PIXELS] = {0}, weights[TSR_SPAN_PIXELS] = {0}, one[TSR_SPAN_PIXELS], other[TSR_SPAN_PIXELS];
    for (int pair = 0; pair < PAIRS; pair++) {
        const int32_t right = self->right[pair], down = self->down[pair];
        const float distance = sqrtf((float)(right * right + down * down));
        const float outward = (float)pair / PAIRS, share = 1 - outward * outward; /* a shadow's rim has no steps */
        /* A pair that leaves the picture has no weight, like one that meets something far in front. */
        tsr_relief_heights(span, right, down, TSR_FARTHEST_HEIGHT, one);
        tsr_relief_heights(span, -right, -down, TSR_FARTHEST_HEIGHT, other);
        for (int32_t i = 0; i < span->count; i++) {
            const float a = one[i], b = other[i], hollow = (a + b) / (distance + fabsf(a) + fabsf(b));
            const float nearness = tsr_positive_part(1 - tsr_positive_part(TSR_MAX(a, b)) * per_deepest);
            const float weight = share * (nearness * nearness) * (nearness * nearness);
            hollows[i] += weight * tsr_positive_part(hollow - BIAS);
            weights[i] += weight;
        }
    }
    for (int32_t i = 0; i < span->count; i++) {
        const float dark = STRENGTH * hollows[i] / (weights[i] + OPEN_PAIRS);
        light[i] = LEAST_LIGHT + (1 - LEAST_LIGHT) / (1 + dark + 2 * dark * dark);
    }
}

static tsr_status pass(void *context, const tsr_task_info *task, const tsr_picture *picture,
                       const tsr_layer_info *result, tsr_error *error)
{
    (void)context, (void)error;
    const double radius = TSR_CLAMP(RADIUS_SHARE * task->picture_height, 2, TSR_RELIEF_REACH);
    spiral self = {.radius = (float)radius};
    /* Even steps outward put more samples near the centre, where they matter more. */
    for (int pair = 0; pair < PAIRS; pair++) {
        const double distance = 1 + (radius - 1) * (pair + 1) / PAIRS;
        double sine, cosine;
        tsr_sin_cos(pair * GOLDEN_DEGREES, &sine, &cosine);
        self.right[pair] = (int32_t)lround(distance * cosine), self.down[pair] = (int32_t)lround(distance * sine);
    }
    tsr_relief_shade(task, picture, result, shade, &self);
    return TSR_OK;
}

const tsr_filter_desc tsr_ambient_occlusion_filter = {TSR_DESC(tsr_filter_desc), .name = "ambient-occlusion",
                                                      .pass = pass, .needs_depth = true};
