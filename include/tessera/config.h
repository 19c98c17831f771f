/* Equalizer's configuration files, read as a display whose views have split trees. See docs/equalizer.md.
 *
 * Reading one opens no other file, starts no program and looks up no host. */
#ifndef TESSERA_CONFIG_H
#define TESSERA_CONFIG_H

#include <tessera/display.h>

typedef struct tsr_config tsr_config;

/* What the file asks of frames. All but the warning and the latency depend on the layout. */
typedef struct tsr_config_info {
    size_t struct_size;
    const char *warning; /* one line that lists what has no equivalent, or empty; it lasts as long as the config */
    tsr_stereo stereo;
    uint32_t latency;  /* for the runtime */
    double target_fps; /* 0: none */
    bool equal_shares;
} tsr_config_info;

/* The caller owns the config. An error names the file and the line. Any thread. */
TSR_API tsr_status tsr_config_load(const char *path, tsr_config **config, tsr_error *error);

/* Accepts NULL. Any thread, while no other call uses the config. */
TSR_API void tsr_config_destroy(tsr_config *config);

/* For the display's first layout, which is the one that the file starts with. Any thread. */
TSR_API tsr_status tsr_config_get_info(const tsr_config *config, tsr_config_info *info, tsr_error *error);

/* For any of the display's layouts. Ask again whenever another is chosen. Any thread. */
TSR_API tsr_status tsr_config_get_layout_info(const tsr_config *config, uint32_t layout, tsr_config_info *info,
                                              tsr_error *error);

/* The caller owns one reference to the display, which may outlast the config. Any thread. */
TSR_API tsr_status tsr_config_get_display(const tsr_config *config, tsr_display **display, tsr_error *error);

#endif
