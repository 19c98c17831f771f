/* The volume is the box around the pieces, each of which is read into its place. The first chooses the array. */
#include "io/vtk/xml_image.h"

#include "io/linked_file.h"
#include "io/text.h"
#include "io/vtk/image.h"
#include "io/vtk/xml_piece.h"

typedef struct extent {
    int64_t of[3][2];
    bool empty;
} extent;

static tsr_status read_extent(const tsr_xml_element *piece, extent *box, tsr_error *error)
{
    *box = (extent){0};
    if (!tsr_xml_attribute(piece, "Extent", NULL))
        return tsr_fail(error, TSR_ERROR_FORMAT, "an image's <Piece> has no Extent");
    TSR_TRY(tsr_xml_integers(piece, "Extent", 6, (int64_t *)box->of, error));
    for (size_t axis = 0; axis < 3; axis++) {
        box->empty |= box->of[axis][1] < box->of[axis][0];
        if (box->of[axis][0] < INT32_MIN || box->of[axis][1] > INT32_MAX)
            return tsr_fail(error, TSR_ERROR_LIMIT, "an Extent overflows");
    }
    return TSR_OK;
}

static tsr_status read_reals(const tsr_xml_element *element, const char *name, size_t count, double *values,
                             tsr_error *error)
{
    const char *text = tsr_xml_attribute(element, name, NULL);
    if (!text)
        return TSR_OK;
    tsr_word rest = tsr_word_trimmed(tsr_word_of(text));
    size_t found = 0;
    while (found < count && tsr_word_number(tsr_word_take(&rest), &values[found]))
        found++;
    return found == count && !rest.length
               ? TSR_OK
               : tsr_fail(error, TSR_ERROR_FORMAT, "%s must be %zu numbers, not '%.40s'", name, count, text);
}

static tsr_status place_image(tsr_vtk_image *image, const tsr_xml_element *body)
{
    tsr_error *error = &image->reader->error;
    extent whole = {.empty = true}, box;
    for (const tsr_xml_element *piece = NULL; (piece = tsr_xml_child(body, "Piece", piece));) {
        TSR_TRY(read_extent(piece, &box, error));
        whole = whole.empty ? box : whole;
        for (size_t axis = 0; axis < 3 && !box.empty; axis++) {
            whole.of[axis][0] = TSR_MIN(whole.of[axis][0], box.of[axis][0]);
            whole.of[axis][1] = TSR_MAX(whole.of[axis][1], box.of[axis][1]);
        }
    }
    if (whole.empty)
        return tsr_fail(error, TSR_ERROR_FORMAT, "the volume has no piece with points");
    for (size_t axis = 0; axis < 3; axis++)
        image->first[axis] = whole.of[axis][0],
        image->dims[axis] = (uint64_t)(whole.of[axis][1] - whole.of[axis][0] + 1);
    TSR_TRY(read_reals(body, "Origin", 3, image->origin, error));
    TSR_TRY(read_reals(body, "Spacing", 3, image->spacing, error));
    return read_reals(body, "Direction", 9, (double *)image->direction, error);
}

static const tsr_xml_element *arrays_of(const tsr_xml_element *piece, bool on_cells)
{
    return tsr_xml_child(piece, on_cells ? "CellData" : "PointData", NULL);
}

static tsr_status choose_array(tsr_vtk_image *image, const tsr_vtk_document *document, const tsr_xml_element *piece)
{
    for (int on_cells = 0; on_cells < 2; on_cells++) {
        const tsr_xml_element *parent = arrays_of(piece, on_cells);
        for (const tsr_xml_element *element = NULL; (element = tsr_xml_child(parent, NULL, element));) {
            if (!tsr_vtk_holds_numbers(element))
                continue;
            tsr_vtk_array array;
            tsr_vtk_attribute attribute;
            TSR_TRY(tsr_vtk_describe_attribute(document, parent, element, &array, &attribute));
            tsr_vtk_image_offer(image, &array, &attribute);
        }
    }
    return tsr_vtk_image_plan(image);
}

static tsr_status find_array(const tsr_vtk_image *image, const tsr_vtk_document *document, const tsr_xml_element *piece,
                             tsr_vtk_array *array)
{
    const tsr_vtk_choice *choice = &image->choice;
    const char *name = image->reader->load->field;
    const tsr_xml_element *parent = arrays_of(piece, choice->attribute.on_cells);
    for (const tsr_xml_element *element = NULL; (element = tsr_xml_child(parent, NULL, element));) {
        if (strncmp(tsr_xml_attribute(element, "Name", "unnamed"), name, TSR_FIELD_NAME_BYTES - 1) != 0)
            continue;
        tsr_vtk_attribute attribute;
        TSR_TRY(tsr_vtk_describe_attribute(document, parent, element, array, &attribute));
        if (array->type == choice->array.type && attribute.components == choice->attribute.components)
            return TSR_OK;
    }
    return tsr_fail(&document->reader->error, TSR_ERROR_FORMAT, "a piece lacks the array '%s', as the first has it",
                    name);
}

static tsr_status read_piece(tsr_vtk_image *image, const tsr_vtk_document *document, const tsr_xml_element *piece)
{
    extent box;
    TSR_TRY(read_extent(piece, &box, &document->reader->error));
    if (box.empty)
        return TSR_OK;
    tsr_vtk_array array = {0};
    const bool is_first = !image->choice.merit;
    TSR_TRY(is_first ? choose_array(image, document, piece) : find_array(image, document, piece, &array));
    uint64_t corner[3], dims[3];
    for (size_t axis = 0; axis < 3; axis++) {
        corner[axis] = (uint64_t)(box.of[axis][0] - image->first[axis]);
        dims[axis] = (uint64_t)(box.of[axis][1] - box.of[axis][0] + 1);
    }
    return tsr_vtk_image_read(image, document->reader, is_first ? image->choice.array : array, corner, dims);
}

static tsr_status read_pieces(tsr_vtk_image *image, tsr_reader *reader, const tsr_xml_element *root)
{
    tsr_vtk_document document = {.reader = reader};
    TSR_TRY(tsr_vtk_describe_storage(reader, root, &document.appended));
    const tsr_xml_element *body = tsr_xml_child(root, "ImageData", NULL);
    if (!body)
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "<VTKFile> lacks <ImageData>");
    for (const tsr_xml_element *piece = NULL; (piece = tsr_xml_child(body, "Piece", piece));)
        TSR_TRY(read_piece(image, &document, piece));
    return TSR_OK;
}

static tsr_status read_linked(tsr_vtk_image *image, const char *reference)
{
    tsr_reader linked;
    tsr_xml_tree tree = {0};
    tsr_status status = tsr_linked_open(&linked, image->reader, tsr_word_of(reference));
    if (!status)
        status = tsr_xml_parse(&linked.source, linked.progress, &tree, &linked.error);
    if (!status)
        status = read_pieces(image, &linked, tree.elements);
    tsr_xml_free(&tree);
    return tsr_linked_close(&linked, status);
}

/* By the extent that the parallel file gives it, which has been checked. */
static bool is_for_other_ranks(const tsr_vtk_image *image, const tsr_xml_element *piece)
{
    const tsr_volume *volume = image->grid.volume;
    extent box;
    if (!volume || !volume->ranks || read_extent(piece, &box, NULL))
        return false;
    bool apart = false;
    for (size_t axis = 0; axis < 3; axis++) {
        const int64_t first = image->first[axis] + volume->first[axis];
        apart |= box.of[axis][1] < first || box.of[axis][0] >= first + volume->dims[axis];
    }
    return apart;
}

tsr_status tsr_vtk_read_xml_image(tsr_reader *reader, const tsr_xml_element *root)
{
    tsr_vtk_image image;
    const bool parallel = tsr_xml_has(root, "type", "PImageData");
    const tsr_xml_element *body = tsr_xml_child(root, parallel ? "PImageData" : "ImageData", NULL);
    TSR_TRY(tsr_vtk_image_init(&image, reader));
    TSR_TRY(place_image(&image, body));
    if (!parallel)
        TSR_TRY(read_pieces(&image, reader, root));
    for (const tsr_xml_element *piece = NULL; parallel && (piece = tsr_xml_child(body, "Piece", piece));)
        if (*tsr_xml_attribute(piece, "Source", "") && !is_for_other_ranks(&image, piece))
            TSR_TRY(read_linked(&image, tsr_xml_attribute(piece, "Source", "")));
    const tsr_volume *volume = image.grid.volume;
    if (!volume || image.voxels_read < (double)volume->dims[0] * volume->dims[1] * volume->dims[2])
        return tsr_fail(&reader->error, TSR_ERROR_FORMAT, "the pieces do not fill the volume");
    return TSR_OK;
}
