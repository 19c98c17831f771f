/* What the command line asks for. */
#ifndef TSR_TOOLS_SETTINGS_H
#define TSR_TOOLS_SETTINGS_H

#include <tessera/tessera.h>

#define USUAL_MODE "hybrid/tiles"

enum { MAX_ROUNDS = 100 };
enum { SHARES_BALANCED, SHARES_EQUAL };

typedef struct picture_size {
    uint32_t width, height;
} picture_size;

/* A vector that may be left out, where zero is a value like any other. */
typedef struct optional_vector {
    bool given;
    double xyz[3];
} optional_vector;

typedef struct optional_count {
    bool given;
    uint32_t value;
} optional_count;

typedef struct optional_number {
    bool given;
    double value;
} optional_number;

/* One of the two, or neither. */
typedef struct name_or_path {
    const char *name, *path;
} name_or_path;

typedef struct plane_list {
    uint32_t count;
    double numbers[4 * TSR_MAX_CLIP_PLANES];
} plane_list;

typedef struct choice {
    const char *name;
    size_t index;
} choice;

/* The processes that run tessera-mpi together. Zeros in tessera. */
typedef struct job {
    tsr_ranks *ranks;
    uint32_t rank, rank_count;
    bool relays_stdout; /* the launcher does, through a terminal of its own */
} job;

/* A field is zero where its option was left out and has no default. Strings point into argv or static storage. */
typedef struct settings {
    char **files;
    size_t file_count;

    job job;
    choice across, codec;
    const struct option *not_across; /* one that was given, and that ranks cannot honour; or NULL */
    uint32_t fingerprint;            /* of the arguments that all ranks must have in common */

    const char *output, *depth_output, *id_output, *trace_output, *report_output;
    bool json, csv, help;
    uint32_t frame_rate[2];
    optional_count time_step, serve;

    optional_vector eye, target, up;
    choice view;
    double fov_degrees, intrinsics[4];
    bool orthographic;
    uint32_t orbit_frames;
    const char *camera_file;

    picture_size size;
    bool size_was_typed;
    uint32_t samples;
    tsr_color background, color;
    choice light;
    bool flat;
    const char *filters;
    bool edges, spheres;
    double point_size, line_width;
    double transparency;
    plane_list clip;

    const char *field, *title;
    uint32_t component;
    bool on_cells, log_scale, no_color_bar;
    name_or_path colormap;
    double range[2];
    tsr_color nan_color;

    const char *transfer;
    double step;
    bool maximum_intensity;
    optional_number iso;
    plane_list slice;
    uint32_t dims[3];
    choice type;
    double spacing[3];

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
    const char *balance;
    const char *composite;
    uint32_t latency;
    double target_fps;

    choice stereo, shares;
    double eye_separation, model_unit;
    const char *stereo_mode, *config, *layout, *monitor_output;
    picture_size wall; /* in segments */
    optional_vector head;

    bool show_split;
    uint32_t model_cores;
    bool sweep, compare;
    uint32_t rounds;
} settings;

static inline bool has_range(const settings *asked)
{
    return asked->range[0] != asked->range[1];
}

/* Of the field that colours surfaces, or NULL. A slice's has a name even if the volume's values have none. */
static inline const char *field_name(const settings *asked)
{
    return asked->field || !asked->slice.count ? asked->field : "value";
}

#endif
