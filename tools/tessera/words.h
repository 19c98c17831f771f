/* Numbers and sentences, as people read them. */
#ifndef TSR_TOOLS_WORDS_H
#define TSR_TOOLS_WORDS_H

#include <stdint.h>

/* Returned by value, so that a call can stand among printf's arguments. */
typedef struct phrase {
    char text[128];
} phrase;

phrase phrase_of(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* "1 core", "2 cores". */
phrase counted(uint64_t count, const char *noun);

/* "512 KiB", "1.5 GiB". */
phrase in_bytes(double bytes);

/* Prints text from a file or a user on stdout, with a ? for each control character. */
void print_plainly(const char *text);

/* Prints a paragraph on stdout, in lines that fit a terminal. */
void print_wrapped(const char *text);

#endif
