/* VTK's two families of formats. */
#ifndef TSR_IO_VTK_VTK_H
#define TSR_IO_VTK_VTK_H

#include "io/formats.h"

extern const tsr_format tsr_vtk_legacy_format, tsr_vtk_xml_format;

#endif
