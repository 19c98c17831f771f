/* NumPy's .npy, version 1.0: a magic string, a Python literal that describes the array, and its bytes. */
#include "io/picture.h"

#include "base/error.h"
#include "io/bytes.h"

#include <stdio.h>

enum { HEADER_BYTES = 128, PREFIX_BYTES = 10 }; /* the data starts at a multiple of 64 */

tsr_status tsr_npy_write(tsr_output *output, const tsr_picture *picture, tsr_plane plane, tsr_error *error)
{
    const bool depth = plane == TSR_PLANE_DEPTH;
    char header[HEADER_BYTES] = {'\x93', 'N', 'U', 'M', 'P', 'Y', 1, 0, HEADER_BYTES - PREFIX_BYTES, 0};
    const int length = snprintf(header + PREFIX_BYTES, HEADER_BYTES - PREFIX_BYTES,
                                "{'descr': '%c%c4', 'fortran_order': False, 'shape': (%u, %u), }",
                                TSR_BIG_ENDIAN_HOST ? '>' : '<', depth ? 'f' : 'u', picture->height, picture->width);
    memset(header + PREFIX_BYTES + length, ' ', (size_t)(HEADER_BYTES - PREFIX_BYTES - length));
    header[HEADER_BYTES - 1] = '\n';
    TSR_TRY(tsr_output_write(output, header, sizeof header, error));
    const void *values = depth ? (const void *)picture->depth : picture->ids;
    return tsr_output_write(output, values, (size_t)picture->width * picture->height * sizeof(uint32_t), error);
}
