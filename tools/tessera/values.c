/* From an option's text to its value. */
#include "tools/tessera/values.h"

#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "base/text_lines.h"
#include "tools/tessera/suggest.h"
#include "tools/tessera/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

tsr_status check_field_of_view(double degrees, tsr_error *error)
{
    if (degrees > 0 && degrees < 180)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "a field of view lies between 0 and 180 degrees, and %g does not",
                    degrees);
}

tsr_status check_direction(const double xyz[3], tsr_error *error)
{
    if (xyz[0] != 0 || xyz[1] != 0 || xyz[2] != 0)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "0,0,0 is not a direction");
}

tsr_status read_exactly(const option *entry, const char *text, double *numbers, size_t wanted, tsr_error *error)
{
    size_t count = 0;
    TSR_TRY(tsr_read_numbers(text, numbers, wanted, &count, error));
    if (count != wanted)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected %s, not '%s'", entry->value_name, text);
    return TSR_OK;
}

static bool read_count(const char *text, const char *end, uint32_t least, uint32_t most, uint32_t *count)
{
    int64_t number = 0;
    if (tsr_parse_int64(text, end, &number) != end || number < least || number > most)
        return false;
    *count = (uint32_t)number;
    return true;
}

tsr_status parse_switch(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry;
    if (text)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "takes no value");
    *(bool *)field = true;
    return TSR_OK;
}

tsr_status parse_path(const option *entry, const char *text, void *field, tsr_error *error)
{
    if (!*text)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected %s, not an empty name", entry->value_name);
    *(const char **)field = text;
    return TSR_OK;
}

tsr_status parse_text(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry, (void)error;
    *(const char **)field = text;
    return TSR_OK;
}

static tsr_status parse_choice_of(const char *noun, const char *text, name_list *names, choice *chosen,
                                  tsr_error *error)
{
    for (size_t index = 0; names(index); index++)
        if (strcmp(text, names(index)) == 0) {
            *chosen = (choice){names(index), index};
            return TSR_OK;
        }
    return fail_with_suggestion(noun, text, names, error);
}

/* NAME[:REST], of which a misspelt name gets a suggestion. */
static tsr_status parse_name_first(const char *noun, const option *entry, const char *text, void *field,
                                   tsr_error *error)
{
    *(const char **)field = text;
    const phrase name = phrase_of("%.*s", (int)strcspn(text, ":"), text);
    choice known;
    return parse_choice_of(noun, name.text, entry->names, &known, error);
}

tsr_status parse_balance(const option *entry, const char *text, void *field, tsr_error *error)
{
    TSR_TRY(parse_name_first("balancer", entry, text, field, error));
    return tsr_balance_check(text, error);
}

tsr_status parse_schedule(const option *entry, const char *text, void *field, tsr_error *error)
{
    TSR_TRY(parse_name_first("schedule", entry, text, field, error));
    return tsr_schedule_check(text, error);
}

tsr_status parse_mode(const option *entry, const char *text, void *field, tsr_error *error)
{
    *(const char **)field = text;
    const tsr_status status = tsr_mode_check(text, error);
    for (const char *at = text; status && *at; at += strcspn(at, "/"), at += *at == '/') {
        const phrase split = phrase_of("%.*s", (int)strcspn(at, ":/"), at);
        choice known;
        if (*split.text)
            TSR_TRY(parse_choice_of("split", split.text, entry->names, &known, error));
    }
    return status;
}

/* What may be a plug-in's path is left to the runtime. */
tsr_status parse_filters(const option *entry, const char *text, void *field, tsr_error *error)
{
    TSR_TRY(parse_path(entry, text, field, error));
    for (const char *at = text;; at++) {
        const size_t length = strcspn(at, ",");
        choice known;
        if (strcspn(at, "./") >= length)
            TSR_TRY(parse_choice_of("filter", phrase_of("%.*s", (int)length, at).text, entry->names, &known, error));
        at += length;
        if (!*at)
            return TSR_OK;
    }
}

tsr_status parse_choice(const option *entry, const char *text, void *field, tsr_error *error)
{
    return parse_choice_of("name", text, entry->names, field, error);
}

tsr_status parse_count(const option *entry, const char *text, void *field, tsr_error *error)
{
    if (read_count(text, text + strlen(text), entry->least, entry->most, field))
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a whole number from %u to %u, not '%s'", entry->least,
                    entry->most, text);
}

tsr_status parse_optional_count(const option *entry, const char *text, void *field, tsr_error *error)
{
    optional_count *count = field;
    count->given = true;
    return parse_count(entry, text, &count->value, error);
}

tsr_status parse_frame_rate(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry;
    enum { MOST = 1000000, THOUSANDTHS = 1000 };
    uint32_t *rate = field;
    const char *end = text + strlen(text), *slash = strchrnul(text, '/');
    rate[1] = 1;
    if (read_count(text, slash, 1, MOST, &rate[0]) && (!*slash || read_count(slash + 1, end, 1, MOST, &rate[1])))
        return TSR_OK;
    double number = 0;
    if (tsr_parse_double(text, end, &number) != end || !(number * THOUSANDTHS >= 1 && number <= MOST))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a rate such as 24, 12.5 or 30000/1001, not '%s'", text);
    rate[0] = (uint32_t)lround(number * THOUSANDTHS), rate[1] = THOUSANDTHS;
    return TSR_OK;
}

tsr_status parse_samples(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry;
    uint32_t *samples = field;
    if (read_count(text, text + strlen(text), 1, TSR_MAX_SAMPLES, samples) &&
        (*samples == 1 || *samples == 4 || *samples == 8 || *samples == 16))
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected 1, 4, 8 or 16, not '%s'", text);
}

/* The unit is required, since 512 bytes are never what was meant. */
tsr_status parse_bytes(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry;
    static const char units[] = "KMGT";
    double number = 0;
    const char *rest = tsr_parse_double(text, text + strlen(text), &number);
    const char *unit = rest && *rest ? strchr(units, toupper((unsigned char)*rest)) : NULL;
    const bool spelt_well = unit && (!rest[1] || strcasecmp(rest + 1, "B") == 0 || strcasecmp(rest + 1, "iB") == 0);
    const double bytes = spelt_well ? ldexp(number, 10 * (int)(unit - units + 1)) : 0;
    if (!(bytes >= 1 && bytes < 0x1p63))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a size in K, M, G or T, such as 512M, not '%s'", text);
    *(uint64_t *)field = (uint64_t)bytes;
    return TSR_OK;
}

tsr_status parse_duration(const option *entry, const char *text, void *field, tsr_error *error)
{
    double *seconds = field;
    TSR_TRY(read_exactly(entry, text, seconds, 1, error));
    return *seconds > 0 ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "expected more than 0 seconds, not '%s'", text);
}

tsr_status parse_rate(const option *entry, const char *text, void *field, tsr_error *error)
{
    double *rate = field;
    TSR_TRY(read_exactly(entry, text, rate, 1, error));
    return *rate > 0 ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a rate above 0, not '%s'", text);
}

tsr_status parse_length(const option *entry, const char *text, void *field, tsr_error *error)
{
    double *length = field;
    TSR_TRY(read_exactly(entry, text, length, 1, error));
    return *length > 0 ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a length above 0, not '%s'", text);
}

static bool read_sides(const char *text, uint32_t most, picture_size *size)
{
    const char *cross = strpbrk(text, "xX");
    return cross && read_count(text, cross, 1, most, &size->width) &&
           read_count(cross + 1, text + strlen(text), 1, most, &size->height);
}

tsr_status parse_grid(const option *entry, const char *text, void *field, tsr_error *error)
{
    picture_size *grid = field;
    if (read_sides(text, TSR_MAX_SEGMENTS, grid) && grid->width * grid->height <= TSR_MAX_SEGMENTS)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected %s, such as 3x2, with up to %d segments, not '%s'",
                    entry->value_name, TSR_MAX_SEGMENTS, text);
}

tsr_status parse_size(const option *entry, const char *text, void *field, tsr_error *error)
{
    picture_size *size = field;
    if (read_sides(text, TSR_MAX_PICTURE_SIDE, size))
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected %s, each from 1 to %d pixels, not '%s'", entry->value_name,
                    TSR_MAX_PICTURE_SIDE, text);
}

tsr_status parse_field_of_view(const option *entry, const char *text, void *field, tsr_error *error)
{
    double *degrees = field;
    TSR_TRY(read_exactly(entry, text, degrees, 1, error));
    return check_field_of_view(*degrees, error);
}

tsr_status parse_intrinsics(const option *entry, const char *text, void *field, tsr_error *error)
{
    double *numbers = field;
    TSR_TRY(read_exactly(entry, text, numbers, 4, error));
    return numbers[0] > 0 && numbers[1] > 0 ? TSR_OK : tsr_fail(error, TSR_ERROR_ARGUMENT, "FX and FY must be above 0");
}

int axis_named(const char *text)
{
    const int axis = tolower((unsigned char)*text) - 'x';
    return axis >= 0 && axis < 3 && !text[1] ? axis : -1;
}

tsr_status parse_point(const option *entry, const char *text, void *field, tsr_error *error)
{
    optional_vector *point = field;
    point->given = true;
    return read_exactly(entry, text, point->xyz, 3, error);
}

tsr_status parse_direction(const option *entry, const char *text, void *field, tsr_error *error)
{
    optional_vector *direction = field;
    const int axis = axis_named(text + (*text == '+' || *text == '-'));
    if (axis >= 0) {
        *direction = (optional_vector){.given = true};
        direction->xyz[axis] = *text == '-' ? -1 : 1;
        return TSR_OK;
    }
    TSR_TRY(parse_point(entry, text, field, error));
    return check_direction(direction->xyz, error);
}
