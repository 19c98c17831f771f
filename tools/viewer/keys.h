/* The one table of keys. Both viewers, their help, the command's help and the manual's check loop over it. */
#ifndef TSR_TOOLS_VIEWER_KEYS_H
#define TSR_TOOLS_VIEWER_KEYS_H

#include "tools/viewer/controller.h"

/* What goes on for as long as a key is held. Each has three directions. */
typedef enum motion { MOTION_NONE, MOTION_ORBIT, MOTION_ZOOM, MOTION_FLY, MOTION_HEAD, MOTION_KINDS } motion;

typedef struct key_binding {
    const char *key;
    void (*act)(controller *viewer, int argument); /* NULL for a motion */
    int argument; /* of a motion: its direction, from 1 to 3, or the negative of that */
    motion moves;
    bool needs_shift; /* for a key whose name does not say so */
} key_binding;

/* NULL if the key does nothing. A letter that moves is also found as a capital. */
const key_binding *find_binding(const char *key, bool shift);

void print_viewer_keys(void);

#endif
