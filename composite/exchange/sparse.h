/* A layer that knows which of its pixels are active, and the packets in which those travel between ranks.
 *
 * Each row is cut into runs of 64 pixels, which are numbered on through the rows. A run has a mask for each sample.
 * Pixels whose bit is clear mean nothing, whatever the planes hold, so they are neither cleared, read nor sent. */
#ifndef TSR_COMPOSITE_EXCHANGE_SPARSE_H
#define TSR_COMPOSITE_EXCHANGE_SPARSE_H

#include "composite/resolve.h"

enum {
    TSR_RUN_PIXELS = 64,
    TSR_PACKET_MASKS = 512, /* at most; so a packet stays in a core's cache from packing to sending */
    TSR_PACKET_SLACK = 64,  /* bytes past its end that kernels may touch */
};

typedef struct tsr_sparse {
    tsr_layer layer;
    uint64_t *masks; /* a run's samples lie together */
    uint32_t row_runs;
    uint32_t background;
    bool streams; /* finished pixels are not read again soon, and may go past the caches */
} tsr_sparse;

typedef struct tsr_runs {
    uint32_t first, count;
} tsr_runs;

/* How arriving pixels meet the receiver's. */
typedef enum tsr_rule {
    TSR_RULE_DEPTH,    /* the larger key wins, then the lower id, or without ids the earlier participant */
    TSR_RULE_COVER,    /* the later participant wins */
    TSR_RULE_BLEND,    /* the later's wide colours lie over the earlier's; keys and ids are tested */
    TSR_RULE_FINISHED, /* resolved pixels of sample 0 take their place, and the rest is background */
} tsr_rule;

/* What a packet has of each active pixel. Wide colours travel as four times 16 bits. */
typedef struct tsr_cargo {
    tsr_rule rule;
    uint32_t samples;
    bool has_key, has_id;
} tsr_cargo;

static inline uint32_t tsr_cargo_planes(tsr_cargo cargo)
{
    return 1U + (cargo.rule == TSR_RULE_BLEND) + cargo.has_key + cargo.has_id;
}

/* It is followed by the masks that are not zero, and then by each plane's words. */
typedef struct tsr_packet {
    uint32_t label; /* of the frame and the cargo */
    tsr_runs runs;
    uint16_t pixel_count;
    uint16_t codec;                         /* a tsr_codec; kernels see only raw packets */
    uint64_t filled[TSR_PACKET_MASKS / 64]; /* which masks follow */
} tsr_packet;

static inline uint32_t tsr_packet_mask_count(const tsr_packet *packet)
{
    uint32_t count = 0;
    for (size_t i = 0; i < TSR_COUNT(packet->filled); i++)
        count += (uint32_t)__builtin_popcountll(packet->filled[i]);
    return count;
}

static inline size_t tsr_packet_bytes(tsr_cargo cargo, size_t mask_count, size_t pixel_count)
{
    return sizeof(tsr_packet) + mask_count * sizeof(uint64_t) +
           pixel_count * tsr_cargo_planes(cargo) * sizeof(uint32_t);
}

static inline uint32_t tsr_row_runs(int32_t width)
{
    return (uint32_t)tsr_divide_up((size_t)width, TSR_RUN_PIXELS);
}

static inline tsr_rect tsr_run_rect(const tsr_sparse *sparse, uint32_t run)
{
    const tsr_rect all = sparse->layer.rect;
    const int32_t left = all.left + (int32_t)(run % sparse->row_runs) * TSR_RUN_PIXELS;
    const int32_t top = all.top + (int32_t)(run / sparse->row_runs);
    return (tsr_rect){left, top, TSR_MIN(left + TSR_RUN_PIXELS, all.right), top + 1};
}

static inline uint32_t tsr_run_count(const tsr_sparse *sparse)
{
    return sparse->row_runs * (uint32_t)tsr_rect_height(sparse->layer.rect);
}

static inline tsr_runs tsr_runs_in_first_row(const tsr_sparse *sparse, tsr_runs runs)
{
    return (tsr_runs){runs.first, TSR_MIN(runs.count, sparse->row_runs - runs.first % sparse->row_runs)};
}

/* Of some runs in one row. */
static inline tsr_rect tsr_runs_rect(const tsr_sparse *sparse, tsr_runs runs)
{
    return tsr_rect_join(tsr_run_rect(sparse, runs.first), tsr_run_rect(sparse, runs.first + runs.count - 1));
}

static inline uint64_t *tsr_run_masks(const tsr_sparse *sparse, uint32_t run)
{
    return sparse->masks + (size_t)run * sparse->layer.samples;
}

/* Makes the masks from what the planes hold. */
typedef void tsr_survey_kernel(const tsr_sparse *sparse, tsr_cargo cargo, tsr_runs runs);

/* Fills inactive runs of one sample, no more than a packet has, from an application's layer. A key is -depth. */
typedef void tsr_import_kernel(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id,
                               tsr_runs runs);

/* Moves the packet's runs into it: they are then inactive. Returns its size. */
typedef size_t tsr_pack_kernel(const tsr_sparse *sparse, tsr_cargo cargo, tsr_packet *packet);

/* The same as to import and then to pack, but it leaves the sparse layer alone. */
typedef size_t tsr_pack_foreign_kernel(const tsr_sparse *sparse, const tsr_foreign_layer *from, uint32_t usual_id,
                                       tsr_cargo cargo, tsr_packet *packet);

/* Copies a packet to where it is sent from, past the caches. A line there that another core has read is several times
 * as slow to write in the usual way. Both are aligned to a line. */
typedef void tsr_dispatch_kernel(tsr_packet *to, const tsr_packet *from, size_t bytes);

/* The packet has been checked. `under` says that its sender is the earlier participant. */
typedef void tsr_unpack_kernel(const tsr_sparse *sparse, tsr_cargo cargo, const tsr_packet *packet, bool under);

/* To import and then to unpack, where only the colours will be needed: the packet has colours and keys alone, and the
 * application's layer has all of its runs. With `stays`, their other pixels become active background. */
typedef void tsr_settle_kernel(const tsr_sparse *sparse, const tsr_foreign_layer *from, const tsr_packet *packet,
                               bool under, bool stays);

/* Writes what stands for nothing into the runs' inactive pixels, in the planes that the cargo has. */
typedef void tsr_fill_kernel(const tsr_sparse *sparse, tsr_cargo cargo, tsr_runs runs);

typedef struct tsr_sparse_kernels {
    tsr_survey_kernel *survey;
    tsr_import_kernel *import;
    tsr_pack_kernel *pack;
    tsr_pack_foreign_kernel *pack_foreign;
    tsr_dispatch_kernel *dispatch;
    tsr_unpack_kernel *unpack;
    tsr_settle_kernel *settle;
    tsr_fill_kernel *fill;
} tsr_sparse_kernels;

extern const tsr_sparse_kernels tsr_sparse_kernel_tables[TSR_ISA_COUNT];

#define TSR_DECLARE_SPARSE_KERNELS(isa)                                                                                \
    tsr_survey_kernel tsr_survey_##isa;                                                                                \
    tsr_import_kernel tsr_import_##isa;                                                                                \
    tsr_pack_kernel tsr_pack_##isa;                                                                                    \
    tsr_pack_foreign_kernel tsr_pack_foreign_##isa;                                                                    \
    tsr_dispatch_kernel tsr_dispatch_##isa;                                                                            \
    tsr_unpack_kernel tsr_unpack_##isa;                                                                                \
    tsr_settle_kernel tsr_settle_##isa;                                                                                \
    tsr_fill_kernel tsr_fill_##isa;
TSR_EACH_ISA(TSR_DECLARE_SPARSE_KERNELS)

/* sparse.c */

/* Makes the wide colours from the straight ones. */
void tsr_sparse_widen(const tsr_sparse *sparse, const tsr_composite_kernels *kernels, tsr_runs runs);

/* Turns runs that have all been merged into pixels of the cargo `finished`. With `stays`, inactive ones too. */
void tsr_sparse_finish(const tsr_sparse *sparse, const tsr_sparse_kernels *kernels, const tsr_target *target,
                       tsr_cargo merged, tsr_cargo finished, tsr_runs runs, bool stays);

/* Copies finished runs to the caller's buffer. */
void tsr_sparse_export(const tsr_sparse *sparse, const tsr_output *output, tsr_runs runs);

#endif
