/* Loads assimp, and has it read a file. It gets all its bytes from us, so it too follows only local references. */
#include "io/models/assimp.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "io/linked_file.h"

#include <assimp/cfileio.h>
#include <assimp/postprocess.h>
#include <dlfcn.h>
#include <pthread.h>

typedef struct import {
    tsr_reader *reader;
    const char *name;
    tsr_error first_refusal;
} import;

typedef struct stream {
    struct aiFile file;
    tsr_reader linked;
    const tsr_source *source;
    uint64_t offset;
} stream;

/* Guards the one string in which assimp keeps the last error of the whole process. */
static pthread_mutex_t error_lock = PTHREAD_MUTEX_INITIALIZER;

static size_t read_items(struct aiFile *file, char *to, size_t item_bytes, size_t count)
{
    stream *self = (stream *)file;
    count = item_bytes ? TSR_MIN(count, (self->source->size - self->offset) / item_bytes) : 0;
    if (!count || tsr_source_read(self->source, self->offset, count * item_bytes, to, NULL))
        return 0;
    self->offset += count * item_bytes;
    return count;
}

static size_t tell(struct aiFile *file)
{
    return ((stream *)file)->offset;
}

static size_t size_of(struct aiFile *file)
{
    return ((stream *)file)->source->size;
}

static enum aiReturn seek(struct aiFile *file, size_t offset, enum aiOrigin origin)
{
    offset += origin == aiOrigin_CUR ? tell(file) : origin == aiOrigin_END ? size_of(file) : 0;
    if (offset > size_of(file))
        return aiReturn_FAILURE;
    ((stream *)file)->offset = offset;
    return aiReturn_SUCCESS;
}

static void close_stream(struct aiFileIO *files, struct aiFile *file)
{
    (void)files;
    stream *self = (stream *)file;
    if (self->source == &self->linked.source)
        tsr_linked_close(&self->linked, TSR_OK);
    tsr_free(self);
}

static struct aiFile *open_stream(struct aiFileIO *files, const char *name, const char *mode)
{
    import *all = (import *)(void *)files->UserData;
    stream *self = *mode == 'r' ? tsr_alloc(1, sizeof *self, NULL) : NULL;
    if (!self)
        return NULL;
    self->file = (struct aiFile){.ReadProc = read_items, .TellProc = tell, .FileSizeProc = size_of, .SeekProc = seek};
    if (strncmp(name, "./", 2) == 0)
        name += 2;
    const bool is_main = strcmp(name, all->name) == 0;
    self->source = is_main ? &all->reader->source : &self->linked.source;
    if (is_main || !tsr_linked_open(&self->linked, all->reader, tsr_word_of(name)))
        return &self->file;
    if (!all->first_refusal.status)
        all->first_refusal = all->reader->error;
    all->reader->error = (tsr_error){0};
    close_stream(files, &self->file);
    return NULL;
}

/* The library stays for good, as C++ libraries must. Its structs change between minor versions. */
static tsr_status load(tsr_assimp *assimp, tsr_error *error)
{
    static const char *const names[] = {"aiGetVersionMajor",    "aiGetVersionMinor",  "aiImportFileEx",
                                        "aiReleaseImport",      "aiGetErrorString",   "aiGetMaterialColor",
                                        "aiGetMaterialTexture", "aiGetMaterialString"};
    void *library = dlopen(TSR_ASSIMP_LIBRARY, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE), *addresses[TSR_COUNT(names)];
    _Static_assert(sizeof addresses == sizeof *assimp, "a name for each function");
    size_t found = 0;
    while (library && found < TSR_COUNT(names) && (addresses[found] = dlsym(library, names[found])))
        found++;
    if (library)
        dlclose(library);
    if (found < TSR_COUNT(names))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                        "this format needs " TSR_ASSIMP_LIBRARY ": install the package libassimp%d or assimp",
                        TSR_ASSIMP_MAJOR);
    memcpy(assimp, (void *)addresses, sizeof *assimp);
    if (assimp->major() == TSR_ASSIMP_MAJOR && assimp->minor() == TSR_ASSIMP_MINOR)
        return TSR_OK;
    return tsr_fail(error, TSR_ERROR_UNSUPPORTED,
                    "found assimp %u.%u, but Tessera was built for %d.%d; install that, or build again",
                    assimp->major(), assimp->minor(), TSR_ASSIMP_MAJOR, TSR_ASSIMP_MINOR);
}

tsr_status tsr_assimp_import(tsr_reader *reader, const char *name, bool linear)
{
    tsr_assimp assimp;
    TSR_TRY(load(&assimp, &reader->error));
import self = {.reader = reader, .name = name };
    struct aiFileIO files = {open_stream, close_stream, (aiUserData)&self};
    pthread_mutex_lock(&error_lock);
    const struct aiScene *scene = assimp.import(
        name, aiProcess_ValidateDataStructure | aiProcess_Triangulate | aiProcess_TransformUVCoords, &files);
    if (!scene)
        tsr_error_set(&reader->error, TSR_ERROR_FORMAT, "%s%sassimp says: %s", self.first_refusal.message,
                      self.first_refusal.status ? "; " : "", assimp.last_error());
    pthread_mutex_unlock(&error_lock);
    if (!scene)
        return TSR_ERROR_FORMAT;
    const tsr_status status = tsr_assimp_convert(&assimp, scene, linear, reader);
    assimp.release(scene);
    return status;
}
