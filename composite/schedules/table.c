/* The table of schedules, and their names: SCHEDULE[:K]. */
#include "base/error.h"
#include "base/maths.h"
#include "base/number.h"
#include "composite/schedules/rounds.h"

#include <string.h>
#include <tessera/composite.h>

static const tsr_schedule_kind *const kinds[] = {&tsr_direct_send, &tsr_binary_swap, &tsr_two_three_swap,
                                                 &tsr_radix_k,     &tsr_stream,      &tsr_serial};

const char *tsr_schedule_name(size_t index)
{
    return index < TSR_COUNT(kinds) ? kinds[index]->name : NULL;
}

static tsr_status parse_radix(const char *text, tsr_schedule_choice *choice, tsr_error *error)
{
    const char *end = text + strlen(text);
    int64_t radix = 0;
    if (!choice->kind->takes_radix)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the schedule '%s' takes no number", choice->kind->name);
    if (tsr_parse_int64(text, end, &radix) != end || radix < 2)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "the schedule '%s' needs a radix of 2 or more after its colon",
                        choice->kind->name);
    choice->radix = (uint32_t)TSR_MIN(radix, (int64_t)INT32_MAX);
    return TSR_OK;
}

tsr_status tsr_schedule_parse(const char *text, tsr_schedule_choice *choice, tsr_error *error)
{
    *choice = (tsr_schedule_choice){kinds[0], 0, text != NULL};
    if (!text)
        return TSR_OK;
    const size_t length = strcspn(text, ":");
    for (size_t i = 0; i < TSR_COUNT(kinds); i++)
        if (strlen(kinds[i]->name) == length && memcmp(text, kinds[i]->name, length) == 0) {
            choice->kind = kinds[i];
            return text[length] ? parse_radix(text + length + 1, choice, error) : TSR_OK;
        }
    return tsr_fail_unknown(error, "schedule", text, length, tsr_schedule_name);
}

tsr_status tsr_schedule_check(const char *composite, tsr_error *error)
{
    tsr_schedule_choice parsed;
    return tsr_schedule_parse(composite, &parsed, error);
}
