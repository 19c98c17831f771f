/* What the tests of the VTK readers ask of a geometry. */
#ifndef TSR_TESTS_VTK_CHECKS_H
#define TSR_TESTS_VTK_CHECKS_H

#include "tests/io/files.h"

#include <string.h>

#define LEGACY "# vtk DataFile Version 3.0\nA title\nASCII\nDATASET "

static inline const float *values_of(const tsr_geometry *geometry, const char *name, bool on_cells, uint32_t components)
{
    size_t i = 0;
    while (i < geometry->field_count && strcmp(geometry->fields[i].name, name) != 0)
        i++;
    assert_true(i < geometry->field_count);
    assert_int_equal(geometry->fields[i].on_cells, on_cells);
    assert_int_equal(geometry->fields[i].components, components);
    return geometry->fields[i].values.data;
}

/* By the divergence theorem, so it is right only for a closed surface that faces outward. */
static inline void assert_volume(const tsr_geometry *geometry, double volume)
{
    double sum = 0;
    for (size_t i = 0; i < geometry->triangle_count; i++)
        sum += tsr_dot(area_vector(geometry, i), tsr_add(position_at(geometry, 3 * i), (tsr_vec3){3, 5, 7})) / 3;
    if (!(fabs(sum - volume) <= 1e-9 * volume))
        fail_msg("the volume is %.12g, not %.12g", sum, volume);
}

#endif
