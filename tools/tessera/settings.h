/* What the command line asks for. */
#ifndef TSR_TOOLS_SETTINGS_H
#define TSR_TOOLS_SETTINGS_H

#include <tessera/tessera.h>

enum { MAX_ROUNDS = 100 };

typedef struct picture_size {
    uint32_t width, height;
} picture_size;

/* A vector that may be left out, where zero is a value like any other. */
typedef struct optional_vector {
    bool given;
    double xyz[3];
} optional_vector;

typedef struct choice {
    const char *name;
    size_t index;
} choice;

/* A field is zero where its option was left out and has no default. Strings point into argv or static storage. */
typedef struct settings {
    char **files;
    size_t file_count;

    const char *output, *depth_output, *id_output, *trace_output, *report_output;
    bool json, csv, help;

    optional_vector eye, target, up;
    double fov_degrees;
    bool orthographic;
    uint32_t orbit_frames;
    const char *camera_file;

    picture_size size;
    uint32_t samples;
    tsr_color background, color;
    choice light;
    bool flat;
    const char *filters;

    choice backend, isa;
    const char *devices;
    uint64_t device_memory_bytes;
    double device_timeout_seconds;
    bool validate;
    uint32_t threads, groups;
    choice group_by;
    const char *cpus, *topology;
    bool pin;
    choice placement, geometry_placement, layer_placement, picture_placement;
    const char *mode;
    uint32_t latency;

    bool show_split;
    uint32_t model_cores;
    bool sweep;
    uint32_t rounds;
} settings;

#endif
