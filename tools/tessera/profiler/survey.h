/* The measurements of `tessera numa`. Each needs the profile's `host`, and links and placements its storage. */
#ifndef TSR_TOOLS_PROFILER_SURVEY_H
#define TSR_TOOLS_PROFILER_SURVEY_H

#include "tools/tessera/cameras.h"
#include "tools/tessera/profiler/profile.h"

void survey_conditions(profile *found);
tsr_status survey_links(const settings *asked, profile *found, tsr_error *error);
tsr_status survey_placements(const settings *asked, const camera_path *cameras, profile *found, tsr_error *error);

/* Lists the devices that the settings would draw with, each GPU once. */
tsr_status survey_devices(const settings *asked, profile *found, tsr_error *error);

/* Of those devices. One that fails gets a warning and no figure, and does not cost the rest of the profile. */
void survey_readback(profile *found);

#endif
