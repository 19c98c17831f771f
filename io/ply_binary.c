/* PLY: binary records, decoded in parallel.
 *
 * Lists hide where a record starts. Nearly always, though, all of an element's records are like its first, so the spans
 * are planned on that guess. If each then fills its bytes and its triangles exactly, the guess was right. */
#include "io/ply_spans.h"

#include "base/maths.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct decoder {
    tsr_ply *ply;
    const tsr_ply_span *span;
    const char *at, *end;
    tsr_face_writer writer;
    tsr_error *error;
    const uint32_t *kept; /* the numbers of the only vertices to store, or NULL */
    size_t next_kept;
} decoder;

/* Whether the records are exactly the geometry's positions. */
static bool is_plain_positions(const tsr_ply *ply, const tsr_ply_element *element)
{
    if (ply->swap || element->kind != TSR_PLY_VERTICES || element->property_count != 3)
        return false;
    const tsr_ply_type type = ply->reader->geometry.double_positions ? TSR_PLY_FLOAT64 : TSR_PLY_FLOAT32;
    for (size_t axis = 0; axis < 3; axis++)
        if (element->properties[axis].role != TSR_PLY_POSITION + axis || element->properties[axis].type != type)
            return false;
    return true;
}

/* The commonest faces: a byte that says 3, and three 32-bit indices. False if the span holds anything else. */
static bool copy_plain_triangles(const decoder *self)
{
    enum { RECORD_BYTES = 1 + sizeof(uint32_t[3]) };
    const tsr_ply_element *element = self->span->element;
    const tsr_ply_property *list = element->properties;
    const tsr_ply_extent size = self->span->size;
    if (element->kind != TSR_PLY_FACES || element->property_count != 1 || list->length_bytes != 1 ||
        (list->type != TSR_PLY_INT32 && list->type != TSR_PLY_UINT32) || size.bytes != size.records * RECORD_BYTES ||
        size.triangles != size.records)
        return false;
    const bool swap = self->ply->swap;
    uint32_t *to = self->writer.indices + 3 * self->writer.next, highest = 0;
    for (const char *at = self->at, *end = self->end; at < end; at += RECORD_BYTES, to += 3) {
        if (*at != 3)
            return false;
        const uint32_t a = tsr_load32(at + 1, swap), b = tsr_load32(at + 5, swap), c = tsr_load32(at + 9, swap);
        const uint32_t higher = TSR_MAX(TSR_MAX(a, b), c);
        to[0] = a, to[1] = b, to[2] = c;
        highest = TSR_MAX(highest, higher);
    }
    return highest < self->ply->vertex_count && highest <= INT32_MAX;
}

static tsr_status bad_corner(const decoder *self, uint64_t record, double index)
{
    char place[32];
    snprintf(place, sizeof place, "byte %" PRIu64,
             self->span->start.bytes + self->span->size.bytes - (uint64_t)(self->end - self->at));
    const tsr_status status = tsr_ply_bad_corner(self->ply, self->span->element, record, index, self->error);
    tsr_error_prefix(self->error, place);
    return status;
}

static tsr_status decode_list(decoder *self, const tsr_ply_property *list, uint64_t record, double *values)
{
    const bool swap = self->ply->swap;
    if (list->length_bytes > self->end - self->at)
        return tsr_source_changed(self->error);
    const uint64_t length = tsr_ply_load_length(self->at, list, swap), bytes = length * list->bytes;
    self->at += list->length_bytes;
    if (bytes > (uint64_t)(self->end - self->at))
        return tsr_source_changed(self->error);
    const char *end = self->at + bytes;
    for (; list->role == TSR_PLY_CORNERS && self->at < end; self->at += list->bytes) {
        const double index = tsr_ply_load(self->at, list->type, swap);
        if (!tsr_ply_write_corner(self->ply, self->span->element->kind, index, &self->writer))
            return bad_corner(self, record, index);
    }
    if (list->role == TSR_PLY_UV_LIST) {
        values[TSR_PLY_UV_LIST] = (double)length;
        for (uint64_t item = 0; item < length; item++)
            tsr_ply_keep_item(list->role, item, tsr_ply_load(self->at + item * list->bytes, list->type, swap), values);
    }
    self->at = end;
    return TSR_OK;
}

static bool keeps_next(const decoder *self, uint64_t record)
{
    return self->next_kept < self->ply->reader->geometry.vertex_count && self->kept[self->next_kept] == record;
}

static void copy_kept_positions(const decoder *self)
{
    const tsr_geometry *geometry = &self->ply->reader->geometry;
    const size_t bytes = self->span->element->least_bytes;
    const uint64_t first = self->span->start.records, end = first + self->span->size.records;
    for (size_t i = self->next_kept; i < geometry->vertex_count && self->kept[i] < end; i++)
        memcpy((char *)geometry->positions.data + i * bytes, self->at + (self->kept[i] - first) * bytes, bytes);
}

static tsr_status decode_records(decoder *self)
{
    const tsr_ply_element *element = self->span->element;
    const tsr_ply_property *properties_end = element->properties + element->property_count;
    const uint64_t end = self->span->start.records + self->span->size.records;
    const bool swap = self->ply->swap;
    double values[TSR_PLY_ROLES] = {0};
    for (uint64_t record = self->span->start.records; record < end; record++) {
        const size_t first_triangle = self->writer.next;
        for (const tsr_ply_property *property = element->properties; property < properties_end; property++) {
            if (property->length_bytes) {
                TSR_TRY(decode_list(self, property, record, values));
                continue;
            }
            if (property->bytes > self->end - self->at)
                return tsr_source_changed(self->error);
            values[property->role] = tsr_ply_load(self->at, property->type, swap);
            self->at += property->bytes;
        }
        if (!self->kept || keeps_next(self, record))
            TSR_TRY(tsr_ply_store(self->ply, element, self->kept ? self->next_kept++ : record, values, first_triangle,
                                  &self->writer, self->error));
        else if (element->has_color)
            tsr_colors_note(&self->ply->vertex_colors, values + TSR_PLY_COLOR);
    }
    if (self->at != self->end)
        return tsr_source_changed(self->error);
    return tsr_polygons_end(&self->ply->polygons, &self->writer, self->error);
}

static tsr_status decode_span(void *context, size_t index, tsr_workspace *workspace)
{
    const tsr_ply_plan *plan = context;
    const tsr_ply_span *span = (const tsr_ply_span *)plan->spans.data + index;
    const tsr_ply_element *element = span->element;
    tsr_reader *reader = plan->ply->reader;
    if (!tsr_ply_is_read(element) && !element->has_lists)
        return TSR_OK;
    const uint32_t *kept = reader->geometry.vertex_numbers.data;
    if (!kept && is_plain_positions(plan->ply, element)) {
        char *to = (char *)reader->geometry.positions.data + span->start.records * element->least_bytes;
        return tsr_source_read(&reader->source, span->start.bytes, span->size.bytes, to, &workspace->error);
    }
    TSR_TRY(tsr_workspace_read(workspace, &reader->source, span->start.bytes, span->size.bytes));
    const char *bytes = workspace->buffer.data;
    const tsr_face_writer writer =
        tsr_polygons_begin(&plan->ply->polygons, &reader->geometry.indices, span->start.triangles,
                           span->start.triangles + span->size.triangles);
    decoder self = {plan->ply, span,
                    bytes,     bytes + span->size.bytes,
                    writer,    &workspace->error,
                    kept,      kept ? tsr_ply_first_kept(&reader->geometry, span->start.records) : 0};
    if (kept && is_plain_positions(plan->ply, element)) {
        copy_kept_positions(&self);
        return TSR_OK;
    }
    return copy_plain_triangles(&self) ? TSR_OK : decode_records(&self);
}

tsr_status tsr_ply_decode_spans(tsr_ply_plan *plan)
{
    return tsr_reader_run(plan->ply->reader, plan->span_count, decode_span, plan);
}

static tsr_status plan_and_decode(tsr_ply_plan *plan)
{
    TSR_TRY(tsr_ply_plan_spans(plan));
    TSR_TRY(tsr_ply_alloc(plan->ply, plan->next.triangles));
    tsr_progress_aim(plan->ply->reader->progress, 0.95);
    return tsr_ply_decode_spans(plan);
}

tsr_status tsr_ply_read_binary(tsr_ply *ply)
{
    tsr_ply_plan plan = {.ply = ply, .guess = true};
    tsr_status status = plan_and_decode(&plan);
    if (tsr_ply_may_be_wrong_guess(status)) {
        plan.guess = false;
        status = plan_and_decode(&plan);
    }
    tsr_block_free(&plan.spans);
    return status;
}
