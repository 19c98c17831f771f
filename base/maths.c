/* Sine and cosine by their Taylor series, on the eighth of a turn around zero. */
#include "base/maths.h"

void tsr_sin_cos(double degrees, double *sine, double *cosine)
{
    const double within_turn = fmod(degrees, 360), quarters = floor(within_turn / 90 + 0.5);
    const double angle = (within_turn - 90 * quarters) * (M_PI / 180), square = angle * angle;
    double odd = 1, even = 1;
    for (int power = 20; power > 0; power -= 2) {
        odd = 1 - odd * square / (power * (power + 1));
        even = 1 - even * square / (power * (power - 1));
    }
    odd *= angle;
    const double sines[4] = {odd, even, -odd, -even};
    const int quarter = ((int)quarters + 4) % 4;
    *sine = sines[quarter];
    *cosine = sines[(quarter + 1) % 4];
}
