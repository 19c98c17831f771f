/* PLY: one rank's share of a binary file. It reads its run of the faces, and then the vertices that those use; of a
 * file without faces, its run of the vertices. All ranks plan the same spans, and each is checked by one of them. If
 * the runs have many vertices in common, the ranks first trade the faces, by where their first corners lie. */
#include "base/maths.h"
#include "io/ply_spans.h"
#include "io/selection.h"
#include "io/shares/regrouping.h"
#include "ranks/ranks.h"

enum { SPANS_PER_RANK = 16, LEAST_SPAN_BYTES = 64 }; /* so that a small file divides evenly too */

#define SCATTERED 1.5 /* ranks that use a vertex, on average */

/* As doubles, which ranks can add. */
typedef struct tally {
    double wrong_guesses, ranks_without_faces, vertices;
} tally;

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

/* Numbers anew the vertices that these indices use, of which the geometry has room for enough. */
static tsr_status select_vertices(tsr_reader *reader, tsr_index_lists lists)
{
    tsr_geometry *geometry = &reader->geometry;
    tsr_block_free(&geometry->vertex_numbers);
    TSR_TRY(tsr_reader_alloc(reader, &geometry->vertex_numbers, geometry->vertex_count, sizeof(uint32_t)));
    return tsr_select_vertices(reader, lists, geometry->whole_vertex_count, geometry->vertex_numbers.data,
                               &geometry->vertex_count);
}

/* Even a vertex that no face uses may decide the colours' scale, or disprove the guess. */
static void list_vertices(const tsr_ply_plan *plan, tsr_ply_plan *own)
{
    own->span_count = 0;
    const tsr_ply_span *spans = plan->spans.data;
    for (const tsr_ply_span *span = spans; span < spans + plan->span_count; span++)
        if (holds_vertices(span) && (is_used(&plan->ply->reader->geometry, span) ||
                                     (is_ours(plan, span) && (span->element->has_color || span->element->has_lists))))
            ((tsr_ply_span *)own->spans.data)[own->span_count++] = *span;
}

static tsr_status read_vertices(const tsr_ply_plan *plan, tsr_ply_plan *own)
{
    tsr_reader *reader = plan->ply->reader;
    plan->ply->vertex_colors.count = reader->geometry.vertex_count;
    list_vertices(plan, own);
    tsr_progress_aim(reader->progress, 0.95);
    return tsr_ply_decode_spans(own);
}

static tsr_status read_run(tsr_ply_plan *plan, tsr_ply_plan *own)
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
    return triangles ? select_vertices(reader, tsr_indices_of(&reader->geometry)) : TSR_OK;
}

/* Gives the indices the file's numbers again, and reads nothing but the position of each triangle's first corner. */
static tsr_status read_first_corners(const tsr_ply_plan *plan, tsr_ply_plan *own, tsr_block *corners)
{
    tsr_reader *reader = plan->ply->reader;
    tsr_geometry *geometry = &reader->geometry;
    uint32_t *indices = geometry->indices.data;
    for (size_t i = 0; i < 3 * geometry->triangle_count; i++)
        indices[i] = ((const uint32_t *)geometry->vertex_numbers.data)[indices[i]];
    TSR_TRY(tsr_reader_alloc(reader, corners, geometry->triangle_count, sizeof(uint32_t)));
    for (size_t i = 0; i < geometry->triangle_count; i++)
        ((uint32_t *)corners->data)[i] = indices[3 * i];
    TSR_TRY(select_vertices(reader, (tsr_index_lists){{corners->data}, {geometry->triangle_count}}));
    list_vertices(plan, own);
    tsr_ply_span *spans = own->spans.data;
    tsr_ply_element bare = *spans->element;
    bare.has_normal = bare.has_color = bare.has_uvs = false, bare.field_count = 0;
    for (size_t i = 0; i < own->span_count; i++)
        spans[i].element = &bare;
    return tsr_ply_decode_spans(own);
}

static uint64_t first_triangle(const tsr_ply_plan *plan)
{
    const tsr_ply_span *span = plan->spans.data;
    while (!span->size.triangles || !is_ours(plan, span))
        span++;
    return span->start.triangles;
}

/* A polygon's triangles all have its first corner, so they stay together. */
static tsr_status regroup(const tsr_ply_plan *plan, uint32_t *corners)
{
    tsr_ply *ply = plan->ply;
    tsr_reader *reader = ply->reader;
    tsr_geometry *geometry = &reader->geometry;
    tsr_status status = tsr_route_triangles(reader, TSR_OK, corners);
    tsr_block_free(&geometry->positions);
    tsr_block_free(&geometry->vertex_numbers);
    uint8_t any_joined = atomic_load(&ply->polygons.any_joined);
    TSR_TRY(tsr_ranks_combine(reader->division.ranks, status, &any_joined, 1, tsr_combine_bits, &reader->error));
    atomic_store(&ply->polygons.any_joined, any_joined);
    const tsr_cargo extras[] = {{&ply->face_colors.narrow, sizeof(tsr_color)},
                                {&ply->face_colors.wide, sizeof(tsr_color)},
                                {any_joined ? &ply->polygons.joined : &(tsr_block){0}, 1}};
    TSR_TRY(tsr_trade_triangles(reader, TSR_OK, corners, first_triangle(plan), plan->next.triangles, extras,
                                TSR_COUNT(extras)));
    ply->face_colors.count = geometry->triangle_count;
    status = tsr_ply_realloc_vertices(ply, TSR_MIN(3 * geometry->triangle_count, ply->vertex_count));
    if (!status)
        status = select_vertices(reader, tsr_indices_of(geometry));
    return tsr_ranks_combine(reader->division.ranks, status, NULL, 0, NULL, &reader->error);
}

/* A failure that the guess may have caused is only counted. */
static tsr_status agree(const tsr_ply_plan *plan, tsr_status status, tally *all)
{
    tsr_reader *reader = plan->ply->reader;
    const bool may_be_wrong = plan->guess && tsr_ply_may_be_wrong_guess(status);
    *all = (tally){may_be_wrong, !reader->geometry.triangle_count, (double)reader->geometry.vertex_count};
    return tsr_ranks_combine(reader->division.ranks, may_be_wrong ? TSR_OK : status, all, sizeof *all, tsr_combine_sums,
                             &reader->error);
}

/* All ranks get the same result and tally. */
static tsr_status read_planned(tsr_ply_plan *plan, tsr_ply_plan *own, tally *all)
{
    TSR_TRY(agree(plan, read_run(plan, own), all));
    if (all->wrong_guesses > 0 || !plan->next.triangles)
        return TSR_OK;
    if (all->ranks_without_faces == 0 && all->vertices > SCATTERED * (double)plan->ply->vertex_count) {
        tsr_block corners = {0};
        tsr_status status = agree(plan, read_first_corners(plan, own, &corners), all);
        if (!status && all->wrong_guesses == 0)
            status = regroup(plan, corners.data);
        tsr_block_free(&corners);
        if (status || all->wrong_guesses > 0)
            return status;
    }
    return agree(plan, read_vertices(plan, own), all);
}

tsr_status tsr_ply_read_share(tsr_ply *ply, tsr_status status)
{
    tsr_reader *reader = ply->reader;
    const uint64_t even_bytes = reader->source.size / reader->division.count / SPANS_PER_RANK;
    reader->chunk_bytes = TSR_MIN(reader->chunk_bytes, TSR_MAX(even_bytes, LEAST_SPAN_BYTES));
    if (!status && !tsr_ply_is_divisible(ply))
        status = tsr_source_changed(&reader->error);
    TSR_TRY(tsr_ranks_combine(reader->division.ranks, status, NULL, 0, NULL, &reader->error));
    tsr_ply_plan plan = {.ply = ply, .guess = true}, own = {.ply = ply};
    tally all;
    status = read_planned(&plan, &own, &all);
    if (!status && all.wrong_guesses > 0) {
        plan.guess = false;
        status = read_planned(&plan, &own, &all);
    }
    tsr_block_free(&plan.spans);
    tsr_block_free(&own.spans);
    return tsr_colors_agree(&ply->face_colors, reader, tsr_colors_agree(&ply->vertex_colors, reader, status));
}
