/* The file formats that the generator writes. */
#ifndef TSR_TOOLS_BENCH_MESH_OUTPUT_H
#define TSR_TOOLS_BENCH_MESH_OUTPUT_H

#include "tools/bench/mesh.h"

#include <stdio.h>

void write_binary_ply(const mesh *shape, FILE *file);
void write_binary_stl(const mesh *shape, FILE *file);
void write_text_ply(const mesh *shape, FILE *file);
void write_text_stl(const mesh *shape, FILE *file);
void write_obj(const mesh *shape, FILE *file);

#endif
