/* A packet between packing and merging: how it is coded, and how it is checked.
 *
 * A coded packet keeps its header and masks as they are, so those are checked before anything is decoded. Each plane
 * follows as a size of four bytes and its code, or as its own words if the size is theirs. */
#ifndef TSR_COMPOSITE_EXCHANGE_PACKET_H
#define TSR_COMPOSITE_EXCHANGE_PACKET_H

#include "composite/codecs/codec.h"
#include "composite/exchange/sparse.h"

/* What the receiver knows of a packet beforehand. */
typedef struct tsr_expected {
    tsr_cargo cargo;
    uint32_t label;
    tsr_runs runs;
} tsr_expected;

/* `coded` has as much room as `raw` has bytes. Returns its size, or 0 if it would be no smaller. */
size_t tsr_packet_encode(tsr_cargo cargo, const tsr_packet *raw, tsr_codec codec, tsr_packet *coded);

/* Returns the packet in its raw form: itself, or else `spare`, which has room for all pixels of the runs. NULL unless
 * these bytes are a whole packet as expected, with no pixel outside its runs. */
const tsr_packet *tsr_packet_open(const tsr_sparse *sparse, tsr_expected expected, const tsr_packet *packet,
                                  size_t bytes, tsr_packet *spare);

#endif
