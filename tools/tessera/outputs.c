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
    const char *option, *ending;
    tsr_plane plane;
    size_t name_offset; /* in `settings` */
} output_kind;

static const output_kind output_kinds[] = {
    {"-o", ".png", TSR_PLANE_COLOR, offsetof(settings, output)},
    {"--depth-out", ".npy", TSR_PLANE_DEPTH, offsetof(settings, depth_output)},
    {"--id-out", ".npy", TSR_PLANE_IDS, offsetof(settings, id_output)},
};

static const char *name_of(const output_kind *kind, const settings *asked)
{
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

static tsr_status expand_output_name(const char *name, size_t number, char path[PATH_MAX], tsr_error *error)
{
    const char *at = after_folder(name);
    int length = snprintf(path, PATH_MAX, "%.*s", (int)(at - name), name);
    while (*at && length < PATH_MAX) {
        const name_part part = part_at(at);
        const size_t room = (size_t)(PATH_MAX - length);
        length += part.digits ? snprintf(path + length, room, "%0*zu", part.digits, number)
                              : snprintf(path + length, room, "%c", *at);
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
    if (!ending || strcasecmp(ending, kind->ending) != 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "%s: expected a name that ends in %s, not '%s'", kind->option,
                        kind->ending, name);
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
    TSR_TRY(check_name(&(output_kind){.option = option, .ending = ending}, name, 1, error));
    return check_writable(name, error);
}

tsr_status check_outputs(const settings *asked, size_t frame_count, tsr_error *error)
{
    if (asked->depth_output && asked->id_output && strcmp(asked->depth_output, asked->id_output) == 0)
        return tsr_fail(error, TSR_ERROR_ARGUMENT, "--depth-out and --id-out both name '%s'", asked->id_output);
    for (const output_kind *kind = output_kinds; kind < output_kinds + TSR_COUNT(output_kinds); kind++) {
        const char *name = name_of(kind, asked);
        char path[PATH_MAX];
        if (!name)
            continue;
        TSR_TRY(check_name(kind, name, frame_count, error));
        TSR_TRY(expand_output_name(name, 0, path, error));
        TSR_TRY(check_writable(path, error));
    }
    if (asked->trace_output)
        TSR_TRY(check_text_output("--trace", ".json", asked->trace_output, error));
    return asked->report_output ? check_text_output("--report", ".html", asked->report_output, error) : TSR_OK;
}

static tsr_status write_planes(const settings *asked, const tsr_picture *picture, size_t number, tsr_error *error)
{
    for (const output_kind *kind = output_kinds; kind < output_kinds + TSR_COUNT(output_kinds); kind++) {
        const char *name = name_of(kind, asked);
        char path[PATH_MAX];
        if (!name)
            continue;
        TSR_TRY(expand_output_name(name, number, path, error));
        TSR_TRY(tsr_picture_write(picture, kind->plane, path, error));
    }
    return TSR_OK;
}

tsr_status write_outputs(const settings *asked, tsr_frame *frame, size_t number, tsr_error *error)
{
    tsr_picture picture = {TSR_DESC(tsr_picture)};
    TSR_TRY(tsr_frame_map(frame, &picture, error));
    postpone_interrupts();
    const tsr_status status = write_planes(asked, &picture, number, error);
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
