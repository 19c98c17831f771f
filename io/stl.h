/* STL (3D Systems, "StereoLithography Interface Specification", 1988): unconnected triangles, binary or as text. */
#ifndef TSR_IO_STL_H
#define TSR_IO_STL_H

#include "io/reader.h"

tsr_status tsr_stl_read_text(tsr_reader *reader);

#endif
