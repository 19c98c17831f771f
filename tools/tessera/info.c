/* tessera info: what a file holds. */
#include "tools/tessera/commands.h"
#include "tools/tessera/json.h"
#include "tools/tessera/stage.h"

#include <inttypes.h>
#include <stdio.h>

static const char *kind_of(const tsr_mesh_info *info)
{
    return info->triangle_count ? "mesh" : "empty";
}

static void print_json(const char *path, const tsr_mesh_info *info)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "file", path);
    json_string(&writer, "kind", kind_of(info));
    json_count(&writer, "triangles", info->triangle_count);
    json_count(&writer, "vertices", info->vertex_count);
    json_count(&writer, "skipped_triangles", info->skipped_triangles);
    json_count(&writer, "left_out_elements", info->left_out_elements);
    json_number(&writer, "area", info->area);
    json_numbers(&writer, "bounds", info->bounds, 6);
    json_bool(&writer, "has_colors", info->has_colors);
    json_begin_array(&writer, "fields");
    json_end_array(&writer);
    json_count(&writer, "memory_bytes", info->memory_bytes);
    json_measurement(&writer, "read_ms", info->read_ms);
    json_measurement(&writer, "build_ms", info->build_ms);
    json_end_object(&writer);
}

static void print_table(const tsr_mesh_info *info)
{
    printf("kind       %s\n", kind_of(info));
    printf("triangles  %" PRIu64 "\n", info->triangle_count);
    printf("vertices   %" PRIu64 "\n", info->vertex_count);
    printf("skipped    %" PRIu64 " triangles, %" PRIu64 " points and lines\n", info->skipped_triangles,
           info->left_out_elements);
    printf("area       %.7g\n", info->area);
    for (int axis = 0; axis < 3; axis++)
        printf("%c          %.10g to %.10g\n", "xyz"[axis], info -> bounds[axis], info -> bounds[axis + 3]);
    printf("colours    %s\n", info->has_colors ? "yes" : "no");
    printf("memory     %" PRIu64 " bytes\n", info->memory_bytes);
}

tsr_status run_info(const settings *asked, tsr_error *error)
{
    stage set = {.asked = asked};
    tsr_mesh *mesh = NULL;
    tsr_mesh_info info;

    tsr_status status = stage_start_runtime(&set, error);
    if (!status)
        status = load_mesh(set.runtime, asked->files[0], &mesh, &info, error);
    if (!status && asked->json)
        print_json(asked->files[0], &info);
    else if (!status)
        print_table(&info);

    tsr_mesh_release(mesh);
    stage_destroy(&set);
    return status;
}
