/* Summaries of repeated measurements. Every `count` is at least 1. */
#ifndef TSR_TOOLS_STATISTICS_H
#define TSR_TOOLS_STATISTICS_H

#include <stddef.h>

double mean_of(const double *numbers, size_t count);

/* The sample's standard deviation; NaN for a single number. */
double deviation_of(const double *numbers, size_t count);

/* Half the width of the mean's 99% confidence interval, by Student's t; NaN for a single number. */
double margin_of(const double *numbers, size_t count);

double sort_for_median(double *numbers, size_t count);

/* The least of the numbers that `percent` of them do not exceed. */
double sort_for_percentile(double *numbers, size_t count, size_t percent);

#endif
