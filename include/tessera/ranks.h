/* Ranks: processes that draw one picture together. <tessera/mpi.h> makes them of an MPI communicator.
 *
 * A collective call is made by every rank, in the same order, on the thread that created the ranks. If it fails on any
 * rank it fails on all, with the same error. Rank 0 is the root. */
#ifndef TESSERA_RANKS_H
#define TESSERA_RANKS_H

#include <tessera/frame.h>

#define TSR_MAX_RANKS 4096
#define TSR_MAX_TAG 32767
#define TSR_MAX_MESSAGE_BYTES 1073741824

/* How messages travel. Only the thread that created the ranks calls these, and none of them waits. Messages from one
 * rank to another with the same tag arrive in their order. Nothing fails: to lose a rank ends the job, as in MPI. */
typedef struct tsr_transport_desc {
    size_t struct_size;
    uint32_t rank, rank_count;
    void *context;
    /* Each starts a request, and returns a ticket for `test`. The memory is the transport's until that is done. */
    uint64_t (*send)(void *context, uint32_t to, uint32_t tag, const void *data, size_t bytes);
    uint64_t (*receive)(void *context, uint32_t from, uint32_t tag, void *data, size_t room_bytes);
    /* Whether a request is done, which ends it. For a receive, it then sets `bytes` to the message's size. */
    bool (*test)(void *context, uint64_t ticket, size_t *bytes);
    void (*destroy)(void *context); /* may be NULL */
    double bytes_per_second; /* from one rank to a distant one; the greatest that any states holds. 0: measure it. */
} tsr_transport_desc;

typedef struct tsr_ranks_info {
    size_t struct_size;
    uint32_t rank, rank_count;
    double link_bytes_per_second; /* as stated or measured, the same on all ranks; 0 for one rank that states none */
    const char *composite;        /* the schedule among them of a frame that names none; in static storage */
} tsr_ranks_info;

/* What each rank draws of a frame. */
typedef enum tsr_across_split {
    /* Its own data: its part of a committed scene, what its renderer draws, or its layers. Their pixels are merged by
     * the frame's `composite`, with the depth test or, if the frame blends or its scene has cells, in order. Ties go to
     * the lower id, or in a frame with neither ids nor a scene, to the lower rank. */
    TSR_ACROSS_DATA = 0,
    TSR_ACROSS_ROWS = 1,     /* a balanced band of the rows, of data that all ranks have */
    TSR_ACROSS_SEGMENTS = 2, /* those segments that its own tsr_showing_desc names, likewise; no pixel travels */
} tsr_across_split;

/* A frame's `across`. Its submit is collective, and the root's camera, light, flat, clip planes and background hold on
 * all ranks. It ends on all together, with one result; to cancel it on one cancels it on all. Unless segments are
 * divided, only the root has the picture and writes its `output`, and the others map NULL planes.
 *
 * Its messages move only while the ranks' thread waits for or polls such a frame, or is in a collective call. So with a
 * `latency`, one frame is sent while the workers draw the next. */
struct tsr_across_desc {
    size_t struct_size;
    tsr_ranks *ranks;
    const uint32_t *order; /* for a frame that blends: every rank, from back to front; NULL: 0, 1, 2... */
    /* So many at the root's `data` are copied to every rank's, before anything is planned. Data that changes needs a
     * place of its own for each frame in flight. */
    size_t data_bytes;
    tsr_across_split split;
    /* How this rank codes the pixels that it sends, without loss; NULL: "auto", by whichever saves time on the link. */
    const char *codec;
};

/* The names that `codec` takes, in static storage; NULL past the last. Any thread. */
TSR_API const char *tsr_codec_name(size_t index);

typedef enum tsr_reduction {
    TSR_LEAST = 0,
    TSR_GREATEST = 1,
    TSR_SUM = 2,
} tsr_reduction;

/* The caller owns the ranks, and they own the transport, which a failure destroys at once. Collective, if the desc is
 * sound. */
TSR_API tsr_status tsr_ranks_create(const tsr_transport_desc *desc, tsr_ranks **ranks, tsr_error *error);

/* Their frames must have been released. Accepts NULL. Collective. */
TSR_API void tsr_ranks_destroy(tsr_ranks *ranks);

/* Any thread. */
TSR_API tsr_status tsr_ranks_get_info(const tsr_ranks *ranks, tsr_ranks_info *info, tsr_error *error);

/* Turns the result of what each rank did alone into one for all. `error` holds this rank's failure, if `status` is one,
 * and receives that of the lowest rank that failed, whose number it names unless all did. Collective. */
TSR_API tsr_status tsr_ranks_agree(tsr_ranks *ranks, tsr_status status, tsr_error *error);

/* Replaces each value by the least, the greatest or the sum of all ranks' values there. Collective. */
TSR_API tsr_status tsr_ranks_reduce(tsr_ranks *ranks, tsr_reduction reduction, double *values, size_t count,
                                    tsr_error *error);

#endif
