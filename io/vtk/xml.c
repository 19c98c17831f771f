/* VTK's XML formats: files of pieces, and the files that name such files (.pvtu and the like, .vtm and .pvd). */
#include "io/linked_file.h"
#include "io/shares/shares.h"
#include "io/vtk/vtk.h"
#include "io/vtk/xml_image.h"
#include "io/vtk/xml_piece.h"

#include <math.h>

static const char *const kind_names[TSR_VTK_KIND_COUNT] = {"PolyData", "UnstructuredGrid", "StructuredGrid",
                                                           "RectilinearGrid"};

static bool recognises(const tsr_source *source)
{
    tsr_word head = {source->head, source->head_size};
    return tsr_word_starts(tsr_word_take(&head), "<") && memmem(source->head, source->head_size, "<VTKFile", 8);
}

static tsr_status read_pieces(tsr_reader *reader, const tsr_xml_element *root, tsr_vtk_kind kind, tsr_vtk_parts *parts)
{
    tsr_vtk_document document = {.reader = reader, .kind = kind};
    TSR_TRY(tsr_vtk_describe_storage(reader, root, &document.appended));
    const tsr_xml_element *body = tsr_xml_child(root, kind_names[kind], NULL);
    size_t count = 0, index = 0;
    for (const tsr_xml_element *piece = NULL; (piece = tsr_xml_child(body, "Piece", piece));)
        count++;
    if (count > 1)
        TSR_TRY(tsr_reader_defer_if_large(reader));
    for (const tsr_xml_element *piece = NULL; index < count && (piece = tsr_xml_child(body, "Piece", piece));) {
        tsr_division division = reader->division;
        if (!tsr_division_narrow(&division, index++, count) || division.index)
            continue;
        TSR_TRY(tsr_vtk_read_piece(&document, piece));
        TSR_TRY(tsr_vtk_parts_take(parts, reader));
    }
    return TSR_OK;
}

/* Of the ranks that divide a legacy file, the first reads a mesh, and all read a volume. */
static tsr_status read_legacy(tsr_reader *reader)
{
    bool is_wanted = !reader->division.index;
    for (tsr_word head = {reader->source.head, reader->source.head_size}; head.length && !is_wanted;)
        is_wanted = tsr_word_is(tsr_word_take(&head), "structured_points");
    const tsr_status status = is_wanted ? tsr_vtk_legacy_format.read(reader) : TSR_OK;
    if (reader->division.index)
        tsr_geometry_free(&reader->geometry);
    return status;
}

/* The file may name others in turn, as deep as links may go. */
static tsr_status read_linked(tsr_reader *reader, const char *reference, tsr_division division, tsr_vtk_parts *parts)
{
    tsr_reader linked;
    tsr_status status = tsr_linked_open(&linked, reader, (tsr_word){reference, strlen(reference)});
    linked.load = reader->load;
    linked.division = division;
    if (!status)
        status =
            tsr_vtk_legacy_format.recognises(&linked.source) ? read_legacy(&linked) : tsr_vtk_xml_format.read(&linked);
    if (!status)
        status = tsr_vtk_parts_take(parts, &linked);
    return tsr_linked_close(&linked, status);
}

/* Reads the files that the body's descendants name. Of a collection, only those with the earliest time. */
static tsr_status read_references(tsr_reader *reader, const tsr_xml_element *body, const char *attribute,
                                  tsr_vtk_parts *parts)
{
    TSR_TRY(tsr_reader_defer(reader));
    double earliest = INFINITY, time;
    size_t count = 0;
    for (size_t i = 1; i <= body->descendant_count; i++) {
        TSR_TRY(tsr_xml_time(body + i, &time, &reader->error));
        if (*tsr_xml_attribute(body + i, attribute, "") && time <= earliest)
            count = time < earliest ? 1 : count + 1, earliest = time;
    }
    for (size_t i = 1, index = 0; i <= body->descendant_count && index < count; i++) {
        const char *reference = tsr_xml_attribute(body + i, attribute, "");
        tsr_division division = reader->division;
        TSR_TRY(tsr_xml_time(body + i, &time, &reader->error));
        if (*reference && time == earliest && tsr_division_narrow(&division, index++, count))
            TSR_TRY(read_linked(reader, reference, division, parts));
    }
    return TSR_OK;
}

static tsr_status read_parts(tsr_reader *reader, const tsr_xml_element *root, tsr_vtk_parts *parts)
{
    const char *type = tsr_xml_attribute(root, "type", "");
    const tsr_xml_element *body = tsr_xml_child(root, type, NULL);
    if (strcmp(type, "ImageData") == 0 || strcmp(type, "PImageData") == 0) {
        TSR_TRY(tsr_vtk_read_xml_image(reader, root));
        return tsr_vtk_parts_take(parts, reader); /* for its warning */
    }
    if (!body)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "<VTKFile> lacks the element of its type, '%.40s'", type);
    if (strcmp(type, "Collection") == 0 || strcmp(type, "vtkMultiBlockDataSet") == 0)
        return read_references(reader, body, "file", parts);
    for (tsr_vtk_kind kind = 0; kind < TSR_VTK_KIND_COUNT; kind++) {
        if (strcmp(type, kind_names[kind]) == 0)
            return read_pieces(reader, root, kind, parts);
        if (*type == 'P' && strcmp(type + 1, kind_names[kind]) == 0)
            return read_references(reader, body, "Source", parts);
    }
    return tsr_fail(&reader->error, TSR_ERROR_UNSUPPORTED, "a VTKFile of type '%.40s' is not supported", type);
}

static tsr_status read_xml(tsr_reader *reader)
{
    tsr_xml_tree tree;
    tsr_vtk_parts parts = {0};
    tsr_status status = tsr_xml_parse(&reader->source, reader->progress, &tree, &reader->error);
    if (!status)
        status = read_parts(reader, tree.elements, &parts);
    if (reader->division.ranks)
        status = tsr_join_pieces(&parts, reader, status);
    else if (!status && !(status = tsr_vtk_parts_join(&parts, reader)))
        status = tsr_vtk_check_anything_left(reader);
    tsr_vtk_parts_free(&parts);
    tsr_xml_free(&tree);
    return status;
}

const tsr_format tsr_vtk_xml_format = {"vtk-xml", ".vtp .vtu .vts .vtr .vti .pvtp .pvtu .pvts .pvtr .pvti .vtm .pvd",
                                       recognises, read_xml};
