/* From an option's text to its value. */
#include "tools/tessera/values.h"

#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "tools/tessera/suggest.h"
#include "tools/tessera/words.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

tsr_status read_numbers(const char *text, double *numbers, size_t room, size_t *count, tsr_error *error)
{
    static const char separators[] = " \t,;\"";
    enum { MOST_QUOTED = 40 };
    *count = 0;
    for (text += strspn(text, separators); *text; text += strspn(text, separators)) {
        const size_t length = strcspn(text, separators);
        double number = 0;
        if (tsr_parse_double(text, text + length, &number) != text + length || !isfinite(number))
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "'%.*s' is not a finite number",
                            (int)TSR_MIN(length, MOST_QUOTED), text);
        if (*count < room)
            numbers[*count] = number;
        ++*count;
        text += length;
    }
    return TSR_OK;
}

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

static tsr_status read_exactly(const option *entry, const char *text, double *numbers, size_t wanted, tsr_error *error)
{
    size_t count = 0;
    TSR_TRY(read_numbers(text, numbers, wanted, &count, error));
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

tsr_status parse_size(const option *entry, const char *text, void *field, tsr_error *error)
{
    picture_size *size = field;
    const char *cross = strpbrk(text, "xX");
    if (cross && read_count(text, cross, 1, TSR_MAX_PICTURE_SIDE, &size->width) &&
        read_count(cross + 1, text + strlen(text), 1, TSR_MAX_PICTURE_SIDE, &size->height))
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

tsr_status parse_point(const option *entry, const char *text, void *field, tsr_error *error)
{
    optional_vector *point = field;
    point->given = true;
    return read_exactly(entry, text, point->xyz, 3, error);
}

tsr_status parse_direction(const option *entry, const char *text, void *field, tsr_error *error)
{
    const optional_vector *direction = field;
    TSR_TRY(parse_point(entry, text, field, error));
    return check_direction(direction->xyz, error);
}

/* The values are those of CSS. */
static const struct {
    const char *name;
    uint32_t rgba;
} named_colors[] = {
    {"transparent", 0x00000000}, {"white", 0xffffffff},  {"black", 0x000000ff}, {"grey", 0x808080ff},
    {"gray", 0x808080ff},        {"silver", 0xc0c0c0ff}, {"red", 0xff0000ff},   {"green", 0x008000ff},
    {"blue", 0x0000ffff},        {"yellow", 0xffff00ff}, {"cyan", 0x00ffffff},  {"magenta", 0xff00ffff},
    {"orange", 0xffa500ff},      {"purple", 0x800080ff}, {"brown", 0xa52a2aff}, {"pink", 0xffc0cbff},
    {"lime", 0x00ff00ff},        {"navy", 0x000080ff},   {"teal", 0x008080ff},  {"olive", 0x808000ff},
    {"maroon", 0x800000ff},      {"gold", 0xffd700ff},   {"ivory", 0xfffff0ff}, {"steelblue", 0x4682b4ff},
};

static const char *color_name(size_t index)
{
    return index < TSR_COUNT(named_colors) ? named_colors[index].name : NULL;
}

static tsr_status read_hex_color(const char *text, uint32_t *rgba, tsr_error *error)
{
    static const char digits[] = "0123456789abcdef";
    size_t count = 0;
    for (; isxdigit((unsigned char)text[1 + count]); count++)
        *rgba = *rgba << 4 | (uint32_t)(strchr(digits, tolower(text[1 + count])) - digits);
    if (text[1 + count] || (count != 6 && count != 8))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected #rrggbb or #rrggbbaa, not '%s'", text);
    if (count == 6)
        *rgba = *rgba << 8 | 0xff;
    return TSR_OK;
}

static tsr_status read_named_color(const char *text, uint32_t *rgba, tsr_error *error)
{
    for (size_t index = 0; index < TSR_COUNT(named_colors); index++)
        if (strcasecmp(text, named_colors[index].name) == 0) {
            *rgba = named_colors[index].rgba;
            return TSR_OK;
        }
    return fail_with_suggestion("colour", text, color_name, error);
}

tsr_status parse_color(const option *entry, const char *text, void *field, tsr_error *error)
{
    (void)entry;
    uint32_t rgba = 0;
    TSR_TRY(*text == '#' ? read_hex_color(text, &rgba, error) : read_named_color(text, &rgba, error));
    *(tsr_color *)field =
        (tsr_color){(uint8_t)(rgba >> 24), (uint8_t)(rgba >> 16), (uint8_t)(rgba >> 8), (uint8_t)rgba};
    return TSR_OK;
}

tsr_status parse_opaque_color(const option *entry, const char *text, void *field, tsr_error *error)
{
    const tsr_color *color = field;
    TSR_TRY(parse_color(entry, text, field, error));
    if (color->alpha != UINT8_MAX)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "'%s' is not opaque", text);
    return TSR_OK;
}
