/* The kinds of value that options take. Each parser is named with the type of its field. */
#ifndef TSR_TOOLS_VALUES_H
#define TSR_TOOLS_VALUES_H

#include "tools/tessera/options.h"

value_parser parse_switch;         /* bool */
value_parser parse_path;           /* const char * */
value_parser parse_text;           /* const char *, which may be empty */
value_parser parse_balance;        /* const char * */
value_parser parse_schedule;       /* const char * */
value_parser parse_mode;           /* const char * */
value_parser parse_filters;        /* const char * */
value_parser parse_choice;         /* choice */
value_parser parse_count;          /* uint32_t */
value_parser parse_optional_count; /* optional_count */
value_parser parse_frame_rate;     /* uint32_t[2] */
value_parser parse_samples;        /* uint32_t */
value_parser parse_bytes;          /* uint64_t */
value_parser parse_duration;       /* double */
value_parser parse_rate;           /* double */
value_parser parse_length;         /* double */
value_parser parse_grid;           /* picture_size */
value_parser parse_size;           /* picture_size */
value_parser parse_field_of_view;  /* double */
value_parser parse_intrinsics;     /* double[4] */
value_parser parse_point;          /* optional_vector */
value_parser parse_direction;      /* optional_vector */

/* As tsr_read_numbers, for an option that takes just so many. */
tsr_status read_exactly(const option *entry, const char *text, double *numbers, size_t wanted, tsr_error *error);

/* 0 for x, 1 for y and 2 for z; else -1. */
int axis_named(const char *text);

tsr_status check_field_of_view(double degrees, tsr_error *error);
tsr_status check_direction(const double xyz[3], tsr_error *error);

#endif
