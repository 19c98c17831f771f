/* The four ways to show a judged profile. */
#ifndef TSR_TOOLS_PROFILER_REPORT_H
#define TSR_TOOLS_PROFILER_REPORT_H

#include "tools/tessera/profiler/profile.h"
#include "tools/tessera/text_file.h"

void print_profile_table(const profile *found);
void print_profile_json(const profile *found);
void print_profile_csv(const profile *found);

/* Its subject is a profile. */
text_writer write_profile_page;

#endif
