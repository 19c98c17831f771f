/* Meshes the demo's solid. Counting comes first and apart, so that a caller can try several grids. */
#ifndef TSR_IO_SURFACE_NETS_H
#define TSR_IO_SURFACE_NETS_H

#include "io/gyroid.h"
#include "io/reader.h"

typedef struct tsr_net_tally {
    uint64_t vertices, triangles;
} tsr_net_tally;

typedef struct tsr_net {
    tsr_reader *reader;
    const tsr_gyroid *field;
    uint64_t vertex_count, triangle_count;
    tsr_net_tally *before; /* what all earlier slices of cells hold */
    size_t slices_per_step;
    size_t first_slice, end_slice; /* that this rank is counting or building */
    tsr_net_tally first;           /* its first vertex and triangle */
    float starts[256][3];          /* a vertex's first place in its cell, by which of the cell's corners are inside */
} tsr_net;

/* The net must be freed even if this fails. If the reader's ranks divide it, this is collective. */
tsr_status tsr_net_count(tsr_net *net, tsr_reader *reader, const tsr_gyroid *field, tsr_status status);

/* Fills the reader's geometry with a closed surface whose triangles face outward, or with this rank's slab of
 * that. */
tsr_status tsr_net_build(tsr_net *net);
void tsr_net_free(tsr_net *net);

#endif
