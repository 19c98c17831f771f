/* tsr_mesh_load: from a path to a built mesh. */
#include "base/clock.h"
#include "base/desc.h"
#include "io/formats.h"
#include "scene/mesh.h"

#include <tessera/io.h>

#define READING_SHARE 0.5 /* of the progress: text takes more, and binary files less */

tsr_status tsr_mesh_load(tsr_runtime *runtime, const tsr_load_desc *desc, tsr_mesh **mesh, tsr_error *error)
{
    TSR_REQUIRE(mesh, error);
    *mesh = NULL;
    tsr_team *team;
    tsr_load_desc load;
    TSR_TRY(tsr_team_of(runtime, &team, error));
    TSR_TRY(TSR_DESC_READ(tsr_load_desc, &load, desc, error));
    if (!load.path || !*load.path)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: the path is %s", __func__, load.path ? "empty" : "NULL");

    tsr_geometry geometry;
    tsr_progress progress = tsr_progress_start(load.progress, load.progress_context, READING_SHARE);
    const int64_t begin_ns = tsr_now_ns();
    TSR_TRY(tsr_read_geometry(team, load.path, TSR_CHUNK_BYTES, &progress, &geometry, error));
    const double read_ms = tsr_ms(tsr_now_ns() - begin_ns);
    tsr_progress_next_phase(&progress, 1);
    const tsr_status status = tsr_mesh_from_geometry(team, &geometry, &progress, mesh, error);
    if (status)
        tsr_error_prefix(error, load.path);
    else
        (*mesh)->info.read_ms = read_ms;
    return status;
}
