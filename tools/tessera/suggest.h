/* Answers to a name that is not in its list. */
#ifndef TSR_TOOLS_SUGGEST_H
#define TSR_TOOLS_SUGGEST_H

#include "tools/tessera/options.h"

/* The name that `word` is most likely a slip for, or NULL if none is close. */
const char *nearest_name(const char *word, name_list *names);

/* Writes "one, two, three", cut short if there is no room. */
void join_names(name_list *names, char *text, size_t room);

/* Says that `word` is an unknown `noun`, and gives the nearest name or else all of them. */
tsr_status fail_unknown(const char *noun, const char *word, name_list *names, tsr_error *error);

#endif
