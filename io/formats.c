/* Chooses a file's reader, or says what the file is instead. */
#include "io/formats.h"

#include "base/fp_mode.h"
#include "base/maths.h"
#include "io/demo.h"
#include "io/gzip.h"
#include "io/linked_file.h"
#include "io/models/table.h"
#include "io/volumes/grid.h"
#include "io/volumes/stream.h"
#include "io/volumes/volumes.h"
#include "io/vtk/vtk.h"
#include "ranks/ranks.h"

#include <stdio.h>
#include <tessera/io.h>

static const tsr_format *const formats[] = {
    &tsr_ply_format,  &tsr_stl_format,       &tsr_obj_format,   &tsr_vtk_legacy_format, &tsr_vtk_xml_format,
    &tsr_off_format,  &tsr_vrml_format,      &tsr_table_format, &tsr_gltf_format,       &tsr_assimp_format,
    &tsr_nrrd_format, &tsr_metaimage_format, &tsr_nifti_format, &tsr_npy_format,        &tsr_raw_format};

enum { FORMAT_COUNT = sizeof formats / sizeof(const tsr_format *) };

/* What people end up with in place of a mesh, by how it starts, in small letters. */
static const struct {
    const char *start, *description;
    const char *endings; /* of the formats that do start so */
} impostors[] = {
    {"<!doctype html", "an HTML page, not a mesh; download the raw file instead", ""},
    {"<html", "an HTML page, not a mesh; download the raw file instead", ""},
    {"<?xml", "an XML document, not a mesh in a known format", ".amf .dae .x3d .xgl"},
    {"version https://git-lfs", "a Git LFS pointer, not the mesh itself; fetch that with 'git lfs pull'", ""},
    {"\x1f\x8b", "compressed with gzip twice, or in an unknown way; unpack it first", ""},
    {"\xfd"
     "7zxz",
     "compressed with xz; unpack it first", ""},
    {"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first", ""},
    {"pk\x03\x04", "a zip archive; unpack it first", ".3mf .amf .zae"},
    {"\x89png", "a PNG picture, not a mesh", ""},
    {"\xff\xd8\xff", "a JPEG picture, not a mesh", ""},
    {"%pdf", "a PDF document, not a mesh", ""},
    {"\x89hdf", "HDF5 (as VTKHDF, CGNS, MED and Exodus are), which is not read; convert it to .vtu", ""},
    {"cdf\x01", "netCDF (as Exodus is), which is not read; convert it to .vtu", ""},
    {"cdf\x02", "netCDF (as Exodus is), which is not read; convert it to .vtu", ""},
    {"$meshformat", "a Gmsh mesh, which is not read; convert it to .vtu", ""},
    {"lasf", "a LAS or LAZ point cloud, which is not read; convert it to PLY", ""},
    {"iso-10303-21", "a STEP model, which is not read; export it as STL", ".ifc"},
};

const char *tsr_format_name(size_t index)
{
    return index < FORMAT_COUNT ? formats[index]->name : NULL;
}

static tsr_status refuse_impostor(tsr_reader *reader)
{
    const tsr_word head = tsr_word_trimmed_left((tsr_word){reader->source.head, reader->source.head_size});
    for (size_t index = 0; index < TSR_COUNT(impostors); index++)
        if (tsr_word_starts(head, impostors[index].start) &&
            !tsr_word_among(tsr_file_ending(reader->path), impostors[index].endings))
            return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "the file is %s", impostors[index].description);
    return TSR_OK;
}

static tsr_status refuse_unknown(tsr_reader *reader)
{
    char names[256] = "";
    for (size_t index = 0; index < FORMAT_COUNT; index++) {
        const size_t used = strlen(names);
        snprintf(names + used, sizeof names - used, "%s%s", index ? ", " : "", formats[index]->name);
    }
    return tsr_fail(&reader->error, TSR_ERROR_FORMAT,
                    "neither the contents nor the ending are those of a known format (%s)", names);
}

/* Many formats have rows of numbers, so a fault in the table may only mean that the file is none. */
static tsr_status try_as_table(tsr_reader *reader)
{
    const tsr_status status = tsr_table_format.read(reader);
    if (status == TSR_ERROR_FORMAT)
        tsr_error_prefix(&reader->error, "of no known format, so tried as a table of points");
    return status;
}

tsr_status tsr_read_by_format(tsr_reader *reader)
{
    for (size_t index = 0; index < FORMAT_COUNT; index++)
        if (formats[index]->recognises && formats[index]->recognises(&reader->source))
            return formats[index]->read(reader);
    TSR_TRY(refuse_impostor(reader));
    for (size_t index = 0; index < FORMAT_COUNT; index++)
        if (tsr_word_among(tsr_file_ending(reader->path), formats[index]->endings))
            return formats[index]->read(reader);
    return tsr_resembles_table(&reader->source) ? try_as_table(reader) : refuse_unknown(reader);
}

/* Finds the format that takes the source's bytes as they are, if any: volumes are unpacked as they are read. */
static tsr_status find_streamed(tsr_reader *reader, const tsr_format **format)
{
    *format = reader->load && tsr_asks_for_raw(&reader->load->desc) ? &tsr_raw_format : NULL;
    if (*format || !tsr_is_gzip(&reader->source))
        return TSR_OK;
    tsr_source start = {0};
    const tsr_status status =
        tsr_stream_peek(reader, start.head, sizeof start.head, &start.head_size, &(tsr_coding){0});
    if (tsr_nifti_format.recognises(&start) || tsr_word_is(tsr_file_ending(reader->path), ".img"))
        *format = &tsr_nifti_format;
    else if (tsr_npy_format.recognises(&start))
        *format = &tsr_npy_format;
    /* Whoever unpacks the file meets its damage again. */
    return status == TSR_ERROR_FORMAT ? (reader->error.status = TSR_OK) : status;
}

static tsr_status open_file(tsr_reader *reader, const char *path, const tsr_format **streamed)
{
    snprintf(reader->path, sizeof reader->path, "%s", path);
    TSR_TRY(tsr_source_open_bytes(&reader->source, path, reader->progress, &reader->error));
    TSR_TRY(find_streamed(reader, streamed));
    return *streamed ? TSR_OK : tsr_source_decode(&reader->source, reader->progress, &reader->error);
}

/* Ranks that see the same size and head choose the same format, and so make the same collective calls. */
static tsr_status agree_on_file(tsr_reader *reader, tsr_status status)
{
    const tsr_source *source = &reader->source;
    tsr_ranks *ranks = reader->division.ranks;
    struct {
        uint64_t size;
        char head[TSR_HEAD_BYTES];
    } roots = {.size = source->size};
    memcpy(roots.head, source->head, source->head_size);
    TSR_TRY(tsr_ranks_broadcast(ranks, status, 0, &roots, sizeof roots, &reader->error));
    if (roots.size != source->size || memcmp(roots.head, source->head, source->head_size) != 0)
        status = tsr_fail(&reader->error, TSR_ERROR_IO, "the file is not the same as the one that the root sees");
    return tsr_ranks_combine(ranks, status, NULL, 0, NULL, &reader->error);
}

static tsr_status read_file(tsr_reader *reader, const tsr_format *streamed)
{
    if (streamed)
        return streamed->read(reader);
    TSR_TRY(tsr_read_by_format(reader));
    tsr_geometry *geometry = &reader->geometry;
    if (!geometry->triangle_count && !geometry->line_count && !geometry->point_count)
        geometry->point_count = geometry->vertex_count;
    if (!geometry->texture_count) {
        tsr_block_free(&geometry->uvs);
        tsr_block_free(&geometry->texture_numbers);
    }
    return TSR_OK;
}

tsr_status tsr_read_divided(tsr_team *team, const char *path, size_t chunk_bytes, tsr_progress *progress,
                            tsr_division division, tsr_geometry *geometry, tsr_volume_load *load, tsr_error *error)
{
    const fenv_t hosts = tsr_fp_mode_enter();
    tsr_reader reader;
    tsr_status status = tsr_reader_init(&reader, team, chunk_bytes, progress);
    reader.load = load, reader.division = division;
    const tsr_format *streamed = NULL;
    if (!status && !tsr_is_demo(path))
        status = open_file(&reader, path, &streamed);
    if (division.ranks)
        status = agree_on_file(&reader, status);
    if (!status)
        status = tsr_is_demo(path) ? tsr_demo_generate(&reader, path) : read_file(&reader, streamed);
    if (!status && load && !load->volume && load->desc.time_step)
        status = tsr_fail(&reader.error, TSR_ERROR_ARGUMENT, "only a volume has time steps within its file");
    *geometry = (tsr_geometry){0};
    if (!status) {
        *geometry = reader.geometry;
        reader.geometry = (tsr_geometry){0};
    } else if (error) {
        *error = reader.error;
        tsr_error_prefix(error, path);
    }
    tsr_reader_free(&reader);
    tsr_fp_mode_leave(&hosts);
    return status;
}
