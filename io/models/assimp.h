/* The formats that the Open Asset Import Library reads for us. */
#ifndef TSR_IO_MODELS_ASSIMP_H
#define TSR_IO_MODELS_ASSIMP_H

#include "io/reader.h"

#ifdef TSR_ASSIMP_MAJOR
#include <assimp/cimport.h>
#include <assimp/material.h>
#include <assimp/scene.h>
#include <assimp/version.h>

typedef struct tsr_assimp {
    __typeof__(aiGetVersionMajor) *major, *minor;
    __typeof__(aiImportFileEx) *import;
    __typeof__(aiReleaseImport) *release;
    __typeof__(aiGetErrorString) *last_error;
    __typeof__(aiGetMaterialColor) *color;
    __typeof__(aiGetMaterialTexture) *texture;
    __typeof__(aiGetMaterialString) *string;
} tsr_assimp;

/* Flattens an imported scene into the reader's geometry. `linear` says that its colours are not yet sRGB. */
tsr_status tsr_assimp_convert(const tsr_assimp *assimp, const struct aiScene *scene, bool linear, tsr_reader *reader);
#endif

/* `name` is the file's as assimp is to see it: no folder, and the ending of its format. */
tsr_status tsr_assimp_import(tsr_reader *reader, const char *name, bool linear);

#endif
