/* The table of commands, with the words that help shows for each. */
#include "tools/tessera/commands.h"

#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/suggest.h"
#include "tools/viewer/keys.h"

#include <string.h>

const command command_table[] = {
    {
        .name = "render",
        .bit = FOR_RENDER,
        .run = run_render,
        .files = MANY_FILES,
        .summary = "draw a picture, or a sequence of them",
        .description = "Draws the FILEs as one scene. Without a camera, it frames all of the scene.\n"
                       "A .pvd, or a pattern such as step%04d.vtu, gives a frame for each step.\n"
                       "Without -o, it writes to the current folder and prints the picture's name.",
        .examples = {"part.stl -o part.png", "result.vtu --field pressure --title 'Pressure (Pa)' -o figure.png",
                     "result.vtu --field velocity --component z --colormap coolwarm --range -2,2",
                     "result.vtu --view iso --up z --edges --clip 1,0,0,0",
                     "cloud.xyz --spheres --point-size 6 --filter ambient-occlusion",
                     "scan.ply --eye 0,2,5 --size 1920x1080 --background transparent",
                     "scan.ply --size 20000x15000 -o poster.jpg", "scan.ply --orbit 360 -o frame%04d.png",
                     "run.pvd --field T --fps 24 -o - | ffmpeg -i - film.mp4",
                     "demo:iso:1M --show-split --mode hybrid:8", "scan.ply --devices 0,1 --filter outline",
                     "scan.ply --stereo anaglyph", "scan.ply --wall 3x2 --size 1920x1080 -o wall.png",
                     "scan.ply --config cave.eqc --head 0.5,0,0 --monitor all.png"},
        .examples_across = {"result.pvtu --field pressure -o figure.png", "scan.ply --orbit 360 -o frame%04d.png",
                            "part*.stl --opacity 0.4 --composite radix-k",
                            "scan.ply --across segments --wall 4x2 --size 1920x1080 -o wall.png"},
    },
    {
        .name = "view",
        .bit = FOR_VIEW,
        .run = run_view,
        .files = MANY_FILES,
        .summary = "turn the data in a window, or in a browser",
        .description = "Shows the FILEs as one scene. The options say how it starts, and keys change the rest.",
        .print_more_help = print_viewer_keys,
        .examples = {"scan.ply", "run.pvd --field T --up z", "scan.ply --serve",
                     "demo:iso:1M --show-split --mode hybrid:8"},
    },
    {
        .name = "info",
        .bit = FOR_INFO,
        .run = run_info,
        .summary = "say what a file holds",
        .description = "Reads the FILE, and reports its triangles, lines, points, bounds, fields and steps.\n"
                       "For one of Equalizer's .eqc files, it reports the displays, layouts and observers.",
        .examples = {"scan.ply", "run.pvd --time-step 10", "demo:iso:20k --json", "cave.eqc"},
    },
    {
        .name = "bench",
        .bit = FOR_BENCH,
        .run = run_bench,
        .files = MANY_FILES,
        .summary = "time frames, by phase and by thread",
        .description = "Times the first frame from opening the FILEs, then one frame for each camera.\n"
                       "Without --cameras or --orbit, it draws an orbit of 60. -o saves the last frame.",
        .examples = {"demo:iso:1M", "scan.ply --size 3840x2160 --threads 16 --json", "scan.ply --model-cores 32",
                     "scan.ply --compare", "scan.ply --sweep", "scan.ply --trace trace.json",
                     "scan.ply --wall 3x2 --model-cores 48 --shares equal"},
        .examples_across = {"demo:iso:15M --json", "scan.ply --across layers --latency 1",
                            "scan.ply --across sort-first --size 3840x2160"},
    },
    {
        .name = "topology",
        .bit = FOR_TOPOLOGY,
        .run = run_topology,
        .files = NO_FILE,
        .summary = "show cores, nodes and GPUs, and where each thread goes",
        .description = "Starts the workers as render would, and asks the kernel where they may run.\n"
                       "With --topology, it shows the plan for another machine.",
        .examples = {"--threads 8", "--backend vulkan --devices 0,cpu", "--topology 'pack:4 numa:1 core:8 pu:2'",
                     "--topology node.xml --group-by l3 --json"},
    },
    {
        .name = "numa",
        .bit = FOR_NUMA,
        .run = run_numa,
        .files = OPTIONAL_FILE,
        .summary = "measure what placement costs on this machine",
        .description = "Measures memory from each node to each node, then draws an orbit of 24 under each placement,\n"
                       "in alternating rounds. Without a FILE, it generates a mesh larger than the caches.\n"
                       "The CPU renderer draws; --backend and --devices choose the GPUs whose readback is measured.",
        .examples = {"--report numa.html", "scan.ply --size 3840x2160 --rounds 12 --json", "--cpus 0-31 --csv"},
    },
};

const size_t command_count = TSR_COUNT(command_table);

const char *command_name(size_t index)
{
    return index < command_count ? command_table[index].name : NULL;
}

tsr_status find_command(const char *name, const command **found, tsr_error *error)
{
    for (size_t index = 0; index < command_count; index++)
        if (strcmp(name, command_table[index].name) == 0) {
            *found = &command_table[index];
            return TSR_OK;
        }
    if (name[0] == '-')
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a command before '%s'; see 'tessera --help'", name);
    if (strpbrk(name, "./:"))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "expected a command; did you mean 'tessera render %s'?", name);
    return fail_with_suggestion("command", name, command_name, error);
}
