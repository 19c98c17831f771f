/* From the options of displays and stereo, and from a config file, to what frames are shown on. What is typed wins. */
#include "tools/tessera/showing.h"

#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/across.h"
#include "tools/tessera/display_edits.h"
#include "tools/tessera/messages.h"
#include "tools/tessera/options.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

enum { MONITOR_SIDE = 1280, LEAST_MONITOR_SIDE = 240 };

typedef struct option_use {
    const char *name;
    bool given;
} option_use;

static tsr_status refuse_any(const option_use *uses, size_t count, const char *reason, tsr_error *error)
{
    for (size_t index = 0; index < count; index++)
        if (uses[index].given)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s %s", uses[index].name, reason);
    return TSR_OK;
}

static tsr_status check_without_display(const settings *asked, tsr_error *error)
{
    const option_use uses[] = {{"--head", asked->head.given},
                               {"--model-unit", asked->model_unit > 0},
                               {"--shares", asked->shares.name != NULL},
                               {"--monitor", asked->monitor_output != NULL}};
    return refuse_any(uses, TSR_COUNT(uses), "goes only with --config or --wall", error);
}

static bool splits_by_eye(const char *mode)
{
    return mode && strstr(mode, "eye");
}

tsr_status check_stereo_options(const stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const option_use uses[] = {{"--eye-separation", asked->eye_separation > 0},
                               {"--stereo-mode", asked->stereo_mode != NULL}};
    return set->stereo ? TSR_OK : refuse_any(uses, TSR_COUNT(uses), "goes only with --stereo", error);
}

static tsr_status find_layout(const tsr_display *display, const char *name, uint32_t *found, tsr_error *error)
{
    tsr_display_info info = {TSR_DESC(tsr_display_info)};
    TSR_TRY(tsr_display_get_info(display, &info, error));
    char names[sizeof error->message * 3 / 4] = "";
    size_t used = 0;
    for (*found = 0; *found < info.layout_count; ++*found) {
        tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
        TSR_TRY(tsr_display_get_layout(display, *found, &layout, error));
        if (strcmp(layout.name, name) == 0)
            return TSR_OK;
        if (used < sizeof names)
            used += (size_t)snprintf(names + used, sizeof names - used, "%s'%s'", used ? ", " : "", layout.name);
    }
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "--layout: no '%s'; the file has %s%s", name, names,
                    used < sizeof names ? "" : "...");
}

static tsr_status read_config(stage *set, tsr_display **display, tsr_error *error)
{
    const settings *asked = set->asked;
    TSR_TRY(tsr_config_load(asked->config, &set->config, error));
    TSR_TRY(tsr_config_get_display(set->config, display, error));
    if (asked->layout)
        TSR_TRY(find_layout(*display, asked->layout, &set->showing.layout, error));
    set->wishes = (tsr_config_info){TSR_DESC(tsr_config_info)};
    TSR_TRY(tsr_config_get_layout_info(set->config, set->showing.layout, &set->wishes, error));
    if (*set->wishes.warning && !set->is_turn)
        print_warning("%s", set->wishes.warning);
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
    TSR_TRY(tsr_display_get_layout(*display, set->showing.layout, &layout, error));
    if (!layout.view_count && !set->is_turn)
        print_warning("%s: the layout '%s' has no views, so nothing is drawn", asked->config, layout.name);
    return TSR_OK;
}

static tsr_status build_wall(const stage *set, tsr_display **display, tsr_error *error)
{
    const camera_path *cameras = &set->cameras;
    const double fov_degrees = cameras->listed ? cameras->listed->fov_degrees : set->asked->fov_degrees;
    for (size_t index = 1; cameras->listed && index < cameras->count; index++)
        if (cameras->listed[index].fov_degrees != fov_degrees)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "--wall has one field of view, and camera %zu has another",
                            index + 1);
    return make_flat_wall(set->asked->wall, set->asked->size, fov_degrees, display, error);
}

static display_edits edits_of(const settings *asked)
{
    return (display_edits){
        .size = asked->size_was_typed ? asked->size : (picture_size){0},
        .head = asked->head,
        .eye_separation = asked->eye_separation,
        .model_unit = asked->model_unit,
        .frames_mode = was_typed(asked->mode),
        .frames_balance = was_typed(asked->balance),
        .frames_composite = was_typed(asked->composite),
        .stereo_mode = asked->stereo_mode,
    };
}

/* From behind a wall, nothing is drawn on it. */
static tsr_status check_head(const stage *set, tsr_error *error)
{
    const tsr_camera camera = {TSR_DESC(tsr_camera), .eye = {0, 0, 1}};
    const tsr_frame_desc frame = {TSR_DESC(tsr_frame_desc), .camera = &camera, .display = &set->showing};
    tsr_display_info info = {TSR_DESC(tsr_display_info)};
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
    TSR_TRY(tsr_display_get_info(set->showing.display, &info, error));
    TSR_TRY(tsr_display_get_layout(set->showing.display, set->showing.layout, &layout, error));
    for (uint32_t view = 0; view < layout.view_count; view++)
        for (uint32_t segment = 0; segment < info.segment_count; segment++) {
            tsr_pane_info pane = {TSR_DESC(tsr_pane_info)};
            TSR_TRY(tsr_display_get_pane(&frame, segment, view, TSR_EYE_BOTH, &pane, NULL, error));
            if (pane.width)
                return TSR_OK;
        }
    return tsr_fail(error, TSR_ERROR_ARGUMENT, "--head: is behind all of the walls, and would see nothing");
}

static tsr_status make_display(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    const display_edits edits = edits_of(asked);
    tsr_display *original = NULL;
    tsr_status status = asked->config ? read_config(set, &original, error) : build_wall(set, &original, error);
    if (!status)
        status = edit_display(original, &edits, &set->showing.display, error);
    tsr_display_release(original);
    set->showing.equal_shares = asked->shares.name ? asked->shares.index == SHARES_EQUAL : set->wishes.equal_shares;
    return status || !asked->head.given ? status : check_head(set, error);
}

tsr_status stage_open_display(stage *set, tsr_error *error)
{
    const settings *asked = set->asked;
    if (set->showing.struct_size)
        return TSR_OK;
    set->showing = (tsr_showing_desc){TSR_DESC(tsr_showing_desc)};
    TSR_TRY(asked->config || asked->wall.width ? make_display(set, error) : check_without_display(asked, error));
    set->stereo = asked->stereo.name ? (tsr_stereo)asked->stereo.index : set->wishes.stereo;
    if (!set->stereo && splits_by_eye(asked->mode))
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "--mode: 'eye' needs two eyes; add --stereo anaglyph, side-by-side or separate");
    if (set->stereo == TSR_STEREO_SIDE_BY_SIDE && asked->size.width < 2)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--size: side by side takes at least 2 columns");
    return divide_frames(set, error);
}

void stage_close_display(stage *set)
{
    tsr_display_release(set->showing.display);
    tsr_config_destroy(set->config);
}

picture_size stage_view_size(const stage *set)
{
    const settings *asked = set->asked;
    picture_size size = asked->size;
    tsr_segment_desc first = {TSR_DESC(tsr_segment_desc)};
    if (asked->wall.width) {
        size.width = TSR_MIN(size.width * asked->wall.width, TSR_MAX_PICTURE_SIDE);
        size.height = TSR_MIN(size.height * asked->wall.height, TSR_MAX_PICTURE_SIDE);
    } else if (set->showing.display && !tsr_display_get_segment(set->showing.display, 0, &first, NULL)) {
        size.width = first.width, size.height = first.height;
    } else if (set->stereo == TSR_STEREO_SIDE_BY_SIDE) {
        size.width /= 2;
    }
    return size;
}

picture_size stage_monitor_size(const stage *set)
{
    tsr_display_info info = {TSR_DESC(tsr_display_info), .monitor_aspect = 1};
    tsr_display_get_info(set->showing.display, &info, NULL);
    const double width = MONITOR_SIDE * fmin(info.monitor_aspect, 1), height = width / info.monitor_aspect;
    return (picture_size){.width = (uint32_t)lround(fmax(width, LEAST_MONITOR_SIDE)),
                          .height = (uint32_t)lround(fmax(height, LEAST_MONITOR_SIDE))};
}

static const char *first_of(const char *preferred, const char *otherwise)
{
    return preferred ? preferred : otherwise;
}

tsr_split_desc stage_split(const stage *set)
{
    const settings *asked = set->asked;
    tsr_split_desc split = {TSR_DESC(tsr_split_desc)};
    if (set->showing.display)
        tsr_display_get_split(set->showing.display, set->showing.layout, 0, 0, &split, NULL);
    split.stereo_mode = first_of(split.stereo_mode, asked->stereo_mode);
    split.mode = first_of(set->stereo ? split.stereo_mode : NULL, first_of(split.mode, stage_mode(set)));
    split.balance = first_of(split.balance, asked->balance);
    split.composite = first_of(split.composite, stage_composite(set));
    return split;
}

static bool opens_block(const char *text, const char *word)
{
    const size_t length = strlen(word);
    return strncmp(text, word, length) == 0 && text[length + strspn(text + length, " \t\r\n")] == '{';
}

bool is_config_file(const char *path)
{
    const char *ending = strrchr(path, '.');
    if (ending && strcasecmp(ending, ".eqc") == 0)
        return true;
    struct stat facts;
    FILE *file = stat(path, &facts) == 0 && S_ISREG(facts.st_mode) ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    char start[4096];
    start[fread(start, 1, sizeof start - 1, file)] = '\0';
    fclose(file);
    const char *at = start;
    while (*(at += strspn(at, " \t\r\n")) == '#')
        at += strcspn(at, "\n");
    return opens_block(at, "global") || opens_block(at, "server");
}
