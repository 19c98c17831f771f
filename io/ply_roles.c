/* PLY: what a property is for, by its name. A number that is for nothing else becomes a field. */
#include "io/ply.h"

#include "base/alloc.h"
#include "io/words.h"

static const char *const role_names[TSR_PLY_UNUSED] = {
    "x",
    "y",
    "z",
    "nx normal_x",
    "ny normal_y",
    "nz normal_z",
    "red r diffuse_red",
    "green g diffuse_green",
    "blue b diffuse_blue",
    "s u texture_u texture_s",
    "t v texture_v texture_t",
    "vertex1 v1",
    "vertex2 v2",
    "texnumber",
    "vertex_indices vertex_index",
    "texcoord",
};

const tsr_ply_property *tsr_ply_find(const tsr_ply_element *element, tsr_ply_role role)
{
    for (size_t index = 0; index < element->property_count; index++)
        if (element->properties[index].role == role)
            return &element->properties[index];
    return NULL;
}

/* Gives out `count` roles from `first` on, if all have a property. Of two that mean the same, the first counts. */
static bool assign(tsr_ply_element *element, tsr_ply_role first, unsigned count)
{
    tsr_ply_property *found[3], *end = element->properties + element->property_count;
    const bool list = first >= TSR_PLY_CORNERS;
    for (unsigned part = 0; part < count; part++) {
        tsr_ply_property *at = element->properties;
        while (at < end &&
               !(tsr_word_among(tsr_word_of(at->name), role_names[first + part]) && !at->length_bytes != list))
            at++;
        if ((found[part] = at) == end)
            return false;
    }
    for (unsigned part = 0; part < count; part++)
        found[part]->role = first + part;
    return true;
}

bool tsr_ply_is_left_over(const tsr_ply_element *element, const tsr_ply_property *property)
{
    return property->role == TSR_PLY_UNUSED && element->count && tsr_ply_is_read(element) &&
           !tsr_word_among(tsr_word_of(property->name), "alpha diffuse_alpha texcoord");
}

static tsr_status assign_fields(tsr_ply *ply, tsr_ply_element *element)
{
    for (size_t index = 0; index < element->property_count && element->field_count < TSR_PLY_MOST_FIELDS; index++) {
        tsr_ply_property *property = &element->properties[index];
        if (tsr_ply_is_left_over(element, property) && !property->length_bytes && *property->name)
            property->role = (tsr_ply_role)(TSR_PLY_FIELDS + element->field_count++);
    }
    if (!element->field_count)
        return TSR_OK;
    element->fields = tsr_alloc(element->field_count, sizeof *element->fields, &ply->reader->error);
    return element->fields ? TSR_OK : TSR_ERROR_MEMORY;
}

static tsr_status lacks(tsr_ply *ply, const tsr_ply_element *element, const char *what)
{
    return tsr_fail(&ply->reader->error, TSR_ERROR_FORMAT, "the element '%s' lacks %s", element->name, what);
}

tsr_status tsr_ply_assign_roles(tsr_ply *ply, tsr_ply_element *element)
{
    const bool textured = ply->texture_files.bytes;
    for (size_t index = 0; index < element->property_count; index++)
        element->properties[index].role = TSR_PLY_UNUSED;
    const bool any = element->property_count;
    if (element->kind == TSR_PLY_VERTICES && !(any && assign(element, TSR_PLY_POSITION, 3)) && element->count)
        return lacks(ply, element, "one of the properties x, y and z");
    if (tsr_ply_has_triangles(element) && !(any && assign(element, TSR_PLY_CORNERS, 1)) && element->count)
        return lacks(ply, element, "the list vertex_indices");
    if (!any) {
        element->count = 0;
        return TSR_OK;
    }
    if (element->kind == TSR_PLY_EDGES && !assign(element, TSR_PLY_ENDS, 2))
        element->kind = TSR_PLY_UNREADABLE_EDGES;
    element->has_color = tsr_ply_is_read(element) && assign(element, TSR_PLY_COLOR, 3);
    if (element->kind == TSR_PLY_VERTICES) {
        element->has_normal = assign(element, TSR_PLY_NORMAL, 3);
        element->has_uvs = textured && assign(element, TSR_PLY_UV, 2);
    } else if (element->kind == TSR_PLY_FACES && textured) {
        element->has_uvs = assign(element, TSR_PLY_UV_LIST, 1);
        element->has_texture_number = assign(element, TSR_PLY_TEXTURE, 1);
    }
    return assign_fields(ply, element);
}
