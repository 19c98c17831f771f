/* OBJ: from mtllib and usemtl to the colours and textures of primitives. */
#include "io/obj.h"

#include "base/maths.h"

enum { KINDS = 3, PRIMITIVES_PER_STEP = 1 << 16 };

static size_t primitive_count(const tsr_obj *obj)
{
    return obj->total.triangles + obj->total.lines + obj->total.points;
}

/* Collects the libraries' names, a line each. */
static tsr_status find_libraries(void *context, size_t chunk, tsr_text *text)
{
    (void)chunk;
    for (; tsr_text_find_word(text); tsr_text_skip_line(text)) {
        if (!tsr_word_is(tsr_text_word(text), "mtllib"))
            continue;
        const tsr_word name = tsr_obj_name(text);
        TSR_TRY(tsr_list_append(context, name.letters, name.length, &text->workspace->error));
        TSR_TRY(tsr_list_append(context, "\n", 1, &text->workspace->error));
    }
    return TSR_OK;
}

static tsr_status read_libraries(tsr_obj *obj, tsr_list *names)
{
    for (tsr_chunks one = obj->chunks; one.first < obj->chunks.end; one.first++) {
        one.end = one.first + 1;
        if (obj->tallies[one.first].has_library)
            TSR_TRY(tsr_text_run(obj->reader, one, find_libraries, names));
    }
    for (tsr_word rest = {names->block.data, names->bytes}; rest.length;)
        TSR_TRY(tsr_materials_read(&obj->materials, obj->reader, tsr_word_trimmed(tsr_line_take(&rest))));
    return TSR_OK;
}

tsr_status tsr_obj_read_libraries(tsr_obj *obj)
{
    tsr_list names = {0};
    const tsr_status status = read_libraries(obj, &names);
    tsr_list_free(&names);
    if (status || !obj->materials.all.bytes || !primitive_count(obj))
        return status;
    TSR_TRY(tsr_reader_alloc(obj->reader, &obj->used_materials, primitive_count(obj), sizeof(uint32_t)));
    if (!obj->materials.any_image || !obj->total.uvs || !obj->total.triangles)
        return TSR_OK;
    TSR_TRY(tsr_reader_alloc(obj->reader, &obj->uvs, obj->total.uvs + 1, sizeof(float[2])));
    return tsr_reader_alloc(obj->reader, &obj->uv_corners, obj->total.triangles, sizeof(uint32_t[3]));
}

/* Where a tally's next triangle, line and point are among all primitives. */
static void places_of(const tsr_obj *obj, const tsr_obj_tally *tally, size_t places[KINDS])
{
    places[0] = tally->triangles;
    places[1] = obj->total.triangles + tally->lines;
    places[2] = obj->total.triangles + obj->total.lines + tally->points;
}

void tsr_obj_use_material(tsr_obj *obj, uint32_t material, const tsr_obj_tally *from, const tsr_obj_tally *to)
{
    uint32_t *used = obj->used_materials.data;
    size_t first[KINDS], end[KINDS];
    places_of(obj, from, first);
    places_of(obj, to, end);
    for (int kind = 0; kind < KINDS; kind++)
        for (size_t primitive = first[kind]; primitive < end[kind] && used[primitive] == TSR_OBJ_INHERITED; primitive++)
            used[primitive] = material;
}

static tsr_material *material_of(const tsr_obj *obj, size_t primitive)
{
    const uint32_t number = ((const uint32_t *)obj->used_materials.data)[primitive];
    return number == TSR_OBJ_NO_MATERIAL ? NULL : TSR_ITEMS(obj->materials.all, tsr_material) + number - 1;
}

static void paint_texture(const tsr_obj *obj, size_t triangle, const tsr_material *material)
{
    tsr_geometry *geometry = &obj->reader->geometry;
    const uint32_t *corners = (const uint32_t *)obj->uv_corners.data + 3 * triangle;
    const bool textured = material && corners[0] && corners[1] && corners[2];
    ((uint16_t *)geometry->texture_numbers.data)[triangle] = textured ? material->texture : TSR_NO_TEXTURE;
    float *uvs = (float *)geometry->uvs.data + 6 * triangle;
    for (size_t item = 0; textured && item < 6; item++)
        uvs[item] = (float)(uvs[item] * material->scale[item % 2] + material->offset[item % 2]);
}

static tsr_status paint(void *context, size_t step, tsr_workspace *workspace)
{
    (void)workspace;
    const tsr_obj *obj = context;
    const tsr_geometry *geometry = &obj->reader->geometry;
    const size_t end = TSR_MIN((step + 1) * PRIMITIVES_PER_STEP, primitive_count(obj));
    for (size_t primitive = step * PRIMITIVES_PER_STEP; primitive < end; primitive++) {
        const tsr_material *material = material_of(obj, primitive);
        if (geometry->triangle_colors.data)
            ((tsr_color *)geometry->triangle_colors.data)[primitive] = material ? material->color : TSR_UNSET_COLOR;
        if (geometry->texture_count && primitive < geometry->triangle_count)
            paint_texture(obj, primitive, material);
    }
    return TSR_OK;
}

tsr_status tsr_obj_apply_materials(tsr_obj *obj)
{
    if (!obj->used_materials.data)
        return TSR_OK;
    tsr_reader *reader = obj->reader;
    tsr_geometry *geometry = &reader->geometry;
    uint32_t current = TSR_OBJ_NO_MATERIAL;
    for (const tsr_obj_tally *tally = obj->tallies; tally < obj->tallies + obj->chunks.end; tally++) {
        tsr_obj_use_material(obj, current, tally, tally + 1);
        current = tally->last_material == TSR_OBJ_INHERITED ? current : tally->last_material;
    }
    bool any_color = false;
    for (size_t primitive = 0; primitive < primitive_count(obj); primitive++) {
        tsr_material *material = material_of(obj, primitive);
        if (material && !material->prepared) {
            TSR_TRY(tsr_material_prepare(&obj->materials, reader, material, obj->uvs.data));
            any_color |= material->has_diffuse;
        }
    }
    if (atomic_load(&obj->any_unknown_material))
        tsr_geometry_warn(geometry, "a material that is in no library was left out");
    if (any_color && !geometry->colors.data)
        TSR_TRY(tsr_reader_alloc(reader, &geometry->triangle_colors, primitive_count(obj), sizeof(tsr_color)));
    if (geometry->texture_count) {
        TSR_TRY(tsr_reader_alloc(reader, &geometry->texture_numbers, geometry->triangle_count, sizeof(uint16_t)));
        TSR_TRY(tsr_texture_gather_uvs(reader, &obj->uvs, &obj->uv_corners));
    }
    return tsr_reader_run(reader, tsr_divide_up(primitive_count(obj), PRIMITIVES_PER_STEP), paint, obj);
}
