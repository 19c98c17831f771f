/* tessera info, for one of Equalizer's files. */
#ifndef TSR_TOOLS_INFO_CONFIG_H
#define TSR_TOOLS_INFO_CONFIG_H

#include "tools/tessera/settings.h"

tsr_status describe_config(const settings *asked, tsr_error *error);

#endif
