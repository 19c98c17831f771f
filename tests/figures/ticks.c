/* The ticks of a colour bar: round, true and apart. */
#include "tests/support/test.h"

#include "base/maths.h"
#include "io/writers/ticks.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void usual_and_awkward_ranges_get_round_labels(void **state)
{
    (void)state;
    static const struct {
        double low, high;
        bool logarithmic;
        const char *labels;
    } cases[] = {
        {0, 1, false, "0.0 0.2 0.4 0.6 0.8 1.0 "},
        {0, (double)0.7F, false, "0.0 0.1 0.2 0.3 0.4 0.5 0.6 0.7 "},
        {-273.15, 1200, false, "−200 0 200 400 600 800 1000 1200 "},
        {-0.011, 0.011, false, "−0.010 −0.005 0.000 0.005 0.010 "},
        {-3e-12, 7e-12, false, "−2 0 2 4 6 ×10⁻¹²"},
        {0, 2.1e6, false, "0.0 0.5 1.0 1.5 2.0 ×10⁶"},
        {-DBL_MAX, DBL_MAX, false, "−1.5 −1.0 −0.5 0.0 0.5 1.0 1.5 ×10³⁰⁸"},
        {101325, 101325.5, false, "1.013250 1.013251 1.013252 1.013253 1.013254 1.013255 ×10⁵"},
        {0, 0, false, "0 "},
        {-5.25, -5.25, false, "−5.25 "},
        {300, 300 + 1e-13, true, "300 "},
        {0.3, 40, true, "0.5 1 2 5 10 20 "},
        {1e-5, 1e-4, true, "10⁻⁵ 2×10⁻⁵ 5×10⁻⁵ 10⁻⁴ "},
        {1e-6, 0.03, true, "10⁻⁶ 10⁻⁵ 10⁻⁴ 10⁻³ 10⁻² "},
        {1e-300, 1e300, true, "10⁻³⁰⁰ 10⁻²⁰⁰ 10⁻¹⁰⁰ 10⁰ 10¹⁰⁰ 10²⁰⁰ 10³⁰⁰ "},
    };
    for (size_t i = 0; i < TSR_COUNT(cases); i++) {
        tsr_ticks ticks;
        tsr_ticks_choose(cases[i].low, cases[i].high, cases[i].logarithmic, 0.05, &ticks);
        char all[1024];
        int length = 0;
        for (size_t tick = 0; tick < ticks.count; tick++)
            if (*ticks.ticks[tick].label)
                length += sprintf(all + length, "%s ", ticks.ticks[tick].label);
        sprintf(all + length, "%s", ticks.factor);
        assert_string_equal(all, cases[i].labels);
    }
}

/* Reads a label as a person would. */
static long double value_of(const char *label)
{
    static const char *const signs[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻", "−", "×10"};
    char text[2 * TSR_LABEL_BYTES], *to = text;
    if (!strncmp(label, "10", 2) && label[2] & 0x80)
        *to++ = '1', *to++ = 'e', label += 2;
    else if (!*label || !strncmp(label, "×", strlen("×")))
        *to++ = '1';
    while (*label) {
        size_t sign = 0;
        while (sign < TSR_COUNT(signs) && strncmp(label, signs[sign], strlen(signs[sign])) != 0)
            sign++;
        *to++ = *(sign < TSR_COUNT(signs) ? &"0123456789--e"[sign] : label);
        label += sign < TSR_COUNT(signs) ? strlen(signs[sign]) : 1;
    }
    *to = '\0';
    return strtold(text, NULL);
}

static void any_range_gets_labels_that_are_true_and_apart(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (int round = 0; round < 20000; round++) {
        const bool logarithmic = round % 2;
        const double size = pow(10, round % 3 ? random_between(&seed, -6, 6) : random_between(&seed, -305, 200));
        const double low = logarithmic || random_below(&seed, 2) ? size : -size,
                     gap = 1 / random_between(&seed, 12, 32);
        const double high =
            low + size * pow(10, round % 7 ? random_between(&seed, -9, 4) : random_between(&seed, 0, 100));
        tsr_ticks ticks;
        tsr_ticks_choose(low, high, logarithmic, gap, &ticks);
        double last = -1;
        size_t labels = 0;
        for (const tsr_tick *tick = ticks.ticks; tick < ticks.ticks + ticks.count; tick++) {
            if (!*tick->label)
                continue;
            const long double value = value_of(tick->label) * value_of(ticks.factor);
            const long double position =
                logarithmic ? logl(value / low) / logl((long double)high / low) : (value - low) / (high - low);
            if (!(fabsl(position - tick->position) < 1e-4) || tick->position - last < 0.999 * gap)
                fail_msg("%.17g to %.17g: %s%s is at %g", low, high, tick->label, ticks.factor, tick->position);
            last = tick->position, labels++;
        }
        if (labels < 2 || labels > 11)
            fail_msg("%.17g to %.17g has %zu labels, %g apart", low, high, labels, gap);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(usual_and_awkward_ranges_get_round_labels),
        cmocka_unit_test(any_range_gets_labels_that_are_true_and_apart),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
