/* Time series: which files make up each step. Load them with <tessera/io.h>. A series never changes, so any thread may
 * ask it. */
#ifndef TESSERA_SERIES_H
#define TESSERA_SERIES_H

#include <tessera/common.h>

typedef struct tsr_series tsr_series;

/* `path` is one of:
 * - a ParaView collection (.pvd), whose data sets of one time are the parts of a step;
 * - a pattern whose file name has one %d or %0Nd, such as "out/step%04d.vtu". Each file that matches is a step, and its
 *   number is its time;
 * - anything else, which is not looked at further, and is the only part of one step at time zero.
 * There is at least one step, and they are in order of time. An error's message starts with the path. */
TSR_API tsr_status tsr_series_open(const char *path, tsr_series **series, tsr_error *error);

/* Accepts NULL. */
TSR_API void tsr_series_destroy(tsr_series *series);

/* Zero for NULL. */
TSR_API size_t tsr_series_step_count(const tsr_series *series);

/* NaN past the last step. */
TSR_API double tsr_series_time(const tsr_series *series, size_t step);

/* The path of one of a step's files, which lasts as long as the series; NULL past the last part or step. */
TSR_API const char *tsr_series_path(const tsr_series *series, size_t step, size_t part);

#endif
