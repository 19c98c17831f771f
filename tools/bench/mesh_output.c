/* Writes a mesh as PLY, STL or OBJ. The caller checks the stream for errors. */
#include "tools/bench/mesh_output.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "binary files are written as they lie in memory");

static void write_ply_header(const mesh *shape, const char *format, FILE *file)
{
    fprintf(file,
            "ply\nformat %s 1.0\n"
            "element vertex %u\nproperty float x\nproperty float y\nproperty float z\n"
            "element face %u\nproperty list uchar int vertex_indices\nend_header\n",
            format, shape->vertex_count, shape->triangle_count);
}

static void write_vector(const char *label, vector value, FILE *file)
{
    fprintf(file, "%s%.7g %.7g %.7g\n", label, value.x, value.y, value.z);
}

static void write_indexed_lines(const mesh *shape, const char *vertex_label, char face_label, uint32_t base, FILE *file)
{
    for (uint32_t vertex = 0; vertex < shape->vertex_count; vertex++)
        write_vector(vertex_label, shape->positions[vertex], file);
    for (uint32_t face = 0; face < shape->triangle_count; face++) {
        const uint32_t *corners = shape->triangles[face].corners;
        fprintf(file, "%c %u %u %u\n", face_label, base + corners[0], base + corners[1], base + corners[2]);
    }
}

void write_binary_ply(const mesh *shape, FILE *file)
{
    write_ply_header(shape, "binary_little_endian", file);
    fwrite(shape->positions, sizeof(vector), shape->vertex_count, file);
    for (uint32_t face = 0; face < shape->triangle_count; face++) {
        fputc_unlocked(3, file);
        fwrite(&shape->triangles[face], sizeof(triangle), 1, file);
    }
}

void write_binary_stl(const mesh *shape, FILE *file)
{
    fprintf(file, "%-*s", STL_HEADER_BYTES, "A scene of Tessera's benchmark");
    fwrite(&shape->triangle_count, sizeof shape->triangle_count, 1, file);
    for (uint32_t face = 0; face < shape->triangle_count; face++) {
        stl_facet facet = {.normal = unit(area_normal(shape, shape->triangles[face]))};
        for (int corner = 0; corner < 3; corner++)
            facet.corners[corner] = shape->positions[shape->triangles[face].corners[corner]];
        fwrite(&facet, sizeof facet, 1, file);
    }
}

void write_text_ply(const mesh *shape, FILE *file)
{
    write_ply_header(shape, "ascii", file);
    write_indexed_lines(shape, "", '3', 0, file);
}

void write_text_stl(const mesh *shape, FILE *file)
{
    fputs("solid scene\n", file);
    for (uint32_t face = 0; face < shape->triangle_count; face++) {
        write_vector("facet normal ", unit(area_normal(shape, shape->triangles[face])), file);
        fputs(" outer loop\n", file);
        for (int corner = 0; corner < 3; corner++)
            write_vector("  vertex ", shape->positions[shape->triangles[face].corners[corner]], file);
        fputs(" endloop\nendfacet\n", file);
    }
    fputs("endsolid scene\n", file);
}

void write_obj(const mesh *shape, FILE *file)
{
    write_indexed_lines(shape, "v ", 'f', 1, file);
}
