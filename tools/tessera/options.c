/* The table of options. An option enters it when it starts to work, and not before. */
#include "tools/tessera/options.h"

#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/cameras.h"
#include "tools/tessera/look_values.h"
#include "tools/tessera/values.h"
#include "tools/tessera/volume_values.h"

enum {
    FOR_SAVING = FOR_RENDER | FOR_BENCH,
    FOR_SHOWING = FOR_SAVING | FOR_VIEW,
    FOR_SEQUENCES = FOR_SAVING | FOR_NUMA,
    FOR_DRAWING = FOR_SHOWING | FOR_NUMA,
    FOR_READING = FOR_DRAWING | FOR_INFO,
    FOR_GROUPING = FOR_DRAWING | FOR_TOPOLOGY,
    FOR_PLACING = FOR_SHOWING | FOR_TOPOLOGY,
    FOR_ALL = FOR_GROUPING | FOR_INFO,
};
enum { MAX_ORBIT_FRAMES = 1000000 };

static const char *light_name(size_t index)
{
    static const char *const names[] = {
        [TSR_LIGHT_STUDIO] = "studio", [TSR_LIGHT_HEADLIGHT] = "headlight", [TSR_LIGHT_NONE] = "none"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

/* The library's list leaves out the split that needs stereo. */
static const char *split_name(size_t index)
{
    return tsr_split_name(index) ? tsr_split_name(index) : tsr_split_name(index - 1) ? "eye" : NULL;
}

static const char *backend_name(size_t index)
{
    return index ? tsr_backend_name(index - 1) : "auto";
}

static const char *isa_name(size_t index)
{
    return index ? tsr_isa_name(index - 1) : "auto";
}

static const char *grouping_name(size_t index)
{
    static const char *const names[] = {[TSR_GROUP_BY_NODE] = "node", [TSR_GROUP_BY_L3] = "l3"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

static const char *shares_name(size_t index)
{
    static const char *const names[] = {[SHARES_BALANCED] = "balanced", [SHARES_EQUAL] = "equal"};
    return index < TSR_COUNT(names) ? names[index] : NULL;
}

/* What is written to in every frame cannot be replicated. */
static const char *writable_placement_name(size_t index)
{
    return tsr_placement_name(index + (index >= TSR_PLACEMENT_REPLICATE));
}

#define OPTION(long_name, value, users, field, parser)                                                                 \
    .name = (long_name), .value_name = (value), .commands = (users), .field_offset = offsetof(settings, field),        \
    .parse = (parser)
#define SWITCH(long_name, users, field) OPTION(long_name, NULL, users, field, parse_switch)

const option option_table[] = {
    {OPTION("--output", "FILE", FOR_SAVING, output, parse_path), .short_name = "-o", .topic = "Output",
     .help = ".png or .jpg, where %04d is the frame's number; render's film: .y4m or -"},
    {OPTION("--fps", "RATE", FOR_RENDER | FOR_VIEW, frame_rate, parse_frame_rate),
     .help = "a film's frames a second (default: 30), such as 24 or 30000/1001; view's steps (10)"},
    {OPTION("--time-step", "N", FOR_READING, time_step, parse_optional_count), .most = UINT32_MAX,
     .help = "one step of a series or of a 4D volume, counted from 0"},
    {OPTION("--depth-out", "FILE.npy", FOR_SAVING, depth_output, parse_path),
     .help = "distances along the view axis, as float32"},
    {OPTION("--id-out", "FILE.npy", FOR_SAVING, id_output, parse_path),
     .help = "indices of triangles, lines and points, as uint32"},
    {OPTION("--serve", "[PORT]", FOR_VIEW, serve, parse_optional_count), .most = UINT16_MAX, .bare_text = "0",
     .help = "a page for a browser, on loopback, in place of a window (default: a free port)"},
    {SWITCH("--json", FOR_ALL & ~(FOR_RENDER | FOR_VIEW), json), .help = "report in JSON"},
    {SWITCH("--csv", FOR_NUMA, csv), .help = "report in CSV, a value a row", .excludes = {"--json"}},
    {OPTION("--report", "FILE.html", FOR_NUMA, report_output, parse_path), .help = "also write a page with charts"},

    {OPTION("--eye", "X,Y,Z", FOR_DRAWING, eye, parse_point), .topic = "Camera",
     .help = "where the camera is (default: where all of the scene fits)"},
    {OPTION("--target", "X,Y,Z", FOR_DRAWING, target, parse_point),
     .help = "what it looks at (default: the scene's centre)"},
    {OPTION("--view", "NAME", FOR_DRAWING, view, parse_choice), .names = view_name, .help = "the side to look from",
     .excludes = {"--eye"}},
    {OPTION("--up", "X,Y,Z|AXIS", FOR_DRAWING, up, parse_direction),
     .help = "the direction that is up in the picture, such as 0,0,1, z or -y"},
    {OPTION("--fov", "DEGREES", FOR_DRAWING, fov_degrees, parse_field_of_view), .help = "vertical field of view",
     .default_text = "30"},
    {SWITCH("--ortho", FOR_DRAWING, orthographic), .help = "orthographic projection"},
    {OPTION("--intrinsics", "FX,FY,CX,CY", FOR_SEQUENCES, intrinsics, parse_intrinsics),
     .help = "a calibrated camera's, in pixels", .excludes = {"--fov", "--ortho"}},
    {OPTION("--orbit", "FRAMES", FOR_SEQUENCES, orbit_frames, parse_count), .least = 1, .most = MAX_ORBIT_FRAMES,
     .help = "one turn about the target, in this many frames"},
    {OPTION("--cameras", "FILE", FOR_DRAWING, camera_file, parse_path),
     .help = "a camera a line: eye, target, up and field of view",
     .excludes = {"--eye", "--target", "--up", "--fov", "--orbit", "--view", "--intrinsics"}},

    {OPTION("--size", "WxH", FOR_DRAWING, size, parse_size), .topic = "Picture", .help = "in pixels",
     .default_text = "1280x960"},
    {OPTION("--samples", "N", FOR_DRAWING, samples, parse_samples),
     .help = "for each pixel: 1, 4, 8 or 16 (default: 4 for render and view, else 1)"},
    {OPTION("--background", "COLOR", FOR_DRAWING, background, parse_color),
     .help = "a name, '#rrggbb[aa]' or transparent", .default_text = "white"},
    {OPTION("--color", "COLOR", FOR_DRAWING, color, parse_opaque_color),
     .help = "a name or '#rrggbb', in place of the file's colours"},
    {OPTION("--light", "NAME", FOR_DRAWING, light, parse_choice), .names = light_name, .help = "lighting",
     .default_text = "studio"},
    {SWITCH("--flat", FOR_DRAWING, flat), .help = "shade by the triangles' own normals"},
    {OPTION("--filter", "NAME[,NAME]", FOR_DRAWING, filters, parse_filters), .names = tsr_filter_name,
     .help = "the paths of plug-ins, or built-in filters"},
    {SWITCH("--edges", FOR_DRAWING, edges), .help = "draw the triangles' edges"},
    {OPTION("--point-size", "PX", FOR_DRAWING, point_size, parse_stroke),
     .help = "the points' diameter (default: to suit their count and the picture)"},
    {SWITCH("--spheres", FOR_DRAWING, spheres), .help = "shade points as spheres"},
    {OPTION("--line-width", "PX", FOR_DRAWING, line_width, parse_stroke),
     .help = "the lines' width (default: 1.5, and more in a large picture)"},
    {OPTION("--opacity", "A", FOR_DRAWING, transparency, parse_opacity),
     .help = "the share of the light that each surface stops, from 0 to 1 (default: 1)"},
    {OPTION("--clip", "A,B,C,D[,...]", FOR_DRAWING, clip, parse_planes),
     .help = "keep what has Ax + By + Cz + D >= 0, for up to 6 planes"},

    {OPTION("--field", "NAME", FOR_READING, field, parse_path), .topic = "Field",
     .help = "colour by this field, or take it as the volume; 'tessera info' lists them"},
    {OPTION("--component", "x|y|z|N", FOR_READING, component, parse_component),
     .help = "of a vector, counted from 1 (default: magnitude)"},
    {SWITCH("--cells", FOR_DRAWING, on_cells), .needs = "--field",
     .help = "take the field on cells, where one on points has the same name"},
    {OPTION("--colormap", "NAME|FILE", FOR_DRAWING, colormap, parse_colormap), .names = tsr_colormap_name,
     .help = "a table of colours, or a name (default: the first)"},
    {OPTION("--range", "LO,HI", FOR_DRAWING, range, parse_range),
     .help = "the values of the first and last colour (default: over all files and steps)"},
    {SWITCH("--log", FOR_DRAWING, log_scale), .help = "a logarithmic scale"},
    {OPTION("--nan-color", "COLOR", FOR_DRAWING, nan_color, parse_opaque_color),
     .help = "for values that are not numbers (default: grey)"},
    {OPTION("--title", "TEXT", FOR_RENDER | FOR_VIEW, title, parse_text),
     .help = "of the colour bar (default: the field's name)", .excludes = {"--no-color-bar"}},
    {SWITCH("--no-color-bar", FOR_RENDER | FOR_VIEW, no_color_bar), .help = "leave the colour bar out"},

    {OPTION("--transfer", "FILE", FOR_DRAWING, transfer, parse_path), .topic = "Volume",
     .help = "a line has a value, red, green, blue and opacity (default: from the histogram)"},
    {OPTION("--step", "VOXELS", FOR_DRAWING, step, parse_step), .help = "between a ray's samples (default: 1)"},
    {SWITCH("--mip", FOR_DRAWING, maximum_intensity), .help = "show the greatest value along each ray"},
    {OPTION("--iso", "VALUE", FOR_READING, iso, parse_level), .help = "draw the surface that has this value"},
    {OPTION("--slice", "A,B,C,D", FOR_READING, slice, parse_plane),
     .help = "draw the values on the plane Ax + By + Cz + D = 0"},
    {OPTION("--dims", "X,Y,Z", FOR_READING, dims, parse_dims), .needs = "--type",
     .help = "a raw file's voxels along each axis, x fastest"},
    {OPTION("--type", "NAME", FOR_READING, type, parse_choice), .names = type_name, .needs = "--dims",
     .help = "of a raw file's voxels, little-endian"},
    {OPTION("--spacing", "X,Y,Z", FOR_READING, spacing, parse_spacing), .needs = "--dims",
     .help = "between a raw file's voxels (default: 1,1,1)"},

    {OPTION("--backend", "NAME", FOR_GROUPING, backend, parse_choice), .topic = "Resources", .names = backend_name,
     .help = "renderer", .default_text = "auto", .may_differ = true},
    {OPTION("--devices", "LIST", FOR_GROUPING, devices, parse_path),
     .help = "GPUs by their index in 'tessera topology', such as 0,1; 'cpu' adds the cores", .may_differ = true},
    {OPTION("--device-memory", "SIZE", FOR_SHOWING, device_memory_bytes, parse_bytes),
     .help = "for geometry on each device, such as 512M or 4G (default: most of it)", .may_differ = true},
    {OPTION("--device-timeout", "SECONDS", FOR_SHOWING, device_timeout_seconds, parse_duration),
     .help = "give up a device that stalls this long (default: 10, or 600 in software)"},
    {SWITCH("--validate", FOR_SHOWING, validate),
     .help = "run the graphics API's validation, and fail if it finds errors"},
    {OPTION("--threads", "N", FOR_ALL, threads, parse_count), .least = 1, .most = TSR_MAX_THREADS,
     .help = "workers (default: one for each usable CPU)", .may_differ = true},
    {OPTION("--groups", "N", FOR_GROUPING, groups, parse_count), .least = 1, .most = TSR_MAX_THREADS,
     .help = "groups of workers (default: one for each NUMA node)", .may_differ = true},
    {OPTION("--isa", "NAME", FOR_DRAWING, isa, parse_choice), .names = isa_name, .help = "instruction set",
     .default_text = "auto", .may_differ = true},

    {OPTION("--cpus", "LIST", FOR_ALL, cpus, parse_path), .topic = "Placement",
     .help = "the CPUs to use, such as 0-7,16 (default: the affinity mask)", .may_differ = true},
    {SWITCH("--pin", FOR_GROUPING, pin), .help = "give each worker one CPU, even if they do not fill the cores"},
    {OPTION("--group-by", "NAME", FOR_GROUPING, group_by, parse_choice), .names = grouping_name,
     .help = "what a group's workers share", .default_text = "node", .excludes = {"--groups"}},
    {OPTION("--placement", "NAME", FOR_PLACING, placement, parse_choice), .names = tsr_placement_name,
     .help = "of memory", .default_text = "auto"},
    {OPTION("--geometry-placement", "NAME", FOR_PLACING, geometry_placement, parse_choice), .names = tsr_placement_name,
     .help = "of meshes alone"},
    {OPTION("--layer-placement", "NAME", FOR_PLACING, layer_placement, parse_choice), .names = writable_placement_name,
     .help = "of layers alone"},
    {OPTION("--picture-placement", "NAME", FOR_PLACING, picture_placement, parse_choice),
     .names = writable_placement_name, .help = "of the picture alone"},
    {OPTION("--topology", "SYNTHETIC|FILE.xml", FOR_PLACING, topology, parse_path),
     .help = "plan for another machine, as hwloc describes it"},

    {OPTION("--mode", "SPLIT[:N][/...]", FOR_DRAWING, mode, parse_mode), .topic = "Split", .names = split_name,
     .help = "nested splits", .default_text = USUAL_MODE},
    {OPTION("--across", "NAME", FOR_SAVING, across, parse_choice), .names = across_name,
     .help = "how the ranks of tessera-mpi divide the work (default: as --mode begins, or the first)"},
    {OPTION("--codec", "NAME", FOR_SAVING, codec, parse_choice), .names = tsr_codec_name,
     .help = "for the pixels that the ranks of tessera-mpi send (default: by the link's speed)"},
    {OPTION("--balance", "NAME[:SETTING,...]", FOR_DRAWING, balance, parse_balance), .names = tsr_balancer_name,
     .help = "what moves the splits' boundaries", .default_text = "load"},
    {OPTION("--composite", "SCHEDULE[:K]", FOR_DRAWING, composite, parse_schedule), .names = tsr_schedule_name,
     .help = "how layers are merged", .default_text = "direct-send"},
    {OPTION("--latency", "FRAMES", FOR_BENCH, latency, parse_count), .least = 0, .most = TSR_MAX_LATENCY,
     .help = "earlier frames in flight when one is submitted", .default_text = "0"},
    {OPTION("--target-fps", "N", FOR_SHOWING, target_fps, parse_rate), .excludes = {"--model-cores", "--sweep"},
     .help = "while the camera moves, draw fewer samples and pixels to hold this rate (view: 30)",
     .why_not_across = "all ranks draw a frame at one size"},

    {OPTION("--stereo", "NAME", FOR_SHOWING, stereo, parse_choice), .topic = "Displays", .names = tsr_stereo_name,
     .help = "how two eyes' pictures are shown"},
    {OPTION("--eye-separation", "LENGTH", FOR_SHOWING, eye_separation, parse_length),
     .help = "in scene units (default: 1/30 of the way to the target); on a display, in metres"},
    {OPTION("--stereo-mode", "SPLIT[:N][/...]", FOR_SHOWING, stereo_mode, parse_mode), .names = split_name,
     .help = "in place of --mode, in stereo", .excludes = {"--compare"}},
    {OPTION("--wall", "COLUMNSxROWS", FOR_SHOWING, wall, parse_grid),
     .help = "cut the camera's view into segments, each of --size",
     .excludes = {"--config", "--intrinsics", "--compare"}},
    {OPTION("--config", "FILE.eqc", FOR_SHOWING, config, parse_path),
     .help = "displays and splits from Equalizer's file; --size is then its first segment's",
     .excludes = {"--fov", "--intrinsics", "--compare"}},
    {OPTION("--layout", "NAME", FOR_SHOWING, layout, parse_path), .needs = "--config",
     .help = "of the views; 'tessera info' lists them (default: the first)"},
    {OPTION("--head", "X,Y,Z", FOR_SHOWING, head, parse_point),
     .help = "where the observers are in the room, in metres from the camera"},
    {OPTION("--model-unit", "LENGTH", FOR_SHOWING, model_unit, parse_length),
     .help = "scene units to a metre (default: so that the target lies on the walls)"},
    {OPTION("--shares", "NAME", FOR_SHOWING, shares, parse_choice), .names = shares_name,
     .help = "of the workers, among a display's segments"},
    {OPTION("--monitor", "FILE", FOR_SAVING, monitor_output, parse_path),
     .help = "also write one small picture of the whole display"},

    {SWITCH("--show-split", FOR_DRAWING, show_split), .topic = "Insight",
     .help = "tint each part, and outline the compositor's strips"},
    {OPTION("--model-cores", "N", FOR_BENCH, model_cores, parse_count), .least = 1, .most = TSR_MAX_THREADS,
     .help = "also model the efficiency on N cores, in --groups groups",
     .why_not_across = "the model is of one machine"},
    {SWITCH("--sweep", FOR_BENCH, sweep), .help = "also time 1, 2, 4, ... threads, for speed-up and efficiency",
     .excludes = {"--topology"}, .why_not_across = "it varies the threads of one process; vary mpirun's -n"},
    {SWITCH("--compare", FOR_BENCH, compare), .help = "rank the splits and schedules, and name the best",
     .excludes = {"--sweep", "--target-fps", "--show-split", "--trace", "--output", "--depth-out", "--id-out"},
     .why_not_across = "it ranks the splits of one process; run bench with each --across and --composite"},
    {OPTION("--rounds", "N", FOR_BENCH | FOR_NUMA, rounds, parse_count), .least = 1, .most = MAX_ROUNDS,
     .help = "turns for each placement (default: 6), or with --sweep or --compare (3)",
     .why_not_across = "so are --sweep and --compare"},
    {OPTION("--trace", "FILE.json", FOR_SAVING, trace_output, parse_path),
     .help = "what each thread did and when, for Perfetto"},
    {SWITCH("--help", FOR_ALL, help), .short_name = "-h", .help = "show this help"},
};

const size_t option_count = TSR_COUNT(option_table);
_Static_assert(TSR_COUNT(option_table) <= MAX_OPTIONS, "raise MAX_OPTIONS");

bool was_typed(const char *text)
{
    for (size_t index = 0; index < option_count; index++)
        if (text == option_table[index].default_text)
            return false;
    return true;
}

const char *option_name(size_t index)
{
    return index < option_count ? option_table[index].name : NULL;
}
