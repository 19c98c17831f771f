/* What a config file comes to, as a table or as JSON. Each index here is in range, so no getter fails. */
#include "tools/tessera/info_config.h"

#include "base/error.h"
#include "tools/tessera/json.h"
#include "tools/tessera/words.h"

#include <stdio.h>

typedef struct subject {
    tsr_config_info wishes;
    tsr_display *display;
    tsr_display_info counts;
} subject;

static const char *const eye_names[] = {[TSR_EYE_BOTH] = "both", [TSR_EYE_LEFT] = "left", [TSR_EYE_RIGHT] = "right"};

static tsr_segment_desc segment_of(const subject *file, uint32_t index)
{
    tsr_segment_desc segment = {TSR_DESC(tsr_segment_desc)};
    tsr_display_get_segment(file->display, index, &segment, NULL);
    return segment;
}

static tsr_observer_desc observer_of(const subject *file, uint32_t index)
{
    tsr_observer_desc observer = {TSR_DESC(tsr_observer_desc)};
    tsr_display_get_observer(file->display, index, &observer, NULL);
    return observer;
}

static tsr_layout_desc layout_of(const subject *file, uint32_t index)
{
    tsr_layout_desc layout = {TSR_DESC(tsr_layout_desc)};
    tsr_display_get_layout(file->display, index, &layout, NULL);
    return layout;
}

static tsr_view_desc view_of(const subject *file, uint32_t layout, uint32_t index)
{
    tsr_view_desc view = {TSR_DESC(tsr_view_desc)};
    tsr_display_get_view(file->display, layout, index, &view, NULL);
    return view;
}

static tsr_split_desc split_of(const subject *file, uint32_t layout, uint32_t view, uint32_t index)
{
    tsr_split_desc split = {TSR_DESC(tsr_split_desc)};
    tsr_display_get_split(file->display, layout, view, index, &split, NULL);
    return split;
}

/* A monitor has none, nor has a view that takes its segments'. */
static bool is_wall(const tsr_wall *wall)
{
    return wall->bottom_left[0] != wall->bottom_right[0] || wall->bottom_left[1] != wall->bottom_right[1] ||
           wall->bottom_left[2] != wall->bottom_right[2];
}

static void write_wall(json *writer, const tsr_wall *wall)
{
    if (!is_wall(wall)) {
        json_string(writer, "wall", NULL);
        return;
    }
    json_begin_line(writer, "wall");
    json_numbers(writer, "bottom_left", wall->bottom_left, 3);
    json_numbers(writer, "bottom_right", wall->bottom_right, 3);
    json_numbers(writer, "top_left", wall->top_left, 3);
    json_end_object(writer);
}

static void write_canvas(json *writer, const subject *file, uint32_t canvas)
{
    json_begin_object(writer, NULL);
    json_begin_array(writer, "segments");
    for (uint32_t index = 0; index < file->counts.segment_count; index++) {
        const tsr_segment_desc segment = segment_of(file, index);
        if (segment.canvas != canvas)
            continue;
        json_begin_object(writer, NULL);
        json_string(writer, "name", segment.name);
        json_count(writer, "width", segment.width);
        json_count(writer, "height", segment.height);
        write_wall(writer, &segment.wall);
        json_numbers(writer, "place", segment.place, 4);
        json_string(writer, "eye", eye_names[segment.eye]);
        json_bool(writer, "on_head", segment.on_head);
        json_bool(writer, "is_monitor", segment.is_monitor);
        json_end_object(writer);
    }
    json_end_array(writer);
    json_end_object(writer);
}

static void write_view(json *writer, const subject *file, uint32_t layout, uint32_t index)
{
    const tsr_view_desc view = view_of(file, layout, index);
    json_begin_object(writer, NULL);
    json_string(writer, "name", view.name && *view.name ? view.name : NULL);
    json_count(writer, "display", view.canvas);
    json_numbers(writer, "place", view.place, 4);
    write_wall(writer, &view.wall);
    if (view.untracked)
        json_string(writer, "observer", NULL);
    else
        json_count(writer, "observer", view.observer);
    json_bool(writer, "mono", view.mono);
    json_number(writer, "model_unit", view.model_unit);
    json_begin_array(writer, "splits");
    for (uint32_t at = 0; at < view.split_count; at++) {
        const tsr_split_desc split = split_of(file, layout, index, at);
        json_begin_line(writer, NULL);
        json_string(writer, "segment", segment_of(file, split.segment).name);
        json_string(writer, "mode", split.mode);
        json_string(writer, "stereo_mode", split.stereo_mode);
        json_string(writer, "balance", split.balance);
        json_string(writer, "composite", split.composite);
        json_end_object(writer);
    }
    json_end_array(writer);
    json_end_object(writer);
}

static void write_layout(json *writer, const subject *file, uint32_t index)
{
    const tsr_layout_desc layout = layout_of(file, index);
    json_begin_object(writer, NULL);
    json_string(writer, "name", layout.name);
    json_begin_array(writer, "views");
    for (uint32_t view = 0; view < layout.view_count; view++)
        write_view(writer, file, index, view);
    json_end_array(writer);
    json_end_object(writer);
}

static void write_observer(json *writer, const subject *file, uint32_t index)
{
    const tsr_observer_desc observer = observer_of(file, index);
    json_begin_line(writer, NULL);
    json_numbers(writer, "head", observer.head, 12);
    json_numbers(writer, "left_eye", observer.left_eye, 3);
    json_numbers(writer, "right_eye", observer.right_eye, 3);
    json_number(writer, "focus_distance", observer.focus_distance);
    json_end_object(writer);
}

static void write_list(json *writer, const char *key, const subject *file, uint32_t count,
                       void (*write_item)(json *, const subject *, uint32_t))
{
    json_begin_array(writer, key);
    for (uint32_t index = 0; index < count; index++)
        write_item(writer, file, index);
    json_end_array(writer);
}

static void print_json(const char *path, const subject *file)
{
    json writer = {0};
    json_begin_object(&writer, NULL);
    json_string(&writer, "file", path);
    json_string(&writer, "kind", "config");
    write_list(&writer, "displays", file, file->counts.canvas_count, write_canvas);
    write_list(&writer, "layouts", file, file->counts.layout_count, write_layout);
    write_list(&writer, "observers", file, file->counts.observer_count, write_observer);
    json_string(&writer, "stereo", tsr_stereo_name(file->wishes.stereo));
    json_count(&writer, "latency", file->wishes.latency);
    json_number(&writer, "target_fps", file->wishes.target_fps);
    json_string(&writer, "shares", file->wishes.equal_shares ? "equal" : "balanced");
    json_string(&writer, "warning", *file->wishes.warning ? file->wishes.warning : NULL);
    json_end_object(&writer);
}

static phrase point_text(const double xyz[3])
{
    return phrase_of("(%.4g, %.4g, %.4g)", xyz[0] + 0.0, xyz[1] + 0.0, xyz[2] + 0.0);
}

static void print_quoted(const char *before, const char *name)
{
    printf("%s'", before);
    print_plainly(name);
    printf("'");
}

static void print_wall(const tsr_wall *wall)
{
    if (is_wall(wall))
        printf("    wall   bottom left %s, bottom right %s, top left %s\n", point_text(wall->bottom_left).text,
               point_text(wall->bottom_right).text, point_text(wall->top_left).text);
}

static void print_canvas(const subject *file, uint32_t canvas)
{
    printf("display    %u\n", canvas);
    for (uint32_t index = 0; index < file->counts.segment_count; index++) {
        const tsr_segment_desc segment = segment_of(file, index);
        if (segment.canvas != canvas)
            continue;
        print_quoted("  segment  ", segment.name);
        printf(", %ux%u%s%s%s\n", segment.width, segment.height, segment.is_monitor ? ", a monitor" : "",
               segment.on_head ? ", on the head" : "",
               segment.eye ? phrase_of(", for the %s eye", eye_names[segment.eye]).text : "");
        print_wall(&segment.wall);
    }
}

static void print_view(const subject *file, uint32_t layout, uint32_t index)
{
    const tsr_view_desc view = view_of(file, layout, index);
    printf("  view     %u", index);
    if (view.name && *view.name)
        print_quoted(" ", view.name);
    printf(" on display %u at %.4g, %.4g, %.4g x %.4g, %s%s\n", view.canvas, view.place[0], view.place[1],
           view.place[2], view.place[3], view.untracked ? "untracked" : phrase_of("observer %u", view.observer).text,
           view.mono ? ", always mono" : "");
    print_wall(&view.wall);
    for (uint32_t at = 0; at < view.split_count; at++) {
        const tsr_split_desc split = split_of(file, layout, index, at);
        const char *const options[][2] = {{"--mode", split.mode},
                                          {"--stereo-mode", split.stereo_mode},
                                          {"--balance", split.balance},
                                          {"--composite", split.composite}};
        print_quoted("    split  ", segment_of(file, split.segment).name);
        for (size_t option = 0; option < sizeof options / sizeof *options; option++)
            if (options[option][1])
                printf(" %s %s", options[option][0], options[option][1]);
        printf("\n");
    }
}

static void print_table(const subject *file)
{
    printf("kind       config\n");
    for (uint32_t canvas = 0; canvas < file->counts.canvas_count; canvas++)
        print_canvas(file, canvas);
    for (uint32_t index = 0; index < file->counts.layout_count; index++) {
        const tsr_layout_desc layout = layout_of(file, index);
        print_quoted("layout     ", layout.name);
        printf("%s\n", index == 0 && file->counts.layout_count > 1 ? ", the default" : "");
        for (uint32_t view = 0; view < layout.view_count; view++)
            print_view(file, index, view);
    }
    for (uint32_t index = 0; index < file->counts.observer_count; index++) {
        const tsr_observer_desc observer = observer_of(file, index);
        printf("observer   %u at %s, with eyes at %s and %s from there\n", index,
               point_text((double[]){observer.head[3], observer.head[7], observer.head[11]}).text,
               point_text(observer.left_eye).text, point_text(observer.right_eye).text);
    }
    const tsr_config_info *wishes = &file->wishes;
    printf("frames     %s, latency %u, %s shares%s\n", tsr_stereo_name(wishes->stereo), wishes->latency,
           wishes->equal_shares ? "equal" : "balanced",
           wishes->target_fps > 0 ? phrase_of(", %g a second", wishes->target_fps).text : "");
    if (*wishes->warning)
        printf("warning    %s\n", wishes->warning);
}

tsr_status describe_config(const settings *asked, tsr_error *error)
{
    if (asked->time_step.given || asked->field || asked->component || asked->iso.given || asked->slice.count ||
        asked->type.name)
        return tsr_fail(error, TSR_ERROR_ARGUMENT,
                        "%s: describes displays, and has no steps, fields or voxels to choose", asked->files[0]);
    subject file = {.wishes = {TSR_DESC(tsr_config_info)}, .counts = {TSR_DESC(tsr_display_info)}};
    tsr_config *config = NULL;
    tsr_status status = tsr_config_load(asked->files[0], &config, error);
    if (!status)
        status = tsr_config_get_info(config, &file.wishes, error);
    if (!status)
        status = tsr_config_get_display(config, &file.display, error);
    if (!status)
        status = tsr_display_get_info(file.display, &file.counts, error);
    if (!status && asked->json)
        print_json(asked->files[0], &file);
    else if (!status)
        print_table(&file);
    tsr_display_release(file.display);
    tsr_config_destroy(config);
    return status;
}
