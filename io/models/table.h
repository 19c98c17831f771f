/* Points in a table of text, such as XYZ or CSV: what the guess at its layout and the parser share. */
#ifndef TSR_IO_MODELS_TABLE_H
#define TSR_IO_MODELS_TABLE_H

#include "io/text.h"

enum { TSR_MOST_COLUMNS = 256 };

typedef enum tsr_column_role {
    TSR_COLUMN_POSITION = 0, /* each of these three has three components */
    TSR_COLUMN_NORMAL = 3,
    TSR_COLUMN_COLOR = 6,
    TSR_COLUMN_FIELD = 9,
    TSR_COLUMN_TEXT,
    TSR_COLUMN_EMPTY,
} tsr_column_role;

typedef struct tsr_table {
    uint64_t data_offset;
    char separator; /* ' ' is any run of blanks */
    size_t column_count;
    tsr_column_role roles[TSR_MOST_COLUMNS];
    tsr_word names[TSR_MOST_COLUMNS]; /* in the sample; empty without a header */
    bool has_normal, has_color, has_count;
    uint64_t count; /* of points, from a line of its own */
} tsr_table;

/* Guesses from a sample of the file's start, whose last line may be cut short unless it is `whole`. */
tsr_status tsr_table_lay_out(tsr_table *table, tsr_word sample, bool whole, tsr_error *error);

/* The last resort, for a file that no format claims by its contents or its ending. */
bool tsr_resembles_table(const tsr_source *source);

/* Gives the count of cells, without their quotes and outer blanks, and stores up to TSR_MOST_COLUMNS of them. */
size_t tsr_table_split(tsr_word line, char separator, tsr_word *cells);

/* With a decimal point or a decimal comma. */
bool tsr_table_number(tsr_word cell, double *value);

/* False for comments, and for lines of nothing but blanks and separators. */
bool tsr_table_is_row(tsr_word line);

/* Whether the line is one whole number. */
bool tsr_table_is_count(tsr_word line, char separator, uint64_t *count);

#endif
