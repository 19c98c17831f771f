/* The fields that a viewer offers, each with the options that would choose it. */
#ifndef TSR_TOOLS_VIEWER_FIELDS_H
#define TSR_TOOLS_VIEWER_FIELDS_H

#include "tools/tessera/parts.h"

typedef struct field_entry {
    char *label;
    char *field; /* NULL: none, or a volume's own values */
    uint32_t component;
    bool on_cells;
    bool of_volume; /* then its file must be read again */
} field_entry;

/* Starts as zeros. */
typedef struct field_menu {
    field_entry *entries;
    const char **labels;
    size_t count, capacity;
    size_t asked; /* the entry that the command line chose */
} field_menu;

/* From parts that were read with these settings. */
tsr_status field_menu_fill(field_menu *menu, const settings *asked, const part_list *parts, tsr_error *error);

void field_menu_destroy(field_menu *menu);

#endif
