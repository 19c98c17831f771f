/* An Equalizer file as a tree of entries: each a keyword, with its value or with a block of further entries. */
#ifndef TSR_IO_EQC_ENTRIES_H
#define TSR_IO_EQC_ENTRIES_H

#include "base/error.h"
#include "io/words.h"

typedef enum tsr_eqc_shape {
    TSR_EQC_BLOCK,     /* { ... } */
    TSR_EQC_TEXT,      /* "text", or 'c' */
    TSR_EQC_NUMBER,    /* 0.5 */
    TSR_EQC_WHOLE,     /* 3 */
    TSR_EQC_VECTOR,    /* [ 1 2 3 ] */
    TSR_EQC_LENGTH,    /* a fraction of the data, or [ X Y ] in pixels */
    TSR_EQC_CHOICE,    /* one of some words */
    TSR_EQC_SET,       /* [ any of them ] */
    TSR_EQC_SETTING,   /* a word such as ON or AUTO, or a number */
    TSR_EQC_REFERENCE, /* "name", or an index */
    TSR_EQC_LAYOUT,    /* the same, or OFF */
    TSR_EQC_CHANNEL,   /* "name", or ( ... ) */
    TSR_EQC_ANYTHING,  /* a word, or brackets with whatever is in them */
} tsr_eqc_shape;

typedef struct tsr_eqc_keyword {
    const char *name; /* NULL ends a block's table */
    tsr_eqc_shape shape;
    const struct tsr_eqc_keyword *inside;
    const char *words; /* to choose from, between blanks */
    uint32_t length;   /* of a vector */
    bool is_unused;    /* it has no equivalent here */
} tsr_eqc_keyword;

/* The bits of `eye [ ... ]` and of `task [ ... ]`, which follow the order of their words. */
enum { TSR_EQC_CYCLOP = 1, TSR_EQC_LEFT = 2, TSR_EQC_RIGHT = 4, TSR_EQC_PAIR = 6, TSR_EQC_ALL_EYES = 7 };
enum { TSR_EQC_DRAW = 1 };

typedef struct tsr_eqc_entry {
    const tsr_eqc_keyword *keyword;
    const struct tsr_eqc_entry *parent, *first, *next;
    tsr_word text; /* a word, or what was between quotes; else its letters are NULL */
    double numbers[4];
    uint32_t count; /* of numbers */
    uint32_t bits;  /* of a set */
    uint32_t line;
    bool is_quoted;
} tsr_eqc_entry;

extern const tsr_eqc_keyword tsr_eqc_file_keywords[], tsr_eqc_global_keywords[];

/* The keyword that a word is in a block of this table, or NULL. A global is the attribute whose default it sets. */
const tsr_eqc_keyword *tsr_eqc_look_up(const tsr_eqc_keyword *table, tsr_word word);

bool tsr_eqc_is_of_connection(const tsr_eqc_keyword *keyword);

/* The one that a misspelt word may have been meant for, or NULL. */
const tsr_eqc_keyword *tsr_eqc_nearest(const tsr_eqc_keyword *table, tsr_word word);

/* The entries come in the file's order, after one for the whole file, and point into the text. The caller frees them,
 * even if this fails. */
tsr_status tsr_eqc_parse(tsr_word text, tsr_eqc_entry **entries, size_t *count, tsr_error *error);

/* Puts "line N: " in front of a message that is already there. */
void tsr_eqc_prefix_line(tsr_error *error, uint32_t line);

#define tsr_eqc_fail(error, status, line, ...)                                                                         \
    (tsr_error_set(error, status, __VA_ARGS__), tsr_eqc_prefix_line(error, line), (tsr_status)(status))

/* In all that follow, a block or an entry may be NULL, and is then empty. */
#define TSR_EQC_EACH(entry, block, name)                                                                               \
    for (const tsr_eqc_entry *(entry) = tsr_eqc_first(block, name); entry; (entry) = tsr_eqc_next(entry))

static inline bool tsr_eqc_is(const tsr_eqc_entry *entry, const char *name)
{
    return entry && strcmp(entry->keyword->name, name) == 0;
}

const tsr_eqc_entry *tsr_eqc_first(const tsr_eqc_entry *block, const char *name);
const tsr_eqc_entry *tsr_eqc_next(const tsr_eqc_entry *entry); /* with the same keyword */

/* The last, which is the one that holds where a value is given twice. */
const tsr_eqc_entry *tsr_eqc_find(const tsr_eqc_entry *block, const char *name);

/* The same, in all of the block's `inner` blocks. */
const tsr_eqc_entry *tsr_eqc_find_within(const tsr_eqc_entry *block, const char *inner, const char *name);

double tsr_eqc_number(const tsr_eqc_entry *block, const char *name, double otherwise);
tsr_word tsr_eqc_name(const tsr_eqc_entry *block);
uint32_t tsr_eqc_eyes(const tsr_eqc_entry *block);

/* Whether the entry's value is one of these words, which are in small letters. */
bool tsr_eqc_says(const tsr_eqc_entry *entry, const char *words);

bool tsr_eqc_same_text(tsr_word a, tsr_word b);

/* The entry of the block that a reference names or counts to. Both have the same keyword. */
const tsr_eqc_entry *tsr_eqc_referred(const tsr_eqc_entry *block, const tsr_eqc_entry *reference);
tsr_status tsr_eqc_resolve(const tsr_eqc_entry *block, const tsr_eqc_entry *reference, const tsr_eqc_entry **found,
                           tsr_error *error);
tsr_status tsr_eqc_fail_dangling(const tsr_eqc_entry *reference, tsr_error *error);

#endif
