/* What every part of the API shares: handles, errors, descs, arrays and colours.
 *
 * A struct that starts with `struct_size` only ever grows at its end. Start its initialiser with TSR_DESC, also where
 * the library fills it. In a desc, zero means the default in every field, and the library keeps no pointer into it. */
#ifndef TESSERA_COMMON_H
#define TESSERA_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define TSR_API extern "C" __attribute__((visibility("default")))
#else
#define TSR_API __attribute__((visibility("default")))
#endif

#define TSR_DESC(type) .struct_size = sizeof(type)

#define TSR_MAX_PICTURE_SIDE 32768
#define TSR_MAX_PRIMITIVES 4294967294U
#define TSR_MAX_THREADS 4096
#define TSR_MAX_NESTING 64
#define TSR_MAX_LATENCY 8
#define TSR_MAX_SAMPLES 16
#define TSR_MAX_CLIP_PLANES 6
#define TSR_MAX_LAYERS 4096

typedef struct tsr_runtime tsr_runtime;
typedef struct tsr_mesh tsr_mesh;
typedef struct tsr_scene tsr_scene;
typedef struct tsr_frame tsr_frame;
typedef struct tsr_ranks tsr_ranks;

typedef enum tsr_status {
    TSR_OK = 0,
    TSR_ERROR_ARGUMENT = 1,    /* the call is wrong, whatever the machine */
    TSR_ERROR_MEMORY = 2,      /* an allocation failed */
    TSR_ERROR_IO = 3,          /* a file could not be opened, read or written */
    TSR_ERROR_FORMAT = 4,      /* a file is damaged, or not of a known format */
    TSR_ERROR_LIMIT = 5,       /* past one of the TSR_MAX_ limits */
    TSR_ERROR_UNSUPPORTED = 6, /* valid, but beyond this build or this machine */
    TSR_ERROR_SYSTEM = 7,      /* the operating system refused something essential */
    TSR_ERROR_TIMEOUT = 8,
    TSR_ERROR_CANCELLED = 9,
    TSR_ERROR_CALLBACK = 10, /* for a function of the application's to return, where no other fits */
} tsr_status;

/* Filled by a call that fails, and left alone by one that succeeds. Every call accepts NULL in its place. */
typedef struct tsr_error {
    tsr_status status;
    char message[1020]; /* one line, without a line end */
} tsr_error;

typedef enum tsr_log_level {
    TSR_LOG_INFO = 0,    /* only what was asked for, such as the lines of the `log` filter */
    TSR_LOG_WARNING = 1, /* Tessera has worked around something, such as a lost GPU */
    TSR_LOG_ERROR = 2,   /* a graphics API's validation has found a fault */
} tsr_log_level;

/* `message` is one line, and lasts as long as the call. Any of Tessera's threads may call it, several at once. */
typedef void tsr_log_callback(void *context, tsr_log_level level, const char *message);

typedef enum tsr_type {
    TSR_TYPE_DEFAULT = 0, /* each array says what this means for it */
    TSR_FLOAT32 = 1,
    TSR_FLOAT64 = 2,
    TSR_UINT8 = 3,
    TSR_UINT16 = 4,
    TSR_UINT32 = 5,
    TSR_INT32 = 6,
    TSR_UINT64 = 7,
    TSR_INT64 = 8,
    TSR_INT8 = 9,
    TSR_INT16 = 10,
} tsr_type;

/* A view of the caller's memory: elements whose components lie side by side. No alignment is needed. */
typedef struct tsr_array {
    const void *data; /* NULL: the array is absent */
    tsr_type type;
    size_t stride_bytes; /* from one element to the next; 0: tightly packed */
} tsr_array;

/* Alpha is straight, not premultiplied. No gamma is applied anywhere. */
typedef struct tsr_color {
    uint8_t red, green, blue, alpha;
} tsr_color;

/* The library's version, such as "0.1.0", in static storage. Any thread. */
TSR_API const char *tsr_version(void);

#endif
