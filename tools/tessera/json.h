/* The one way to write JSON: a single indented object. */
#ifndef TSR_TOOLS_JSON_H
#define TSR_TOOLS_JSON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* Starts as zeros. */
typedef struct json {
    FILE *stream; /* NULL: stdout */
    int depth;
    int line_depth; /* of the object that is being kept to one line; else 0 */
    bool needs_comma;
} json;

/* `key` is NULL for the outermost object, and for the elements of an array. */
void json_begin_object(json *writer, const char *key);
void json_end_object(json *writer);
void json_begin_array(json *writer, const char *key);
void json_end_array(json *writer);

/* Begins an object that takes one line, with all that it holds. */
void json_begin_line(json *writer, const char *key);

/* The length of the well-formed UTF-8 sequence that starts here, or 0. */
size_t utf8_length(const unsigned char *bytes);

/* Bytes that are not UTF-8 become U+FFFD, and NULL becomes null. */
void json_string(json *writer, const char *key, const char *text);

void json_bool(json *writer, const char *key, bool value);
void json_count(json *writer, const char *key, uint64_t count);

/* Numbers read back as the same double. One that is not finite becomes null. */
void json_number(json *writer, const char *key, double number);
void json_numbers(json *writer, const char *key, const double *numbers, size_t count);

/* For what was measured, and has no use for more than six digits. */
void json_measurement(json *writer, const char *key, double number);

#endif
