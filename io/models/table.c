/* Points in XYZ or CSV, one a row. One pass counts the rows, and another parses them. */
#include "io/models/table.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/colors.h"
#include "io/formats.h"

#include <inttypes.h>
#include <stdio.h>

enum { SAMPLE_BYTES = 256 << 10 };

/* The atomics are published by the pass's end. */
typedef struct parser {
    tsr_reader *reader;
    tsr_table table;
    uint64_t *rows; /* in each chunk; once summed, in all chunks before it */
    float *fields[TSR_MOST_COLUMNS];
    tsr_colors colors;
    atomic_bool any_comma, any_point, any_text;
} parser;

/* Moves to the next row. A file with a count may have one before each of its scans. */
static bool find_row(const tsr_table *table, tsr_text *text, tsr_word *line)
{
    for (uint64_t count; text->at < text->end; text->at += line->length + 1) {
        *line = (tsr_word){text->at, (size_t)(tsr_text_line_end(text) - text->at)};
        const bool plain = (*text->at >= '0' && *text->at <= '9') || *text->at == '-';
        if ((plain || tsr_table_is_row(*line)) &&
            !(table->has_count && tsr_table_is_count(*line, table->separator, &count)))
            return true;
    }
    return false;
}

static tsr_status count_rows(void *context, size_t chunk, tsr_text *text)
{
    parser *self = context;
    uint64_t rows = 0;
    for (tsr_word line; find_row(&self->table, text, &line); text->at += line.length + 1)
        rows++;
    self->rows[chunk] = rows;
    return TSR_OK;
}

/* The commonest row: short numbers, with one separator between them. */
static bool parse_plain_row(const tsr_table *table, tsr_word line, double *values)
{
    const char *at = line.letters;
    for (size_t column = 0; column < table->column_count; column++) {
        if (column && *at++ != table->separator)
            return false;
        if (!(at = tsr_parse_short_double(at, &values[column])))
            return false;
    }
    return at + (*at == ' ') == line.letters + line.length;
}

static tsr_status parse_row(parser *self, tsr_text *text, tsr_word line, double *values)
{
    const tsr_table *table = &self->table;
    if (parse_plain_row(table, line, values)) {
        if (!atomic_load_explicit(&self->any_point, memory_order_relaxed) && memchr(line.letters, '.', line.length))
            tsr_flag_raise(&self->any_point);
        return TSR_OK;
    }
    tsr_word cells[TSR_MOST_COLUMNS];
    size_t count = tsr_table_split(line, table->separator, cells);
    while (count > table->column_count && count <= TSR_MOST_COLUMNS && !cells[count - 1].length)
        count--;
    if (count > table->column_count || (count < table->column_count && table->roles[count] != TSR_COLUMN_EMPTY))
        return tsr_text_fail(text, "the row has %zu cells, where the table has %zu columns", count,
                             table->column_count);
    for (size_t column = 0; column < table->column_count; column++) {
        const tsr_word cell = column < count ? cells[column] : (tsr_word){"", 0};
        if (table->roles[column] == TSR_COLUMN_TEXT && tsr_word_among(cell, "total total: totals sum"))
            return tsr_text_fail(text, "a row of totals is no point; remove it");
        if (table->roles[column] > TSR_COLUMN_FIELD)
            continue;
        if (tsr_table_number(cell, &values[column])) {
            if (memchr(cell.letters, ',', cell.length))
                tsr_flag_raise(&self->any_comma);
            else if (memchr(cell.letters, '.', cell.length))
                tsr_flag_raise(&self->any_point);
        } else if (!cell.length || tsr_word_among(cell, "na n/a #n/a null none")) {
            values[column] = NAN;
        } else if (table->roles[column] == TSR_COLUMN_FIELD) {
            values[column] = NAN;
            tsr_flag_raise(&self->any_text);
        } else {
            return tsr_text_fail(text, "expected a number in column %zu, but found '%.*s'", column + 1,
                                 TSR_QUOTE(cell));
        }
    }
    return TSR_OK;
}

static void store_point(parser *self, size_t point, const double *values)
{
    tsr_geometry *geometry = &self->reader->geometry;
    double by_role[TSR_COLUMN_FIELD] = {0};
    for (size_t column = 0; column < self->table.column_count; column++) {
        if (self->table.roles[column] < TSR_COLUMN_FIELD)
            by_role[self->table.roles[column]] = values[column];
        else if (self->fields[column])
            self->fields[column][point] = (float)values[column];
    }
    memcpy((double *)geometry->positions.data + 3 * point, by_role + TSR_COLUMN_POSITION, sizeof(double[3]));
    for (size_t axis = 0; self->table.has_normal && axis < 3; axis++)
        ((float *)geometry->normals.data)[3 * point + axis] = (float)by_role[TSR_COLUMN_NORMAL + axis];
    if (self->table.has_color)
        tsr_colors_set(&self->colors, point, by_role + TSR_COLUMN_COLOR);
}

static tsr_status parse_rows(void *context, size_t chunk, tsr_text *text)
{
    parser *self = context;
    double values[TSR_MOST_COLUMNS] = {0};
    tsr_word line;
    for (uint64_t point = self->rows[chunk]; point < self->rows[chunk + 1]; point++, text->at += line.length + 1) {
        if (!find_row(&self->table, text, &line))
            return tsr_source_changed(&text->workspace->error);
        TSR_TRY(parse_row(self, text, line, values));
        store_point(self, point, values);
    }
    return TSR_OK;
}

static tsr_status alloc_points(parser *self, uint64_t count)
{
    tsr_reader *reader = self->reader;
    const tsr_table *table = &self->table;
    if (table->column_count && count > reader->source.size / table->column_count)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "most rows have fewer than the first's %zu cells",
                        table->column_count);
    TSR_TRY(tsr_reader_alloc_vertices(reader, count, true));
    if (table->has_normal)
        TSR_TRY(tsr_reader_alloc(reader, &reader->geometry.normals, count, sizeof(float[3])));
    if (table->has_color)
        TSR_TRY(tsr_colors_alloc(&self->colors, reader, count, TSR_COLORS_ANY));
    for (size_t column = 0; column < table->column_count; column++) {
        char name[TSR_FIELD_NAME_BYTES + 1];
        if (table->names[column].length)
            snprintf(name, sizeof name, "%.*s", (int)table->names[column].length, table->names[column].letters);
        else
            snprintf(name, sizeof name, "column%zu", column + 1);
        if (table->roles[column] == TSR_COLUMN_TEXT)
            tsr_geometry_warn(&reader->geometry, "the text in '%s' was left out", name);
        else if (table->roles[column] == TSR_COLUMN_FIELD)
            TSR_TRY(tsr_reader_add_scalars(reader, name, false, count, &self->fields[column]));
    }
    return TSR_OK;
}

static tsr_status run_passes(parser *self, tsr_chunks chunks)
{
    tsr_reader *reader = self->reader;
    uint64_t total = 0;
    tsr_progress_aim(reader->progress, 0.2);
    TSR_TRY(tsr_text_run(reader, chunks, count_rows, self));
    for (size_t chunk = 0; chunk <= chunks.end; chunk++)
        tsr_sum_before(&self->rows[chunk], &total);
    TSR_TRY(alloc_points(self, total));
    tsr_progress_aim(reader->progress, 0.95);
    TSR_TRY(tsr_text_run(reader, chunks, parse_rows, self));
    if (atomic_load(&self->any_comma) && atomic_load(&self->any_point))
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT,
                        "some numbers have a comma and others a point; save them without thousands separators");
    if (atomic_load(&self->any_text))
        tsr_geometry_warn(&reader->geometry, "text among the numbers of a field was read as NaN");
    if (self->table.has_count && total < self->table.count)
        tsr_geometry_warn(&reader->geometry, "the file declares %" PRIu64 " points and has only %" PRIu64,
                          self->table.count, total);
    return tsr_colors_finish(&self->colors, reader, &reader->geometry.colors);
}

static tsr_status read_table(tsr_reader *reader)
{
    if (!tsr_source_is_text(&reader->source))
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "line 1: binary data, where XYZ and CSV are text");
    parser self = {.reader = reader};
    const size_t size = TSR_MIN(reader->source.size, SAMPLE_BYTES);
    tsr_block sample;
    tsr_status status = tsr_source_read_start(&reader->source, size, &sample, &reader->error);
    if (!status)
        status =
            tsr_table_lay_out(&self.table, (tsr_word){sample.data, size}, size == reader->source.size, &reader->error);
    if (!status) {
        const tsr_chunks chunks = tsr_text_chunks(reader, self.table.data_offset);
        self.rows = tsr_alloc(chunks.end + 1, sizeof *self.rows, &reader->error);
        status = self.rows ? run_passes(&self, chunks) : TSR_ERROR_MEMORY;
    }
    tsr_free(self.rows);
    tsr_colors_free(&self.colors);
    tsr_block_free(&sample);
    return status;
}

/* Prose has numbers too, so most columns must be numbers. */
bool tsr_resembles_table(const tsr_source *source)
{
    tsr_table table;
    if (!tsr_source_is_text(source) ||
        tsr_table_lay_out(&table, (tsr_word){source->head, source->head_size}, source->head_size == source->size, NULL))
        return false;
    size_t texts = 0;
    for (size_t column = 0; column < table.column_count; column++)
        texts += table.roles[column] == TSR_COLUMN_TEXT;
    return 3 * texts < table.column_count;
}

const tsr_format tsr_table_format = {"XYZ/CSV", ".xyz .xyzn .xyzrgb .csv .tsv .pts", NULL, read_table};
