/* tessera numa: what placement costs on this machine. */
#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/commands.h"
#include "tools/tessera/outputs.h"
#include "tools/tessera/profiler/report.h"
#include "tools/tessera/profiler/survey.h"
#include "tools/tessera/stage.h"

enum { DEFAULT_ROUNDS = PLACEMENT_COUNT, DEFAULT_ORBIT_FRAMES = 24 };

/* Twice as large as all L3 caches together, within bounds that keep the run short. */
static phrase choose_scene(const machine *host)
{
    enum { BYTES_A_TRIANGLE = 22, LEAST_MILLIONS = 2, MOST_MILLIONS = 64, MOST_MILLIONS_A_THREAD = 2 };
    size_t cache_bytes = 0;
    for (const tsr_cpu_info *cpu = host->cpus; cpu < host->cpus + host->info.cpus; cpu++)
        if (cpu == host->cpus || cpu->cache != cpu[-1].cache)
            cache_bytes += cpu->cache_bytes[2];
    const size_t most = TSR_MIN(MOST_MILLIONS_A_THREAD * host->info.threads, MOST_MILLIONS);
    return phrase_of("demo:iso:%zuM", TSR_CLAMP(2 * cache_bytes / BYTES_A_TRIANGLE / 1000000, LEAST_MILLIONS, most));
}

static tsr_status prepare(stage *set, profile *found, tsr_error *error)
{
    const settings *asked = set->asked;
    TSR_TRY(camera_path_prepare(&set->cameras, asked, error));
    TSR_TRY(check_outputs(asked, 1, error));
    TSR_TRY(check_files_can_be_reread(asked, error));
    TSR_TRY(stage_start_runtime(set, error));
    TSR_TRY(machine_read(set->runtime, &found->host, error));
    survey_conditions(found);
    found->mode = asked->mode;
    found->size = asked->size;
    found->frames = set->cameras.count;
    found->rounds = asked->rounds ? asked->rounds : DEFAULT_ROUNDS;
    return profile_allocate(found, error);
}

/* The first load finds a bad file at once, aims the cameras, and brings the file into the page cache. */
static tsr_status survey(stage *set, profile *found, tsr_error *error)
{
    found->scene = set->asked->files[0];
    TSR_TRY(stage_load(set, error));
    stage_unload(set);
    TSR_TRY(survey_links(set->asked, found, error));
    survey_readback(found);
    return survey_placements(set->asked, &set->cameras, found, error);
}

/* The results are printed first, so that they are not lost with a page that cannot be written. */
static tsr_status report(const settings *asked, const profile *found, tsr_error *error)
{
    if (asked->json)
        print_profile_json(found);
    else if (asked->csv)
        print_profile_csv(found);
    else
        print_profile_table(found);
    return asked->report_output ? write_text_file(asked->report_output, write_profile_page, found, error) : TSR_OK;
}

tsr_status run_numa(const settings *asked, tsr_error *error)
{
    /* Placements are the CPU renderer's. The back end and the devices are only for readback. */
    settings completed = *asked;
    completed.backend = cpu_backend;
    completed.devices = NULL;
    if (!asked->orbit_frames)
        completed.orbit_frames = DEFAULT_ORBIT_FRAMES;
    stage set = {.asked = &completed};
    profile found = {0};
    phrase scene;
    char *scene_file = NULL;

    tsr_status status = prepare(&set, &found, error);
    if (!status)
        status = survey_devices(asked, &found, error);
    if (!status && !asked->file_count) {
        scene = choose_scene(&found.host);
        scene_file = scene.text;
        completed.files = &scene_file;
        completed.file_count = 1;
    }
    if (!status)
        status = survey(&set, &found, error);
    if (!status) {
        judge_profile(&found);
        status = report(asked, &found, error);
    }
    profile_destroy(&found);
    stage_destroy(&set);
    return status;
}
