/* Output names: checking, numbering and choosing them. A user's text is never a format string. */
#include "tools/tessera/outputs.h"

#include "base/error.h"
#include "base/maths.h"
#include "tools/tessera/signals.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct output_kind {
    const char *option, *endings; /* as a message lists them */
    size_t name_offset;           /* in `settings` */
} output_kind;

enum { MONITOR_KIND = PLANE_COUNT };

static const output_kind output_kinds[] = {
    [TSR_PLANE_COLOR] = {"-o", ".png, .jpg, .jpeg or .y4m", offsetof(settings, output)},
    [TSR_PLANE_DEPTH] = {"--depth-out", ".npy", offsetof(settings, depth_output)},
    [TSR_PLANE_IDS] = {"--id-out", ".npy", offsetof(settings, id_output)},
    [MONITOR_KIND] = {"--monitor", ".png, .jpg or .jpeg", offsetof(settings, monitor_output)},
};

static bool ends_in(const char *name, const char *endings)
{
    const char *own = strrchr(name, '.');
    for (const char *at = strchr(endings, '.'); own && at; at = strchr(at + 1, '.'))
        if (strlen(own) == strcspn(at, ", ") && strncasecmp(own, at, strlen(own)) == 0)
            return true;
    return false;
}

bool writes_film(const settings *asked)
{
    return asked->output && (strcmp(asked->output, "-") == 0 || ends_in(asked->output, ".y4m"));
}

static const char *name_of(const output_kind *kind, const settings *asked)
{
    if (kind == &output_kinds[TSR_PLANE_COLOR] && writes_film(asked))
        return NULL;
    return *(const char *const *)((const char *)asked + kind->name_offset);
}

static const char *after_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

/* What a name holds at one place: a frame's number, or one character. */
typedef struct name_part {
    size_t length;
    int digits; /* the least that the number takes; 0: a character */
} name_part;

static name_part part_at(const char *at)
{
    if (at[0] == '%' && at[1] == 'd')
        return (name_part){.length = 2, .digits = 1};
    if (at[0] == '%' && at[1] == '0' && at[2] >= '1' && at[2] <= '9' && at[3] == 'd')
        return (name_part){.length = 4, .digits = at[2] - '0'};
    return (name_part){.length = at[0] == '%' && at[1] == '%' ? 2 : 1};
}

static bool is_numbered(const char *name)
{
    for (const char *at = after_folder(name); *at; at += part_at(at).length)
        if (part_at(at).digits)
            return true;
    return false;
}

bool takes_many_frames(const settings *asked)
{
    return writes_film(asked) || is_numbered(asked->output);
}

static tsr_status expand_output_name(const char *name, size_t number, const char *suffix, char path[PATH_MAX],
                                     tsr_error *error)
{
    const char *at = after_folder(name), *ending = strrchr(at, '.');
    int length = snprintf(path, PATH_MAX, "%.*s", (int)(at - name), name);
    while (*at && length < PATH_MAX) {
        const name_part part = part_at(at);
        const size_t room = (size_t)(PATH_MAX - length);
        length += part.digits ? snprintf(path + length, room, "%0*zu", part.digits, number)
                              : snprintf(path + length, room, "%s%c", at == ending ? suffix : "", *at);
        at += part.length;
    }
    if (length < PATH_MAX)
        return TSR_OK;
    tsr_error_set(error, TSR_ERROR_IO, "%s", tsr_errno_text(ENAMETOOLONG));
    tsr_error_prefix(error, name);
    return TSR_ERROR_IO;
}

static tsr_status check_name(const output_kind *kind, const char *name, size_t frame_count, tsr_error *error)
{
    const char *ending = strrchr(name, '.');
    if (!ending || !ends_in(name, kind->endings))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: expected a name that ends in %s, not '%s'", kind->option,
                        kind->endings, name);
    if (frame_count > 1 && !is_numbered(name))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: %zu frames need numbered names, such as '%.*s%%04d%s'",
                        kind->option, frame_count, (int)(ending - name), name, ending);
    return TSR_OK;
}

static tsr_status check_writable(const char *path, tsr_error *error)
{
    struct stat existing;
    const bool exists = stat(path, &existing) == 0;
    if (exists && S_ISDIR(existing.st_mode))
        return tsr_fail(error, TSR_ERROR_IO, "%s: is a folder", path);

    char folder[PATH_MAX + 1];
    snprintf(folder, sizeof folder, "%.*s.", (int)(after_folder(path) - path), path);
    if (!exists && access(folder, W_OK) != 0)
        return tsr_fail(error, TSR_ERROR_IO, "%s: cannot write in its folder: %s", path, tsr_errno_text(errno));
    return TSR_OK;
}

/* The ending also keeps a forgotten value from overwriting the mesh that follows the option. */
static tsr_status check_text_output(const char *option, const char *ending, const char *name, tsr_error *error)
{
    TSR_TRY(check_name(&(output_kind){.option = option, .endings = ending}, name, 1, error));
    return check_writable(name, error);
}

static bool is_jpeg(const char *name)
{
    return name && ends_in(name, ".jpg .jpeg");
}

static tsr_status check_format(const settings *asked, tsr_error *error)
{
    const bool film = writes_film(asked);
    if (asked->frame_rate[0] && !film)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--fps is for a film: -o FILE.y4m, or -o -");
    if (asked->background.alpha != UINT8_MAX && (film || is_jpeg(asked->output) || is_jpeg(asked->monitor_output)))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--background: only a .png can be transparent");
    if (!film)
        return TSR_OK;
    if (is_numbered(asked->output))
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "-o: a film is one file, and takes no number in its name");
    if (strcmp(asked->output, "-") != 0)
        return check_writable(asked->output, error);
    if (isatty(STDOUT_FILENO) && !asked->job.relays_stdout)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "-o - writes a film; pipe it, as in '| ffmpeg -i - film.mp4'");
    return TSR_OK;
}

tsr_status check_outputs(const settings *asked, size_t frame_count, tsr_error *error)
{
    TSR_TRY(check_format(asked, error));
    if (asked->depth_output && asked->id_output && strcmp(asked->depth_output, asked->id_output) == 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--depth-out and --id-out both name '%s'", asked->id_output);
    for (const output_kind *kind = output_kinds; kind < output_kinds + TSR_COUNT(output_kinds); kind++) {
        const char *name = name_of(kind, asked);
        char path[PATH_MAX];
        if (!name)
            continue;
        TSR_TRY(check_name(kind, name, frame_count, error));
        TSR_TRY(expand_output_name(name, 0, "", path, error));
        TSR_TRY(check_writable(path, error));
    }
    if (asked->trace_output)
        TSR_TRY(check_text_output("--trace", ".json", asked->trace_output, error));
    return asked->report_output ? check_text_output("--report", ".html", asked->report_output, error) : TSR_OK;
}

tsr_status find_output_path(const settings *asked, tsr_plane plane, size_t number, const char *suffix,
                            char path[PATH_MAX], tsr_error *error)
{
    const char *name = name_of(&output_kinds[plane], asked);
    return expand_output_name(name ? name : "", number, suffix, path, error);
}

tsr_status check_picture_outputs(const settings *asked, const char *suffix, tsr_error *error)
{
    char monitor[PATH_MAX], path[PATH_MAX];
    TSR_TRY(expand_output_name(asked->monitor_output ? asked->monitor_output : "", 0, "", monitor, error));
    for (tsr_plane plane = TSR_PLANE_COLOR; plane <= TSR_PLANE_IDS; plane++) {
        TSR_TRY(find_output_path(asked, plane, 0, suffix, path, error));
        if (*path && strcmp(path, monitor) == 0)
            return tsr_fail(error, TSR_ERROR_ARGUMENT, "--monitor and -o both name '%s'", path);
        TSR_TRY(*path ? check_writable(path, error) : TSR_OK);
    }
    return TSR_OK;
}

tsr_status write_monitor(const settings *asked, const tsr_picture *picture, size_t number, tsr_error *error)
{
    return write_outputs(&(settings){.output = asked->monitor_output}, picture, number, "", error);
}

tsr_status write_outputs(const settings *asked, const tsr_picture *picture, size_t number, const char *suffix,
                         tsr_error *error)
{
    tsr_status status = TSR_OK;
    postpone_interrupts();
    for (tsr_plane plane = TSR_PLANE_COLOR; plane <= TSR_PLANE_IDS && !status; plane++) {
        char path[PATH_MAX];
        status = find_output_path(asked, plane, number, suffix, path, error);
        if (!status && *path)
            status = tsr_picture_write(picture, plane, path, error);
    }
    allow_interrupts();
    return status;
}

/* The input keeps its ending, since scan.png beside scan.obj is often its texture. */
void choose_output_name(const char *input, size_t frame_count, char name[PATH_MAX])
{
    enum { ROOM_FOR_ENDING = 16 };
    size_t length = 0;
    for (const char *at = after_folder(input); *at && length < NAME_MAX - ROOM_FOR_ENDING; at++)
        name[length++] = (char)(*at == ':' || *at == '%' || iscntrl((unsigned char)*at) ? '-' : *at);
    snprintf(name + length, ROOM_FOR_ENDING, "%s.png", frame_count > 1 ? ".%04d" : "");
}
