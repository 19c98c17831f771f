/* How ranks divide a command's work, and what they must have in common. */
#include "tools/tessera/across.h"

#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/options.h"

#include <string.h>
#include <sys/stat.h>

const char *across_name(size_t index)
{
    static const char *const names[] = {[ACROSS_SORT_LAST] = "sort-last",
                                        [ACROSS_LAYERS] = "layers",
                                        [ACROSS_SORT_FIRST] = "sort-first",
                                        [ACROSS_SEGMENTS] = "segments"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

tsr_status reduce(const settings *asked, tsr_reduction reduction, double *values, size_t count, tsr_error *error)
{
    return asked->job.ranks ? tsr_ranks_reduce(asked->job.ranks, reduction, values, count, error) : TSR_OK;
}

tsr_status check_alike(const settings *asked, double value, tsr_status failure, const char *what, tsr_error *error)
{
    double ends[2] = {value, -value};
    TSR_TRY(reduce(asked, TSR_LEAST, ends, 2, error));
    return ends[0] == -ends[1] ? TSR_OK : tsr_fail(error, failure, "the ranks differ in %s", what);
}

static across_kind implied_by(const char *mode)
{
    const size_t length = strcspn(mode, ":/");
    for (across_kind kind = ACROSS_LAYERS; kind <= ACROSS_SORT_FIRST; kind++)
        if (strlen(across_name(kind)) == length && strncmp(mode, across_name(kind), length) == 0)
            return kind;
    return ACROSS_SORT_LAST;
}

static tsr_status refuse_pipe(const char *path, tsr_error *error)
{
    struct stat facts;
    if (!path || stat(path, &facts) != 0 || !S_ISFIFO(facts.st_mode))
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_IO, "%s: is a pipe, which only one of the ranks could read", path);
}

static tsr_status refuse_pipes(const settings *asked, tsr_error *error)
{
    const char *const others[] = {asked->config, asked->camera_file, asked->transfer, asked->colormap.path};
    for (size_t index = 0; index < asked->file_count; index++)
        TSR_TRY(refuse_pipe(asked->files[index], error));
    for (size_t index = 0; index < TSR_COUNT(others); index++)
        TSR_TRY(refuse_pipe(others[index], error));
    return TSR_OK;
}

tsr_status settle_across(settings *asked, tsr_error *error)
{
    if (!asked->job.ranks && (asked->across.name || asked->codec.name))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s is for 'mpirun -n N tessera-mpi', and this is one process",
                        asked->across.name ? "--across" : "--codec");
    if (!asked->job.ranks)
        return TSR_OK;
    if (asked->not_across)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s is only for 'tessera': %s", asked->not_across->name,
                        asked->not_across->why_not_across);
    if (!asked->across.name)
        asked->across = (choice){across_name(implied_by(asked->mode)), implied_by(asked->mode)};
    if (asked->across.index == ACROSS_SEGMENTS && !asked->config && !asked->wall.width)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--across segments goes only with --config or --wall");
    return asked->job.rank_count > 1 ? refuse_pipes(asked, error) : TSR_OK;
}

tsr_status divide_frames(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const job *ours = &asked->job;
    set->across = (tsr_across_desc){TSR_DESC(tsr_across_desc), .ranks = ours->ranks, .codec = asked->codec.name,
                                    .split = sharing_ranks(asked) ? TSR_ACROSS_DATA : TSR_ACROSS_ROWS};
    if (asked->across.index != ACROSS_SEGMENTS)
        return TSR_OK;
    tsr_display_info info = {TSR_DESC(tsr_display_info)};
    TSR_TRY(tsr_display_get_info(set->showing.display, &info, error));
    const uint32_t segments = (uint32_t)info.segment_count;
    /* A monitor needs all pixels in one place. */
    bool has_monitor = asked->monitor_output != NULL;
    for (uint32_t index = 0; index < segments; index++) {
        tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
        TSR_TRY(tsr_display_get_segment(set->showing.display, index, &segment, error));
        has_monitor |= segment.is_monitor;
    }
    if (has_monitor || !segments || segments < ours->rank_count)
        return TSR_OK;
    set->across.split = TSR_ACROSS_SEGMENTS;
    set->showing.first_segment = ours->rank * segments / ours->rank_count;
    set->showing.segment_count = (ours->rank + 1) * segments / ours->rank_count - set->showing.first_segment;
    return TSR_OK;
}

const char *stage_across_name(const stage *set)
{
    return set->across.split == TSR_ACROSS_ROWS ? across_name(ACROSS_SORT_FIRST) : set->asked->across.name;
}

const char *stage_composite(const stage *set)
{
    tsr_ranks_info info = {TSR_DESC(tsr_ranks_info)};
    const bool is_free = set->across.ranks && !was_typed(set->asked->composite);
    return is_free && !tsr_ranks_get_info(set->across.ranks, &info, NULL) ? info.composite : set->asked->composite;
}

bool saves_pictures(const stage *set)
{
    return is_root(set->asked) || set->across.split == TSR_ACROSS_SEGMENTS;
}

bool saves_segment(const stage *set, uint32_t segment)
{
    const tsr_showing_desc *own = &set->showing;
    return set->across.split == TSR_ACROSS_SEGMENTS
               ? segment >= own->first_segment && segment < own->first_segment + own->segment_count
               : is_root(set->asked);
}

tsr_status align_frames(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    double in_flight = set->frames_in_flight;
    TSR_TRY(check_alike(asked, (double)set->cameras.count, TSR_ERROR_FORMAT, "the cameras that they have read", error));
    TSR_TRY(check_alike(asked, (double)set->steps.step_count, TSR_ERROR_FORMAT, "the steps that they see", error));
    TSR_TRY(reduce(asked, TSR_LEAST, &in_flight, 1, error));
    set->frames_in_flight = (uint32_t)in_flight;
    return TSR_OK;
}

tsr_status check_copies(const stage *set, tsr_error *error)
{
    tsr_scene_info info = {TSR_DESC(tsr_scene_info)};
    if (!set->asked->job.ranks || sharing_ranks(set->asked))
        return TSR_OK;
    TSR_TRY(agree(set->asked, tsr_scene_get_info(set->scene, &info, error), error));
    return check_alike(set->asked, (double)info.triangle_count, TSR_ERROR_FORMAT, "what their FILEs hold", error);
}
