/* Where a file's triangles are in no useful order, a rank's run of them is scattered over all of space. The ranks then
 * trade them, so that each has a compact region. These calls are collective among the reader's ranks, and take a status
 * as those of ranks/ranks.h do. */
#ifndef TSR_IO_SHARES_REGROUPING_H
#define TSR_IO_SHARES_REGROUPING_H

#include "io/reader.h"

/* An array with an element for each triangle. It is empty on all ranks or on none. */
typedef struct tsr_cargo {
    tsr_block *block;
    size_t element_bytes;
} tsr_cargo;

/* `routes` has one of the geometry's vertices for each of its triangles, of which every rank has some. Each is replaced
 * by the rank whose region that vertex lies in. The result is this rank's own, for the next call to pass on. */
tsr_status tsr_route_triangles(tsr_reader *reader, tsr_status status, uint32_t *routes);

/* Sends each triangle to its rank, with its colour, texture and fields and with the `extras`, and uses up `routes`.
 * Triangles keep their order, and get their ids: this rank's run began at `first_id`, among `total`. Vertices stay
 * where they are, unless there are no indices; indices count in the whole. A zero byte follows each new array. */
tsr_status tsr_trade_triangles(tsr_reader *reader, tsr_status status, uint32_t *routes, uint64_t first_id,
                               uint64_t total, const tsr_cargo *extras, size_t extra_count);

/* Does both for a geometry that has nothing but the positions and colours of unconnected triangles, if they are
 * scattered. */
tsr_status tsr_regroup_facets(tsr_reader *reader, tsr_status status, uint64_t first_id, uint64_t total);

#endif
