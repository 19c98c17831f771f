/* Times assimp's import of a file, with no post-processing. Usage: bench_assimp FILE */
#include "base/clock.h"
#include "tools/bench/require.h"
#include "tools/tessera/json.h"

#include <assimp/cimport.h>
#include <assimp/scene.h>
#include <assimp/version.h>

int main(int count, char **arguments)
{
    REQUIRE(count == 2, "expected FILE");
    const int64_t start_ns = tsr_now_ns();
    const struct aiScene *scene = aiImportFile(arguments[1], 0);
    const double import_ms = tsr_ms(tsr_now_ns() - start_ns);
    REQUIRE(scene, "%s: %s", arguments[1], aiGetErrorString());

    uint64_t faces = 0;
    for (unsigned part = 0; part < scene->mNumMeshes; part++)
        faces += scene->mMeshes[part]->mNumFaces;
    char version[32];
    snprintf(version, sizeof version, "%u.%u", aiGetVersionMajor(), aiGetVersionMinor());

    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "version", version);
    json_count(&writer, "triangles", faces);
    json_measurement(&writer, "import_ms", import_ms);
    json_end_object(&writer);
    aiReleaseImport(scene);
    return 0;
}
