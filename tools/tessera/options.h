/* The table of options. Parsing, defaults, help and suggestions all loop over it. */
#ifndef TSR_TOOLS_OPTIONS_H
#define TSR_TOOLS_OPTIONS_H

#include "tools/tessera/settings.h"

/* One bit for each command. */
enum {
    FOR_RENDER = 1 << 0,
    FOR_INFO = 1 << 1,
    FOR_BENCH = 1 << 2,
    FOR_TOPOLOGY = 1 << 3,
    FOR_NUMA = 1 << 4,
    FOR_VIEW = 1 << 5
};

enum { MAX_OPTIONS = 128, MAX_EXCLUSIONS = 8 };

typedef struct option option;

/* Stores what `text` means in `field`. The caller puts the option's name in front of an error. */
typedef tsr_status value_parser(const option *entry, const char *text, void *field, tsr_error *error);

/* The name with this index, or NULL past the last. */
typedef const char *name_list(size_t index);

struct option {
    const char *name;
    const char *value_name; /* NULL: a switch, whose field is a bool */
    unsigned commands;      /* those that use it; the others refuse it */
    size_t field_offset;    /* in `settings` */
    value_parser *parse;
    const char *help;
    const char *topic; /* the heading in help, for this entry and those that follow */
    const char *short_name;
    const char *default_text;             /* parsed as if the user had typed it first */
    const char *bare_text;                /* the value, unless the next word is all digits; NULL: one must follow */
    name_list *names;                     /* for parse_choice, and listed in help */
    uint32_t least, most;                 /* for parse_count */
    const char *needs;                    /* an option without which this one would do nothing */
    const char *excludes[MAX_EXCLUSIONS]; /* options that contradict this one */
    const char *why_not_across;           /* that tessera-mpi refuses it for; NULL if it does not */
    bool may_differ;                      /* from one rank to another */
};

extern const option option_table[];
extern const size_t option_count;

/* Whether a text in the settings is the user's own, and not an option's default. */
bool was_typed(const char *text);

/* The long names, as a name_list. */
const char *option_name(size_t index);

#endif
