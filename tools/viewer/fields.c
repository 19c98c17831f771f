/* Lists a volume's arrays, the meshes' fields, and the components of both. */
#include "tools/viewer/fields.h"

#include "base/alloc.h"
#include "base/error.h"
#include "tools/tessera/words.h"

#include <stdio.h>
#include <string.h>

enum { MOST_COMPONENTS = 9 };

/* `name` is the field's, unless the entry is to have none. */
static tsr_status add(field_menu *menu, field_entry entry, const char *name, bool is_field, tsr_error *error)
{
    const phrase component = !entry.component                           ? (phrase){""}
                             : entry.component <= 3 && !entry.of_volume ? phrase_of(" %c", 'w' + (int)entry.component)
                                                                        : phrase_of(" %u", entry.component);
    const size_t name_bytes = strlen(name) + 1, label_bytes = name_bytes + sizeof component;
    TSR_TRY(TSR_GROW(menu->entries, menu->capacity, menu->count + 1, error));
    if (!(entry.label = tsr_alloc(label_bytes + name_bytes, 1, error)))
        return TSR_ERROR_MEMORY;
    snprintf(entry.label, label_bytes, "%s%s%s", name, component.text, entry.on_cells ? " (cells)" : "");
    entry.field = is_field ? memcpy(entry.label + label_bytes, name, name_bytes) : NULL;
    menu->entries[menu->count++] = entry;
    return TSR_OK;
}

/* Only the array that was read is known to have components. */
static tsr_status add_array(field_menu *menu, const settings *asked, const part *volume, const char *name,
                            tsr_error *error)
{
    const bool is_taken = strcmp(name, volume->choices.taken) == 0;
    const bool is_asked = is_taken && (volume->took_field || !asked->field);
    const uint32_t count = is_taken && volume->choices.component_count > 1 ? volume->choices.component_count : 0;
    for (uint32_t component = count > 0; component <= count; component++) {
        const bool is_chosen = is_asked && (!count || component == (asked->component ? asked->component : 1));
        if (is_chosen)
            menu->asked = menu->count;
        if (is_chosen || component <= MOST_COMPONENTS)
            TSR_TRY(add(menu, (field_entry){.component = component, .of_volume = true}, *name ? name : "value", *name,
                        error));
    }
    return TSR_OK;
}

static tsr_status add_volume(field_menu *menu, const settings *asked, const part *volume, tsr_error *error)
{
    volume_choices choices = volume->choices;
    TSR_TRY(add_array(menu, asked, volume, choices.taken, error));
    for (char *name = choices.arrays, *next; name && *name; name = next) {
        if ((next = strstr(name, ", ")))
            *next = 0, next += 2;
        if (strcmp(name, choices.taken) != 0)
            TSR_TRY(add_array(menu, asked, volume, name, error));
    }
    return TSR_OK;
}

static bool has_namesake(const field_list *fields, const tsr_field_info *field)
{
    for (size_t index = 0; index < fields->count; index++)
        if (fields->items[index].on_cells != field->on_cells && strcmp(fields->items[index].name, field->name) == 0)
            return true;
    return false;
}

static tsr_status add_mesh_field(field_menu *menu, const settings *asked, const field_list *fields,
                                 const tsr_field_info *field, tsr_error *error)
{
    const bool is_twin = has_namesake(fields, field);
    const bool is_asked =
        asked->field && strcmp(asked->field, field->name) == 0 && (!is_twin || field->on_cells == asked->on_cells);
    const uint32_t count = field->components > 1 ? field->components : 0;
    for (uint32_t component = 0; component <= count; component++) {
        const bool is_chosen = is_asked && (!count || component == asked->component);
        if (is_chosen)
            menu->asked = menu->count;
        if (is_chosen || component <= MOST_COMPONENTS)
            TSR_TRY(add(menu, (field_entry){.component = component, .on_cells = is_twin && field->on_cells},
                        field->name, true, error));
    }
    return TSR_OK;
}

/* What was cut from a volume has no fields but the volume's. */
static tsr_status add_meshes(field_menu *menu, const settings *asked, const part_list *parts, tsr_error *error)
{
    const part *volume = find_volume(parts);
    field_list fields = {0};
    tsr_status status = TSR_OK;
    for (size_t index = 0; index < parts->count && !status; index++)
        if (!volume || parts->items[index].file != volume->file)
            status = list_fields(&(part_list){.items = &parts->items[index], .count = 1}, &fields, error);
    for (size_t index = 0; index < fields.count && !status; index++)
        status = add_mesh_field(menu, asked, &fields, &fields.items[index], error);
    tsr_free(fields.items);
    return status;
}

tsr_status field_menu_fill(field_menu *menu, const settings *asked, const part_list *parts, tsr_error *error)
{
    const part *volume = find_volume(parts);
    TSR_TRY(volume ? add_volume(menu, asked, volume, error) : add(menu, (field_entry){0}, "none", false, error));
    TSR_TRY(add_meshes(menu, asked, parts, error));
    if (!(menu->labels = (const char **)tsr_alloc(menu->count, sizeof *menu->labels, error)))
        return TSR_ERROR_MEMORY;
    for (size_t index = 0; index < menu->count; index++)
        menu->labels[index] = menu->entries[index].label;
    return TSR_OK;
}

void field_menu_destroy(field_menu *menu)
{
    for (size_t index = 0; index < menu->count; index++)
        tsr_free(menu->entries[index].label);
    tsr_free(menu->entries);
    tsr_free((void *)menu->labels);
}
