/* The collective steps of loading shares. */
#ifndef TSR_IO_SHARES_SHARES_H
#define TSR_IO_SHARES_SHARES_H

#include "io/load.h"
#include "io/vtk/parts.h"
#include "ranks/ranks.h"

/* loading.c. Fills the loads' models, after a failure too. `status` is as for any collective call. */
tsr_status tsr_load_shares(tsr_ranks *ranks, tsr_status status, tsr_load *loads, size_t count, tsr_error *error);

/* dealing.c. Gives each rank an equal run of the triangles, lines and points of rank `from`'s geometry, with the
 * vertices that it uses. The others' geometries start empty. */
tsr_status tsr_deal_geometry(tsr_load *load, tsr_ranks *ranks, uint32_t from, tsr_error *error);

/* pieces.c. As tsr_vtk_parts_join, for a reader whose ranks each have some of the parts. Every rank gets all kinds of
 * arrays that any has. */
tsr_status tsr_join_pieces(tsr_vtk_parts *parts, tsr_reader *reader, tsr_status status);

#endif
