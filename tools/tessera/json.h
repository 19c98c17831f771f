/* The one way to write JSON: a single indented object on stdout. */
#ifndef TSR_TOOLS_JSON_H
#define TSR_TOOLS_JSON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as zeros. */
typedef struct json {
    int depth;
    bool needs_comma;
} json;

/* `key` is NULL for the outermost object, and for the elements of an array. */
void json_begin_object(json *writer, const char *key);
void json_end_object(json *writer);
void json_begin_array(json *writer, const char *key);
void json_end_array(json *writer);

/* Bytes that are not UTF-8 become U+FFFD. */
void json_string(json *writer, const char *key, const char *text);

void json_bool(json *writer, const char *key, bool value);
void json_count(json *writer, const char *key, uint64_t count);

/* Numbers read back as the same double. One that is not finite becomes null. */
void json_number(json *writer, const char *key, double number);
void json_numbers(json *writer, const char *key, const double *numbers, size_t count);

/* For what was measured, and has no use for more than six digits. */
void json_measurement(json *writer, const char *key, double number);

#endif
