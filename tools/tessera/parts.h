/* The parts of the files that have been read: their meshes of triangles, of lines and of points, and a volume. */
#ifndef TSR_TOOLS_PARTS_H
#define TSR_TOOLS_PARTS_H

#include "tools/tessera/settings.h"

/* What --field, --component and --time-step choose from in a volume's file. */
typedef struct volume_choices {
    char taken[256], arrays[256]; /* as a tsr_model_info's field and fields */
    uint32_t component_count, time_step_count;
} volume_choices;

typedef struct part {
    tsr_mesh *mesh;
    tsr_mesh_info info;
    size_t file; /* which of the FILEs it belongs to */
    bool is_slice;

    /* A volume's part has an empty mesh. Its isosurface and its slice are the parts that follow. */
    bool is_volume, took_field;
    tsr_volume *volume; /* NULL if those are drawn in its place */
    tsr_volume_info grid;
    volume_choices choices;
} part;

/* Starts as zeros. */
typedef struct part_list {
    part *items;
    size_t count, capacity;
    uint64_t left_out_elements;
} part_list;

/* The fields of several parts, where those of one name and place count as one. Their names belong to the parts. */
typedef struct field_list {
    tsr_field_info *items;
    size_t count, capacity;
} field_list;

typedef struct reading {
    const settings *asked;
    tsr_runtime *runtime;
    uint32_t time_step; /* of a 4D volume */
    bool warn;          /* say on stderr what will not be drawn */
    bool in_series;     /* then a step that does not reach --iso has no surface, which is no error */
} reading;

/* How a file that is not raw is loaded. */
tsr_load_desc load_desc_of(const reading *how, const char *path);

/* Whether a load that failed so may yet work with the raw file's options, or without the field. */
bool may_load_otherwise(const settings *asked, tsr_status failure);

/* Appends a file's parts. `loaded` is its model, by load_desc_of, or else NULL. Collective among ranks that share the
 * data. */
tsr_status part_list_read(part_list *parts, const reading *how, const char *path, const tsr_model *loaded,
                          tsr_error *error);

/* The first part that is a volume's, or NULL. */
const part *find_volume(const part_list *parts);

/* Whether any part belongs to this FILE, and the way to make that none. */
bool part_list_has_file(const part_list *parts, size_t file);
void part_list_drop_file(part_list *parts, size_t file);

/* Leaves the list empty. */
void part_list_clear(part_list *parts);

/* Starts from an empty list, whose items the caller frees. */
tsr_status list_fields(const part_list *parts, field_list *fields, tsr_error *error);

/* Widens bounds (three minima, then three maxima) to hold all that the parts draw. They start as `no_bounds`. */
void widen_bounds(double bounds[6], const part_list *parts);
extern const double no_bounds[6];

#endif
