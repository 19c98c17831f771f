/* Chooses a committed scene's cells. */
#include "base/error.h"
#include "scene/shares/commit.h"

tsr_status tsr_commit_cells(const tsr_commit *commit)
{
    return tsr_fail(commit->error, TSR_ERROR_UNSUPPORTED, "a committed scene cannot have cells");
}
