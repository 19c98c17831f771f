/* PLY: finds where binary records start. Every span but an element's last is at least a chunk long. */
#include "io/ply_spans.h"

#include "base/maths.h"

#include <inttypes.h>

enum {
    USUAL_RECORD_BYTES = 4096, /* no guess is made from a longer record */
    SPANS_PER_STEP = 64,       /* of the serial walk, which can be cancelled between steps */
};

static uint64_t count_strip_triangles(const char *at, uint64_t length, const tsr_ply_property *list, bool swap)
{
    uint64_t triangles = 0, corners = 0;
    for (; length; length--, at += list->bytes) {
        corners = tsr_ply_ends_strip(tsr_ply_load(at, list->type, swap)) ? 0 : corners + 1;
        triangles += corners >= 3;
    }
    return triangles;
}

/* If the record is longer than what is `available`, so are the bytes returned, and the record has at least as many. */
static inline tsr_ply_extent measure(const tsr_ply_element *element, const char *at, size_t available, bool swap)
{
    tsr_ply_extent size = {.records = 1};
    for (size_t index = 0; index < element->property_count && size.bytes <= available; index++) {
        const tsr_ply_property *property = &element->properties[index];
        size.bytes += property->length_bytes ? property->length_bytes : property->bytes;
        if (!property->length_bytes || size.bytes > available)
            continue;
        const char *items = at + size.bytes;
        const uint64_t length = tsr_ply_load_length(items - property->length_bytes, property, swap);
        size.bytes += length * property->bytes;
        if (property->role == TSR_PLY_CORNERS && size.bytes <= available)
            size.triangles = element->kind == TSR_PLY_STRIPS ? count_strip_triangles(items, length, property, swap)
                                                             : tsr_triangles_of(length);
    }
    return size;
}

static tsr_ply_extent add(tsr_ply_extent a, tsr_ply_extent b)
{
    return (tsr_ply_extent){a.records + b.records, a.bytes + b.bytes, a.triangles + b.triangles};
}

static void add_span(tsr_ply_plan *self, const tsr_ply_element *element, tsr_ply_extent size)
{
    ((tsr_ply_span *)self->spans.data)[self->span_count++] = (tsr_ply_span){element, self->next, size};
    self->next = add(self->next, size);
}

static uint64_t bytes_left(const tsr_ply_plan *self)
{
    return self->ply->reader->source.size - self->next.bytes;
}

static tsr_status truncated(const tsr_ply_plan *self, const tsr_ply_element *element, uint64_t record, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_FORMAT,
                    "byte %" PRIu64 ": the file ends inside %s %" PRIu64 " of %" PRIu64 "; it is truncated or damaged",
                    self->ply->reader->source.size, element->name, record, element->count);
}

static tsr_status plan_evenly(tsr_ply_plan *self, const tsr_ply_element *element, tsr_ply_extent each, tsr_error *error)
{
    if (element->count > bytes_left(self) / each.bytes)
        return truncated(self, element, bytes_left(self) / each.bytes, error);
    const uint64_t most = tsr_divide_up(self->ply->reader->chunk_bytes, each.bytes);
    while (self->next.records < element->count) {
        const uint64_t records = TSR_MIN(element->count - self->next.records, most);
        add_span(self, element, (tsr_ply_extent){records, records * each.bytes, records * each.triangles});
    }
    return TSR_OK;
}

static tsr_status plan_by_guess(tsr_ply_plan *self, const tsr_ply_element *element, tsr_error *error)
{
    char first[USUAL_RECORD_BYTES];
    const size_t available = TSR_MIN(bytes_left(self), sizeof first);
    TSR_TRY(tsr_source_read(&self->ply->reader->source, self->next.bytes, available, first, error));
    const tsr_ply_extent each = measure(element, first, available, self->ply->swap);
    return each.bytes > available || !each.bytes ? truncated(self, element, 0, error)
                                                 : plan_evenly(self, element, each, error);
}

/* Measures the next span. False if it is longer than what is `available`; its bytes are then a lower bound. */
static bool measure_span(const tsr_ply_plan *self, const tsr_ply_element *element, const char *bytes, size_t available,
                         tsr_ply_extent *span)
{
    const uint64_t records_left = element->count - self->next.records, chunk_bytes = self->ply->reader->chunk_bytes;
    tsr_ply_extent size = {0};
    const tsr_ply_property *list = element->properties;
    if (element->kind == TSR_PLY_FACES && element->property_count == 1 && list->length_type == TSR_PLY_UINT8) {
        /* This walk is the serial part of a load, so the usual faces get a loop of their own. */
        const size_t end = TSR_MIN(available, chunk_bytes), index_bytes = list->bytes;
        while (size.bytes < end && size.records < records_left) {
            const uint8_t corners = (uint8_t)bytes[size.bytes];
            size = add(size, (tsr_ply_extent){1, 1 + corners * index_bytes, tsr_triangles_of(corners)});
        }
    }
    while (size.bytes <= available && size.bytes < chunk_bytes && size.records < records_left)
        size = add(size, measure(element, bytes + size.bytes, available - size.bytes, self->ply->swap));
    *span = size;
    return size.bytes <= available;
}

static tsr_status walk_span(tsr_ply_plan *self, const tsr_ply_element *element, tsr_workspace *workspace)
{
    const tsr_reader *reader = self->ply->reader;
    tsr_ply_extent size;
    for (uint64_t wanted = reader->chunk_bytes + USUAL_RECORD_BYTES;; wanted = TSR_MAX(2 * wanted, size.bytes)) {
        const size_t available = TSR_MIN(bytes_left(self), wanted);
        TSR_TRY(tsr_workspace_read(workspace, &reader->source, self->next.bytes, available));
        if (measure_span(self, element, workspace->buffer.data, available, &size))
            break;
        if (size.bytes > bytes_left(self))
            return truncated(self, element, self->next.records + size.records - 1, &workspace->error);
    }
    add_span(self, element, size);
    return TSR_OK;
}

static tsr_status plan_element(tsr_ply_plan *self, const tsr_ply_element *element, tsr_workspace *workspace)
{
    if (!element->has_lists)
        return plan_evenly(self, element, (tsr_ply_extent){.bytes = element->least_bytes}, &workspace->error);
    if (self->guess)
        return plan_by_guess(self, element, &workspace->error);
    for (int span = 0; span < SPANS_PER_STEP && self->next.records < element->count; span++)
        TSR_TRY(walk_span(self, element, workspace));
    return TSR_OK;
}

static tsr_status plan_further(void *context, size_t step, tsr_workspace *workspace)
{
    (void)step;
    tsr_ply_plan *self = context;
    for (; self->element < self->ply->element_count; self->element++, self->next.records = 0) {
        const tsr_ply_element *element = &self->ply->elements[self->element];
        if (element->count)
            TSR_TRY(plan_element(self, element, workspace));
        if (self->next.records < element->count)
            break;
    }
    return TSR_OK;
}

tsr_status tsr_ply_plan_spans(tsr_ply_plan *plan)
{
    tsr_reader *reader = plan->ply->reader;
    const size_t most = reader->source.size / reader->chunk_bytes + plan->ply->element_count + 1;
    TSR_TRY(tsr_block_reserve(&plan->spans, most, sizeof(tsr_ply_span), NULL, &reader->error));
    plan->span_count = plan->element = 0;
    plan->next = (tsr_ply_extent){.bytes = plan->ply->data_offset};
    while (plan->element < plan->ply->element_count)
        TSR_TRY(tsr_reader_run(reader, 1, plan_further, plan));
    return TSR_OK;
}
