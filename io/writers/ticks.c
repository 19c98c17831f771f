/* Ticks are whole multiples of 1, 2 or 5 times a power of ten (Heckbert, "Nice numbers for graph labels", 1990). Labels
 * are spelled from those integers, so neither rounding nor the locale shows in them. */
#include "io/writers/ticks.h"

#include "base/maths.h"
#include "base/number.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define MINUS "\u2212"
#define TIMES "\u00d7"
#define LN_2 0.6931471805599453
#define LN_10 2.302585092994046
#define SLACK 1e-6 /* of the scale: a limit that was rounded to a float still gets its tick */

enum {
    MOST_INTERVALS = 8,
    MOST_MINOR_DECADES = 8,
    LEAST_PLAIN = -3, /* the powers of ten that are written out */
    MOST_PLAIN = 4,
    LONE_DECIMALS = 6, /* all that a float has */
};

/* value * 10^places */
static double shifted(double value, int places)
{
    while (places) {
        const int step = TSR_CLAMP(places, -TSR_EXACT_TENS, TSR_EXACT_TENS);
        value = step < 0 ? value / tsr_tens[-step] : value * tsr_tens[step];
        places -= step;
    }
    return value;
}

/* Of high / low, which need not fit a double. By the series of atanh, since libm's last bits differ among machines. */
static double log_of_ratio(double high, double low)
{
    int above, below;
    const double a = frexp(high, &above), b = frexp(low, &below), z = (a - b) / (a + b);
    double sum = 0;
    for (int odd = 35; odd > 0; odd -= 2)
        sum = sum * z * z + 1.0 / odd;
    return 2 * z * sum + (above - below) * LN_2;
}

static int exponent_of(double magnitude)
{
    return magnitude > 0 ? (int)floor(log_of_ratio(magnitude, 1) / LN_10 + 1e-9) : 0;
}

static void append(char *label, const char *text)
{
    const size_t length = strlen(label);
    snprintf(label + length, TSR_LABEL_BYTES - length, "%s", text);
}

static void append_power(char *label, int exponent)
{
    static const char *const raised[] = {"\u2070", "\u00b9", "\u00b2", "\u00b3", "\u2074",
                                         "\u2075", "\u2076", "\u2077", "\u2078", "\u2079"};
    append(label, exponent < 0 ? "10\u207b" : "10");
    for (int unit = 100; unit; unit /= 10)
        if (abs(exponent) >= unit || unit == 1)
            append(label, raised[abs(exponent) / unit % 10]);
}

/* digits / 10^decimals */
static void append_decimal(char *label, int64_t digits, int decimals)
{
    const int64_t unit = (int64_t)tsr_tens[TSR_MAX(decimals, 0)];
    const int64_t size = imaxabs(digits) * (int64_t)tsr_tens[TSR_MAX(-decimals, 0)];
    char text[TSR_LABEL_BYTES];
    snprintf(text, sizeof text, "%s%" PRId64, digits < 0 ? MINUS : "", size / unit);
    append(label, text);
    if (decimals > 0) {
        snprintf(text, sizeof text, "%" PRId64, unit + size % unit);
        text[0] = '.'; /* over the 1 that kept the leading zeros */
        append(label, text);
    }
}

/* Returns its empty label. */
static char *add_tick(tsr_ticks *self, double position)
{
    tsr_tick *tick = &self->ticks[self->count++];
    tick->position = TSR_CLAMP(position, 0, 1), tick->label[0] = '\0';
    return tick->label;
}

static bool is_on_scale(double position)
{
    return position >= -SLACK && position <= 1 + SLACK;
}

/* The limits are below 10 in size, and labels show them times 10^`places`. */
static void add_even_ticks(tsr_ticks *self, double low, double high, int places, bool logarithmic, double least_gap)
{
    /* A logarithmic scale crowds them at its top. */
    const double length = logarithmic ? log_of_ratio(high, low) : high - low;
    const double least_step = TSR_MAX((high - low) / MOST_INTERVALS, least_gap * length * (logarithmic ? high : 1));
    int decimals = -exponent_of(least_step);
    const double least = shifted(least_step, decimals) * (1 - SLACK);
    const int64_t step = least > 1 && least <= 2 ? 2 : least > 2 && least <= 5 ? 5 : 1;
    decimals -= least > 5;
    const int64_t first = (int64_t)floor(shifted(low, decimals) / (double)step);
    for (int64_t i = first; i <= first + MOST_INTERVALS + 1; i++) {
        const double value = shifted((double)(i * step), -decimals);
        const double position = !logarithmic ? (value - low) / length : i > 0 ? log_of_ratio(value, low) / length : -1;
        if (is_on_scale(position))
            append_decimal(add_tick(self, position), i * step, decimals - places);
    }
}

static void add_lone_tick(tsr_ticks *self, double value, int places)
{
    int64_t digits = llround(shifted(value, LONE_DECIMALS));
    int decimals = LONE_DECIMALS - places;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    append_decimal(add_tick(self, 0.5), digits, decimals);
}

static void spell_decade(char *label, int digit, int exponent, bool plain)
{
    if (plain || digit > 1)
        append_decimal(label, digit, plain ? -exponent : 0);
    if (!plain) {
        append(label, digit > 1 ? TIMES : "");
        append_power(label, exponent);
    }
}

/* Labels go to 1, 2 and 5 over a few decades, to each power of ten over more, and then to every so many of those. */
static void add_decades(tsr_ticks *self, double low, double high, double least_gap)
{
    static const int strides[] = {1, 2, 3, 5, 10, 20, 30, 50, 100};
    const double start = log_of_ratio(low, 1) / LN_10, decades = log_of_ratio(high, low) / LN_10;
    const int first = exponent_of(low), last = exponent_of(high);
    const bool plain = first >= LEAST_PLAIN && last <= MOST_PLAIN - 1;
    const int *stride = strides;
    while (*stride < decades * TSR_MAX(least_gap, 0.1) * (1 - SLACK))
        stride++;
    for (int exponent = first; exponent <= last + 1; exponent++)
        for (int digit = 1; digit <= (decades <= MOST_MINOR_DECADES ? 9 : 1); digit++) {
            const double position = (exponent + log_of_ratio(digit, 1) / LN_10 - start) / decades;
            if (exponent % *stride || !is_on_scale(position))
                continue;
            char *label = add_tick(self, position);
            if (digit == 1 || (decades < 2.5 && (digit == 2 || digit == 5)))
                spell_decade(label, digit, exponent, plain);
        }
}

void tsr_ticks_choose(double low, double high, bool logarithmic, double least_gap, tsr_ticks *ticks)
{
    ticks->count = 0, ticks->factor[0] = '\0';
    if (logarithmic && log_of_ratio(high, low) >= LN_10 * (1 - SLACK)) {
        add_decades(ticks, low, high, least_gap);
        return;
    }
    const int exponent = exponent_of(TSR_MAX(fabs(low), fabs(high)));
    const bool plain = exponent >= LEAST_PLAIN && exponent <= MOST_PLAIN;
    if (!plain) {
        append(ticks->factor, TIMES);
        append_power(ticks->factor, exponent);
    }
    low = shifted(low, -exponent), high = shifted(high, -exponent);
    if (high - low < 1e-11)
        add_lone_tick(ticks, low, plain ? exponent : 0);
    else
        add_even_ticks(ticks, low, high, plain ? exponent : 0, logarithmic, least_gap);
}
