/* PLY: cuts binary data into spans of whole records, which can be decoded in parallel. */
#ifndef TSR_IO_PLY_SPANS_H
#define TSR_IO_PLY_SPANS_H

#include "io/bytes.h"
#include "io/ply.h"

typedef struct tsr_ply_extent {
    uint64_t records, bytes, triangles;
} tsr_ply_extent;

typedef struct tsr_ply_span {
    const tsr_ply_element *element;
    tsr_ply_extent start, size; /* `start` counts records in the element, and bytes and triangles in the file */
} tsr_ply_span;

typedef struct tsr_ply_plan {
    tsr_ply *ply;
    bool guess; /* that all of an element's records are like its first; else one worker walks their lists' lengths */
    tsr_block spans;
    size_t span_count;
    size_t element;      /* that is being planned */
    tsr_ply_extent next; /* where the next span would start */
} tsr_ply_plan;

/* Replaces the plan's spans. The caller frees their block, even if this fails. */
tsr_status tsr_ply_plan_spans(tsr_ply_plan *plan);

/* Stores the spans' records. If the geometry has vertex numbers, it keeps only those vertices. */
tsr_status tsr_ply_decode_spans(tsr_ply_plan *plan);

static inline bool tsr_ply_may_be_wrong_guess(tsr_status status)
{
    return status && status != TSR_ERROR_MEMORY && status != TSR_ERROR_CANCELLED;
}

/* The first of the geometry's vertices whose number is `record` or more. */
static inline size_t tsr_ply_first_kept(const tsr_geometry *geometry, uint64_t record)
{
    size_t low = 0;
    for (size_t high = geometry->vertex_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (((const uint32_t *)geometry->vertex_numbers.data)[middle] < record)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static inline double tsr_ply_load(const char *at, tsr_ply_type type, bool swap)
{
    switch (type) {
    case TSR_PLY_INT8:
        return (int8_t)*at;
    case TSR_PLY_UINT8:
        return (uint8_t)*at;
    case TSR_PLY_INT16:
        return (int16_t)tsr_load16(at, swap);
    case TSR_PLY_UINT16:
        return tsr_load16(at, swap);
    case TSR_PLY_INT32:
        return (int32_t)tsr_load32(at, swap);
    case TSR_PLY_UINT32:
        return tsr_load32(at, swap);
    case TSR_PLY_INT64:
        return (double)(int64_t)tsr_load64(at, swap);
    case TSR_PLY_UINT64:
        return (double)tsr_load64(at, swap);
    case TSR_PLY_FLOAT32:
        return tsr_load_float(at, swap);
    default:
        return tsr_load_double(at, swap);
    }
}

/* A negative length becomes one that no file has room for. */
static inline uint64_t tsr_ply_load_length(const char *at, const tsr_ply_property *list, bool swap)
{
    if (list->length_type == TSR_PLY_UINT8)
        return (uint8_t)*at;
    const double length = tsr_ply_load(at, list->length_type, swap), absurd = 0x1p56;
    return (uint64_t)(int64_t)(length >= 0 && length < absurd ? length : absurd);
}

#endif
