/* Finds where a table's rows start, what separates its cells, and what its columns mean. */
#include "io/models/table.h"

#include "base/maths.h"

enum { MOST_SAMPLE_ROWS = 256, MOST_TITLE_ROWS = 100 };

static const char separators[] = ";\t,| ";

static const char *const role_names[TSR_COLUMN_FIELD] = {
    "x easting east lon longitude points:0 points_0 pos_x position_x x_coord x-coordinate",
    "y northing north lat latitude points:1 points_1 pos_y position_y y_coord y-coordinate",
    "z elevation height altitude alt points:2 points_2 pos_z position_z z_coord z-coordinate",
    "nx normal_x normalx normals:0 normals_0",
    "ny normal_y normaly normals:1 normals_1",
    "nz normal_z normalz normals:2 normals_2",
    "r red rf",
    "g green gf",
    "b blue bf",
};

typedef struct row {
    char separator;
    size_t count, numbers, empties;
    bool starts_with_number;
} row;

/* What the sample's values in a column, or in the three from it on, could be. */
typedef struct evidence {
    bool number, text, not_unit, not_bytes, not_fractions, not_opaque;
} evidence;

static size_t split(tsr_word line, char separator, tsr_word *cells)
{
    const size_t count = tsr_table_split(line, separator, cells);
    return TSR_MIN(count, TSR_MOST_COLUMNS);
}

/* By the separator that gives the most numbers. */
static row measure(tsr_word line)
{
    row best = {0};
    tsr_word cells[TSR_MOST_COLUMNS];
    for (const char *separator = separators; *separator; separator++) {
        row tried = {.separator = *separator, .count = tsr_table_split(line, *separator, cells)};
        double value;
        for (size_t cell = 0; cell < TSR_MIN(tried.count, TSR_MOST_COLUMNS); cell++) {
            tried.numbers += tsr_table_number(cells[cell], &value);
            tried.empties += !cells[cell].length;
        }
        tried.starts_with_number = tried.count && tsr_table_number(cells[0], &value);
        if (tried.numbers > best.numbers)
            best = tried;
    }
    return best;
}

/* The name of a column, without a unit such as "(m)" or "[mm]". */
static tsr_word bare_name(tsr_word name)
{
    size_t length = 0;
    while (length < name.length && !strchr("([/", name.letters[length]))
        length++;
    return tsr_word_trimmed((tsr_word){name.letters, length});
}

/* Earlier names come first: beside z, a height is a field. */
static size_t column_named(const tsr_word *names, size_t count, tsr_column_role role)
{
    tsr_word choices = tsr_word_of(role_names[role]);
    for (tsr_word choice; (choice = tsr_word_take(&choices)).length;) {
        char wanted[16] = "";
        memcpy(wanted, choice.letters, choice.length);
        for (size_t column = 0; column < count; column++)
            if (tsr_word_is(bare_name(names[column]), wanted))
                return column;
    }
    return count;
}

static tsr_word uncommented(tsr_word line)
{
    while (line.length && *line.letters && strchr("#%/ ", *line.letters))
        line.letters++, line.length--;
    return line;
}

/* The separator with which a line names x and y, or 0. */
static char header_separator(tsr_word line)
{
    tsr_word names[TSR_MOST_COLUMNS];
    for (const char *separator = separators; *separator; separator++) {
        const size_t count = split(uncommented(line), *separator, names);
        if (column_named(names, count, TSR_COLUMN_POSITION) < count &&
            column_named(names, count, TSR_COLUMN_POSITION + 1) < count)
            return *separator;
    }
    return 0;
}

static tsr_word take_row(tsr_word *rest)
{
    tsr_word line;
    while ((line = tsr_line_take(rest)).length && !tsr_table_is_row(line))
        continue;
    return line;
}

/* A title may have numbers too, but not in the way of the row after it. */
static bool starts_data(row first, tsr_word rest, bool after_header)
{
    if (first.numbers < (after_header ? 2U : 3U))
        return false;
    const tsr_word line = take_row(&rest);
    const row next = measure(line);
    return after_header || !line.length || first.numbers + first.empties == first.count ||
           (next.count == first.count && next.numbers >= 3 && next.starts_with_number == first.starts_with_number);
}

/* Moves `rest` to the first row of data. */
static tsr_status skip_titles(tsr_table *table, tsr_word *rest, tsr_word *header, row *first, tsr_error *error)
{
    bool named = false;
    for (size_t number = 1, titles = 0; rest->length && titles < MOST_TITLE_ROWS; number++) {
        tsr_word after = *rest;
        const tsr_word line = tsr_line_take(&after);
        const bool is_row = tsr_table_is_row(line);
        *first = is_row ? measure(line) : (row){0};
        if (tsr_table_is_count(line, first->separator, &table->count)) {
            table->has_count = true;
        } else if (starts_data(*first, after, named)) {
            return TSR_OK;
        } else if (first->numbers >= 2 && first->starts_with_number) {
            return tsr_fail(error, TSR_ERROR_FORMAT, "line %zu: expected numbers for x, y and z", number);
        } else if (header_separator(line)) {
            *header = line, named = true;
        } else if (!named && !first->numbers && tsr_word_trimmed(line).length && (is_row || !header->length)) {
            *header = line;
        }
        titles += is_row;
        *rest = after;
    }
    *first = (row){0};
    return named && !rest->length ? TSR_OK
                                  : tsr_fail(error, TSR_ERROR_FORMAT, "found no rows with numbers for x, y and z");
}

/* A line that does not fit the columns is a title, unless it plainly names them. */
static tsr_status name_columns(tsr_table *table, tsr_word header, tsr_error *error)
{
    tsr_word names[TSR_MOST_COLUMNS];
    char separator = header_separator(header);
    const bool named = separator, commented = !tsr_table_is_row(header);
    if (!named)
        separator = table->separator;
    size_t count = split(uncommented(header), separator, names);
    while (count > table->column_count && !names[count - 1].length)
        count--;
    if (named && !commented && separator == ',' && count < table->column_count - 1)
        return tsr_fail(error, TSR_ERROR_FORMAT,
                        "the header has %zu cells and the first row %zu; decimal commas need semicolons between cells",
                        count, table->column_count);
    if (named && separator == table->separator && separator != ' ' && !commented)
        table->column_count = TSR_MAX(table->column_count, count);
    if (named ? count == table->column_count || (!commented && count < table->column_count)
              : count == table->column_count && !commented && separator != ' ')
        memcpy(table->names, names, count * sizeof *names);
    return TSR_OK;
}

static void gather_evidence(const tsr_table *table, tsr_word rest, evidence *columns)
{
    tsr_word cells[TSR_MOST_COLUMNS], line;
    for (int rows = 0; rows < MOST_SAMPLE_ROWS && (line = take_row(&rest)).length; rows++) {
        double values[TSR_MOST_COLUMNS + 2] = {0};
        const size_t count = split(line, table->separator, cells);
        for (size_t column = count; column--;) {
            evidence *seen = &columns[column];
            const bool number = tsr_table_number(cells[column], &values[column]);
            seen->number |= number, seen->text |= !number && cells[column].length;
            seen->not_unit |= fabs(tsr_length(tsr_vec3_of(values + column)) - 1) > 0.02;
            seen->not_opaque |= values[column] != 255;
            for (const double *value = values + column; value < values + column + 3; value++) {
                seen->not_bytes |= !(*value >= 0 && *value <= 255 && *value == floor(*value));
                seen->not_fractions |= !(*value >= 0 && *value <= 1);
            }
        }
    }
}

/* Gives three neighbouring fields the role, and says whether there are three. */
static bool assign_three(tsr_table *table, size_t first, tsr_column_role role)
{
    for (size_t column = first; column < first + 3; column++)
        if (column >= table->column_count || table->roles[column] != TSR_COLUMN_FIELD)
            return false;
    for (unsigned axis = 0; axis < 3; axis++)
        table->roles[first + axis] = role + axis;
    return true;
}

/* The first `needed` of the role's three components must all have a column. */
static bool assign_by_name(tsr_table *table, tsr_column_role role, unsigned needed)
{
    size_t columns[3];
    for (unsigned axis = 0; axis < 3; axis++)
        if ((columns[axis] = column_named(table->names, table->column_count, role + axis)) == table->column_count &&
            axis < needed)
            return false;
    for (unsigned axis = 0; axis < 3; axis++)
        if (columns[axis] < table->column_count)
            table->roles[columns[axis]] = role + axis;
    return true;
}

/* Without names, what follows the position is one of: rgb, normal, intensity and rgb, rgb and alpha; and the last three
 * with a normal before or after. */
static void assign_by_values(tsr_table *table, size_t first, const evidence *columns)
{
    size_t end = table->column_count;
    while (end > first && table->roles[end - 1] != TSR_COLUMN_FIELD)
        end--;
    const size_t extras = end - first;
    if (extras != 3 && extras != 4 && extras != 6 && extras != 7)
        return;
    if ((table->has_normal = !columns[end - 3].not_unit && assign_three(table, end - 3, TSR_COLUMN_NORMAL)))
        end -= 3;
    else if ((table->has_normal = !columns[first].not_unit && assign_three(table, first, TSR_COLUMN_NORMAL)))
        first += 3;
    const size_t choices[] = {end - first == 4 && columns[end - 1].not_opaque ? first + 1 : first, first};
    for (size_t choice = 0; choice < TSR_COUNT(choices) && !table->has_color; choice++)
        table->has_color = !(columns[choices[choice]].not_bytes && columns[choices[choice]].not_fractions) &&
                           assign_three(table, choices[choice], TSR_COLUMN_COLOR);
}

static tsr_status assign_roles(tsr_table *table, tsr_word rest, tsr_error *error)
{
    evidence columns[TSR_MOST_COLUMNS] = {0};
    gather_evidence(table, rest, columns);
    bool any_name = false;
    for (size_t column = 0; column < table->column_count; column++) {
        const bool has_name = table->names[column].length;
        table->roles[column] = columns[column].number ? TSR_COLUMN_FIELD
                               : columns[column].text ? TSR_COLUMN_TEXT
                               : has_name             ? TSR_COLUMN_FIELD
                                                      : TSR_COLUMN_EMPTY;
        any_name |= has_name;
    }
    table->has_normal = assign_by_name(table, TSR_COLUMN_NORMAL, 3);
    table->has_color = assign_by_name(table, TSR_COLUMN_COLOR, 3);
    if (assign_by_name(table, TSR_COLUMN_POSITION, 2))
        return TSR_OK;
    size_t column = 0;
    for (unsigned axis = 0; axis < 3; column++) {
        if (column == table->column_count)
            return tsr_fail(error, TSR_ERROR_FORMAT, "found no columns for x, y and z");
        const bool counts_rows =
            any_name && (!table->names[column].length || tsr_word_among(table->names[column], "id index no nr point"));
        if (table->roles[column] == TSR_COLUMN_FIELD && !counts_rows)
            table->roles[column] = TSR_COLUMN_POSITION + axis++;
    }
    if (!any_name)
        assign_by_values(table, column, columns);
    return TSR_OK;
}

tsr_status tsr_table_lay_out(tsr_table *table, tsr_word sample, bool whole, tsr_error *error)
{
    *table = (tsr_table){0};
    while (!whole && sample.length && !strchr("\r\n", sample.letters[sample.length - 1]))
        sample.length--;
    tsr_word rest = sample, header = {"", 0}, cells[TSR_MOST_COLUMNS];
    row first;
    TSR_TRY(skip_titles(table, &rest, &header, &first, error));
    table->data_offset = sample.length - rest.length;
    if (!first.count)
        return whole ? TSR_OK : tsr_fail(error, TSR_ERROR_FORMAT, "found no rows near the start of the file");
    if (first.count > TSR_MOST_COLUMNS)
        return tsr_fail(error, TSR_ERROR_LIMIT, "%zu columns are more than the limit of %d", first.count,
                        TSR_MOST_COLUMNS);
    /* Without names, tabs may only be there to line the numbers up. */
    table->separator = first.separator;
    if (first.separator == '\t' && !header.length && first.starts_with_number)
        table->separator = ' ';
    table->column_count = split(tsr_line_take(&(tsr_word){rest.letters, rest.length}), table->separator, cells);
    for (size_t column = 0; column < TSR_MOST_COLUMNS; column++)
        table->names[column] = (tsr_word){"", 0};
    TSR_TRY(name_columns(table, header, error));
    return assign_roles(table, rest, error);
}
