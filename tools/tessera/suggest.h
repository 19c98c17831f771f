/* Answers to a name that is not in its list. */
#ifndef TSR_TOOLS_SUGGEST_H
#define TSR_TOOLS_SUGGEST_H

#include "tools/tessera/options.h"

/* The name that `word` is most likely a slip for, or NULL if none is close. */
const char *nearest_name(const char *word, name_list *names);

/* Says that `word` is an unknown `noun`, and gives the nearest name or else all of them. */
tsr_status fail_with_suggestion(const char *noun, const char *word, name_list *names, tsr_error *error);

#endif
