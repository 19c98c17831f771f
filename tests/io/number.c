/* base/number.h, against the C library's strtod and the compiler's own literals. */
#include "tests/support/test.h"

#include "base/maths.h"
#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* How many letters the number takes; -1 if there is none. */
static ptrdiff_t parse(const char *text, double *value)
{
    const char *after = tsr_parse_double(text, text + strlen(text), value);
    return after ? after - text : -1;
}

/* Whether the short parser takes the text, which it must then read as strtod does. */
static bool is_short(const char *text)
{
    char padded[64] = "", *end;
    snprintf(padded, sizeof padded - 24, "%s", text);
    double value = 0;
    const double expected = strtod(padded, &end);
    const char *after = tsr_parse_short_double(padded, &value);
    if (after && (after != end || value != expected || !signbit(value) != !signbit(expected)))
        fail_msg("%s gives %a, not %a", padded, value, expected);
    return after;
}

static void assert_like_strtod(const char *text)
{
    char *end;
    double value = 0;
    const double expected = strtod(text, &end);
    if (parse(text, &value) != end - text || value != expected || !signbit(value) != !signbit(expected))
        fail_msg("%s gives %a, not %a", text, value, expected);
    is_short(text);
}

static void random_numbers_are_correctly_rounded(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int round = 0; round < 200000; round++) {
        char text[64];
        size_t length = 0;
        const uint32_t digits = 1 + random_below(&seed, 24), point = random_below(&seed, digits + 2);
        for (uint32_t digit = 0; digit < digits; digit++) {
            if (digit == point)
                text[length++] = '.';
            text[length++] = (char)('0' + random_below(&seed, 12) % 10);
        }
        const uint32_t reach = round % 8 ? 30 : 340;
        snprintf(text + length, sizeof text - length, "e%d", (int)random_below(&seed, 2 * reach) - (int)reach);
        assert_like_strtod(text);
    }
}

static void the_short_parser_takes_usual_numbers_and_misreads_nothing(void **state)
{
    (void)state;
    static const char *const usual[] = {"0", "-0.0", "5.", "-0.9811321", "123456789012345", "-1.234567e-005", "2E+3"};
    for (size_t index = 0; index < TSR_COUNT(usual); index++)
        assert_true(is_short(usual[index]));
    uint64_t seed = 2;
    for (int round = 0; round < 400000; round++) {
        static const char letters[] = "0123456789012345678901234567890123456789..--+eE/ ";
        char text[24] = "";
        for (uint32_t at = 0, length = random_below(&seed, 22); at < length; at++)
            text[at] = letters[random_below(&seed, sizeof letters - 1)];
        is_short(text);
    }
}

static void halfway_cases_and_extremes_are_correctly_rounded(void **state)
{
    (void)state;
    static const char *const texts[] = {"9007199254740993",
                                        "9007199254740993.0",
                                        "9007199254740993.001",
                                        "4503599627370496.5",
                                        "4503599627370497.5",
                                        "1.7976931348623158e308",
                                        "1.7976931348623159e308",
                                        "2.4703282292062327e-324",
                                        "2.4703282292062328e-324",
                                        "-0.0",
                                        "0e999999999999999999999",
                                        "1e-99999999999999999999999",
                                        "18446744073709551616",
                                        "0.000000000000000000000000000000000000",
                                        "+.5",
                                        "5.",
                                        "1e",
                                        "1e+",
                                        "2,5"};
    for (size_t index = 0; index < TSR_COUNT(texts); index++)
        assert_like_strtod(texts[index]);
    char long_text[2048];
    snprintf(long_text, sizeof long_text, "9007199254740993.%01500d", 1);
    assert_like_strtod(long_text);
}

static void every_spelling_of_nan_and_infinity_is_read_whole(void **state)
{
    (void)state;
    static const char *const nans[] = {"nan",     "-NaN",           "-nan(ind)", "nan(0x7_f)",
                                       "1.#QNAN", "-1.#IND00e+000", "1.#SNAN0"};
    static const char *const infinities[] = {"-inf", "-Infinity", "-1.#INF", "-1.#INF00"};
    double value = 0;
    for (size_t index = 0; index < TSR_COUNT(nans); index++)
        assert_true(parse(nans[index], &value) == (ptrdiff_t)strlen(nans[index]) && isnan(value));
    for (size_t index = 0; index < TSR_COUNT(infinities); index++)
        assert_true(parse(infinities[index], &value) == (ptrdiff_t)strlen(infinities[index]) && value == -INFINITY);
}

static void what_is_no_number_is_refused_and_the_end_is_respected(void **state)
{
    (void)state;
    static const char *const texts[] = {"", "-", ".", "-.e1", "e5", " 1", "--1", "in"};
    double value = 0;
    for (size_t index = 0; index < TSR_COUNT(texts); index++)
        assert_int_equal(parse(texts[index], &value), -1);
    const char *text = "1.25e3";
    assert_ptr_equal(tsr_parse_double(text, text + 3, &value), text + 3);
    assert_true(value == 1.2);
}

static bool parse_integer(const char *text, int64_t *value)
{
    return tsr_parse_int64(text, text + strlen(text), value) == text + strlen(text);
}

static void integers_reach_their_limits_and_no_further(void **state)
{
    (void)state;
    int64_t value = 0;
    assert_true(parse_integer("9223372036854775807", &value) && value == INT64_MAX);
    assert_true(parse_integer("-9223372036854775808", &value) && value == INT64_MIN);
    assert_true(parse_integer("+0000000000000000000000012", &value) && value == 12);
    assert_false(parse_integer("9223372036854775808", &value));
    assert_false(parse_integer("18446744073709551617", &value));
    assert_false(parse_integer("-", &value));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_numbers_are_correctly_rounded),
        cmocka_unit_test(the_short_parser_takes_usual_numbers_and_misreads_nothing),
        cmocka_unit_test(halfway_cases_and_extremes_are_correctly_rounded),
        cmocka_unit_test(every_spelling_of_nan_and_infinity_is_read_whole),
        cmocka_unit_test(what_is_no_number_is_refused_and_the_end_is_respected),
        cmocka_unit_test(integers_reach_their_limits_and_no_further),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
