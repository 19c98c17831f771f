/* PLY: one rank's share of a binary file. It reads its run of the faces, and then the vertices that those use; of a
 * file without faces, its run of the vertices. All ranks plan the same spans, and each is checked by one of them. */
#include "base/maths.h"
#include "io/ply_spans.h"
#include "io/selection.h"
#include "ranks/ranks.h"

enum { SPANS_PER_RANK = 16, LEAST_SPAN_BYTES = 64 }; /* so that a small file divides evenly too */

bool tsr_ply_is_divisible(const tsr_ply *ply)
{
    for (size_t index = 0; index < ply->element_count; index++) {
        const tsr_ply_element *element = &ply->elements[index];
        if (element->count && (element->kind == TSR_PLY_EDGES || element->kind == TSR_PLY_UNREADABLE_EDGES))
            return false;
    }
    return ply->binary;
}

static bool holds_vertices(const tsr_ply_span *span)
{
    return span->element->kind == TSR_PLY_VERTICES;
}

static bool is_ours(const tsr_ply_plan *plan, const tsr_ply_span *span)
{
    const tsr_division *division = &plan->ply->reader->division;
    const uint64_t place = holds_vertices(span) ? span->start.records : span->start.triangles;
    const uint64_t total = holds_vertices(span) ? span->element->count : plan->next.triangles;
    return TSR_MIN(place * division->count / TSR_MAX(total, 1), division->count - 1) == division->index;
}

/* Whether any of the span's records is one of the rank's vertices. */
static bool is_used(const tsr_geometry *geometry, const tsr_ply_span *span)
{
    const size_t next = tsr_ply_first_kept(geometry, span->start.records);
    return next < geometry->vertex_count &&
           ((const uint32_t *)geometry->vertex_numbers.data)[next] < span->start.records + span->size.records;
}

/* Lists this rank's spans of faces, or of a cloud's points, and makes them count from its first. Returns their sum. */
static tsr_ply_extent take_run(const tsr_ply_plan *plan, tsr_ply_plan *own)
{
    const tsr_ply_span *spans = plan->spans.data;
    tsr_ply_extent taken = {0};
    for (size_t i = 0; i < plan->span_count; i++) {
        tsr_ply_span span = spans[i];
        if (!is_ours(plan, &span) || (holds_vertices(&span) && plan->next.triangles))
            continue;
        span.start.triangles = taken.triangles, taken.triangles += span.size.triangles;
        if (holds_vertices(&span))
            span.start.records = taken.records, taken.records += span.size.records;
        ((tsr_ply_span *)own->spans.data)[own->span_count++] = span;
    }
    return taken;
}

/* Even a vertex that no face uses may decide the colours' scale, or disprove the guess. */
static tsr_status read_vertices(const tsr_ply_plan *plan, tsr_ply_plan *own)
{
    tsr_reader *reader = plan->ply->reader;
    tsr_geometry *geometry = &reader->geometry;
    TSR_TRY(tsr_reader_alloc(reader, &geometry->vertex_numbers, geometry->vertex_count, sizeof(uint32_t)));
    TSR_TRY(tsr_select_vertices(reader, tsr_indices_of(geometry), geometry->whole_vertex_count,
                                geometry->vertex_numbers.data, &geometry->vertex_count));
    plan->ply->vertex_colors.count = geometry->vertex_count;
    own->span_count = 0;
    const tsr_ply_span *spans = plan->spans.data;
    for (const tsr_ply_span *span = spans; span < spans + plan->span_count; span++)
        if (holds_vertices(span) && (is_used(geometry, span) ||
                                     (is_ours(plan, span) && (span->element->has_color || span->element->has_lists))))
            ((tsr_ply_span *)own->spans.data)[own->span_count++] = *span;
    tsr_progress_aim(reader->progress, 0.95);
    return tsr_ply_decode_spans(own);
}

static tsr_status read_planned(tsr_ply_plan *plan, tsr_ply_plan *own)
{
    tsr_ply *ply = plan->ply;
    tsr_reader *reader = ply->reader;
    TSR_TRY(tsr_ply_plan_spans(plan));
    const uint64_t triangles = plan->next.triangles, vertices = ply->vertex_count;
    if (TSR_MAX(triangles, vertices) > TSR_MAX_PRIMITIVES)
        return tsr_fail(&reader->error, TSR_ERROR_LIMIT, "there are more triangles or vertices than the limit of %u",
                        TSR_MAX_PRIMITIVES);
    own->span_count = 0;
    TSR_TRY(tsr_block_reserve(&own->spans, plan->span_count, sizeof(tsr_ply_span), NULL, &reader->error));
    const tsr_ply_extent taken = take_run(plan, own);
    /* The pages of the vertices that it turns out not to need are never touched. */
    TSR_TRY(
        tsr_ply_alloc_share(ply, taken.triangles, triangles ? TSR_MIN(3 * taken.triangles, vertices) : taken.records));
    reader->geometry.whole_vertex_count = vertices;
    tsr_progress_aim(reader->progress, triangles ? 0.5 : 0.95);
    TSR_TRY(tsr_ply_decode_spans(own));
    return triangles ? read_vertices(plan, own) : TSR_OK;
}

tsr_status tsr_ply_read_share(tsr_ply *ply, tsr_status status)
{
    tsr_reader *reader = ply->reader;
    const uint64_t even_bytes = reader->source.size / reader->division.count / SPANS_PER_RANK;
    reader->chunk_bytes = TSR_MIN(reader->chunk_bytes, TSR_MAX(even_bytes, LEAST_SPAN_BYTES));
    tsr_ply_plan plan = {.ply = ply, .guess = true}, own = {.ply = ply};
    uint8_t was_wrong = false;
    if (!status && !tsr_ply_is_divisible(ply))
        status = tsr_source_changed(&reader->error);
    else if (!status)
        status = read_planned(&plan, &own), was_wrong = tsr_ply_may_be_wrong_guess(status);
    status = tsr_ranks_combine(reader->division.ranks, was_wrong ? TSR_OK : status, &was_wrong, 1, tsr_combine_bits,
                               &reader->error);
    if (!status && was_wrong) {
        plan.guess = false;
        status = read_planned(&plan, &own);
    }
    tsr_block_free(&plan.spans);
    tsr_block_free(&own.spans);
    return tsr_colors_agree(&ply->face_colors, reader, tsr_colors_agree(&ply->vertex_colors, reader, status));
}
