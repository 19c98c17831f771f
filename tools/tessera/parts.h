/* The parts of the files that have been read: their meshes of triangles, of lines and of points. */
#ifndef TSR_TOOLS_PARTS_H
#define TSR_TOOLS_PARTS_H

#include <tessera/tessera.h>

typedef struct part {
    tsr_mesh *mesh;
    tsr_mesh_info info;
    size_t file; /* which of the FILEs it belongs to */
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

/* Appends a file's parts. With `warn`, it says on stderr what will not be drawn. */
tsr_status part_list_read(part_list *parts, tsr_runtime *runtime, const char *path, bool warn, tsr_error *error);

/* Leaves the list empty. */
void part_list_clear(part_list *parts);

/* Starts from an empty list, whose items the caller frees. */
tsr_status list_fields(const part_list *parts, field_list *fields, tsr_error *error);

/* Widens bounds (three minima, then three maxima) to hold all that the parts draw. They start as `no_bounds`. */
void widen_bounds(double bounds[6], const part_list *parts);
extern const double no_bounds[6];

#endif
