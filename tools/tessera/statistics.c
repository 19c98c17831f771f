/* Means, spreads and ranks. */
#include "tools/tessera/statistics.h"

#include "base/maths.h"

#include <stdlib.h>

double mean_of(const double *numbers, size_t count)
{
    double sum = 0;
    for (size_t index = 0; index < count; index++)
        sum += numbers[index];
    return sum / (double)count;
}

double deviation_of(const double *numbers, size_t count)
{
    const double mean = mean_of(numbers, count);
    double squares = 0;
    for (size_t index = 0; index < count; index++)
        squares += (numbers[index] - mean) * (numbers[index] - mean);
    return count > 1 ? sqrt(squares / (double)(count - 1)) : (double)NAN;
}

double margin_of(const double *numbers, size_t count)
{
    /* The 0.995 quantile. Between two entries the earlier holds, which errs towards a wider interval. */
    static const struct {
        size_t degrees_of_freedom;
        double t;
    } quantiles[] = {{1, 63.657}, {2, 9.925}, {3, 5.841},  {4, 4.604},  {5, 4.032},  {6, 3.707},  {7, 3.499},
                     {8, 3.355},  {9, 3.250}, {11, 3.106}, {14, 2.977}, {19, 2.861}, {29, 2.756}, {59, 2.662}};
    size_t row = 0;
    while (row + 1 < TSR_COUNT(quantiles) && quantiles[row + 1].degrees_of_freedom < count)
        row++;
    return quantiles[row].t * deviation_of(numbers, count) / sqrt((double)count);
}

static int compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return (a > b) - (a < b);
}

double sort_for_median(double *numbers, size_t count)
{
    qsort(numbers, count, sizeof *numbers, compare_numbers);
    return (numbers[(count - 1) / 2] + numbers[count / 2]) / 2;
}

double sort_for_percentile(double *numbers, size_t count, size_t percent)
{
    qsort(numbers, count, sizeof *numbers, compare_numbers);
    return numbers[tsr_divide_up(count * percent, 100) - 1];
}
