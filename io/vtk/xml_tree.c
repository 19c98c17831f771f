/* Builds the tree with expat, which is fed one whole tag at a time and never the text between tags. That is nearly all
 * of a file, is parsed in parallel later, and when appended raw is not even XML. No entity can be declared, since a
 * DOCTYPE is refused before expat sees it. */
#include "io/vtk/xml_tree.h"

#include "base/alloc.h"
#include "base/maths.h"
#include "base/number.h"
#include "io/vtk/cursor.h"

#include <expat.h>

enum { LONGEST_TAG_BYTES = 1 << 20, MOST_ELEMENTS = 1 << 22 };

typedef struct parser {
    XML_Parser expat;
    tsr_vtk_cursor cursor;
    tsr_xml_tree *tree;
    size_t open[TSR_MAX_NESTING], depth;
    char *tag;
    size_t tag_bytes, tag_capacity;
    tsr_error error;
} parser;

static tsr_status add_element(parser *self, const char *name, const char **attributes)
{
    tsr_xml_tree *tree = self->tree;
    if (self->depth == TSR_MAX_NESTING || tree->count == MOST_ELEMENTS)
        return tsr_fail(&self->error, TSR_ERROR_LIMIT, "there may be up to %d XML elements, nested up to %d deep",
                        MOST_ELEMENTS, TSR_MAX_NESTING);
    if (!tree->count && strcmp(name, "VTKFile") != 0)
        return tsr_fail(&self->error, TSR_ERROR_FORMAT, "the XML document is a '%.40s', not a VTKFile", name);
    size_t bytes = strlen(name) + 2;
    for (size_t i = 0; attributes[i]; i++)
        bytes += strlen(attributes[i]) + 1;
    TSR_TRY(TSR_GROW(tree->elements, tree->capacity, tree->count + 1, &self->error));
    char *strings = tsr_alloc(bytes, 1, &self->error);
    if (!strings)
        return TSR_ERROR_MEMORY;
    self->open[self->depth++] = tree->count;
    tree->elements[tree->count++] = (tsr_xml_element){.strings = strings};
    strings = stpcpy(strings, name);
    for (size_t i = 0; attributes[i]; i++)
        strings = stpcpy(strings + 1, attributes[i]);
    return TSR_OK;
}

static void XMLCALL start_element(void *context, const char *name, const char **attributes)
{
    add_element(context, name, attributes);
}

static void XMLCALL end_element(void *context, const char *name)
{
    (void)name;
    parser *self = context;
    if (self->error.status)
        return;
    const size_t index = self->open[--self->depth];
    self->tree->elements[index].descendant_count = self->tree->count - index - 1;
}

static tsr_status cut_short(parser *self)
{
    return tsr_fail(&self->error, TSR_ERROR_FORMAT, "the file is cut short: it ends before </VTKFile>");
}

/* From a '<' to its '>', which in a comment follows "--", and elsewhere stands outside quotes. */
static tsr_status take_tag(parser *self)
{
    const tsr_word start = tsr_vtk_ahead(&self->cursor);
    const bool comment = tsr_word_starts(start, "<!--");
    if (!comment && tsr_word_starts(start, "<!"))
        return tsr_fail(&self->error, TSR_ERROR_UNSUPPORTED, "a DOCTYPE, its entities and CDATA are not supported");
    self->tag_bytes = 0;
    for (char quote = 0; self->tag_bytes < LONGEST_TAG_BYTES;) {
        const tsr_word ahead = tsr_vtk_ahead(&self->cursor);
        if (!ahead.length)
            return cut_short(self);
        TSR_TRY(TSR_GROW(self->tag, self->tag_capacity, self->tag_bytes + 1, &self->error));
        const char letter = self->tag[self->tag_bytes++] = *ahead.letters;
        self->cursor.offset++;
        if (letter == '>' && (comment ? memcmp(self->tag + self->tag_bytes - 3, "--", 2) == 0 : !quote))
            return TSR_OK;
        if (letter == quote)
            quote = 0;
        else if (!quote && (letter == '"' || letter == '\''))
            quote = letter;
    }
    return tsr_fail(&self->error, TSR_ERROR_LIMIT, "a tag is longer than the limit of %d bytes", LONGEST_TAG_BYTES);
}

static tsr_status parse_tag(parser *self)
{
    const uint64_t offset = self->cursor.offset;
    TSR_TRY(take_tag(self));
    if (XML_Parse(self->expat, self->tag, (int)self->tag_bytes, false) == XML_STATUS_OK || self->error.status)
        return self->error.status;
    const enum XML_Error code = XML_GetErrorCode(self->expat);
    tsr_error_set(&self->error, code == XML_ERROR_NO_MEMORY ? TSR_ERROR_MEMORY : TSR_ERROR_FORMAT,
                  "the XML is damaged: %s", XML_ErrorString(code));
    tsr_vtk_name_line(self->cursor.source, offset, &self->error);
    return self->error.status;
}

/* The data starts after an underscore. It is the last thing in a file, so every element ends with it. */
static void take_appended(parser *self, tsr_xml_element *appended)
{
    appended->text = self->cursor.offset + tsr_word_starts(tsr_vtk_ahead(&self->cursor), "_");
    appended->text_end = self->cursor.source->size;
    while (self->depth)
        end_element(self, NULL);
}

static tsr_status parse(parser *self, tsr_progress *progress)
{
    tsr_vtk_cursor *cursor = &self->cursor;
    XML_SetUserData(self->expat, self);
    XML_SetElementHandler(self->expat, start_element, end_element);
    while (self->depth || !self->tree->count) {
        TSR_TRY(tsr_progress_check(progress, &self->error));
        tsr_vtk_skip_blanks(cursor);
        tsr_xml_element *open = self->depth ? &self->tree->elements[self->open[self->depth - 1]] : NULL;
        if (open && strcmp(open->strings, "AppendedData") == 0) {
            take_appended(self, open);
            break;
        }
        const uint64_t text = cursor->offset;
        if (!tsr_vtk_find(cursor, '<'))
            return self->tree->count ? cut_short(self)
                                     : tsr_fail(&self->error, TSR_ERROR_FORMAT, "the file has no <VTKFile> element");
        if (open && open->text == open->text_end)
            open->text = text, open->text_end = cursor->offset;
        TSR_TRY(parse_tag(self));
    }
    return TSR_OK;
}

tsr_status tsr_xml_parse(const tsr_source *source, tsr_progress *progress, tsr_xml_tree *tree, tsr_error *error)
{
    *tree = (tsr_xml_tree){0};
    /* The source has turned UTF-16 into bytes, whatever the document declares. */
    parser self = {.expat = XML_ParserCreate(source->encoding == TSR_BYTES ? NULL : "UTF-8"),
                   .cursor.source = source,
                   .tree = tree};
    if (!self.expat)
        return tsr_fail(error, TSR_ERROR_MEMORY, "out of memory for an XML parser");
    const tsr_status status = parse(&self, progress);
    XML_ParserFree(self.expat);
    tsr_free(self.tag);
    if (!status)
        return TSR_OK;
    const tsr_error *cause = self.cursor.failure.status ? &self.cursor.failure : &self.error;
    return tsr_fail(error, cause->status, "%s", cause->message);
}

void tsr_xml_free(tsr_xml_tree *tree)
{
    for (size_t i = 0; i < tree->count; i++)
        tsr_free(tree->elements[i].strings);
    tsr_free(tree->elements);
    *tree = (tsr_xml_tree){0};
}

const tsr_xml_element *tsr_xml_child(const tsr_xml_element *parent, const char *name, const tsr_xml_element *after)
{
    if (!parent)
        return NULL;
    const tsr_xml_element *child = after ? after + 1 + after->descendant_count : parent + 1;
    for (; child <= parent + parent->descendant_count; child += 1 + child->descendant_count)
        if (!name || strcmp(child->strings, name) == 0)
            return child;
    return NULL;
}

static const char *string_after(const char *string)
{
    return string + strlen(string) + 1;
}

const char *tsr_xml_attribute(const tsr_xml_element *element, const char *name, const char *otherwise)
{
    for (const char *key = string_after(element->strings); *key; key = string_after(string_after(key)))
        if (strcmp(key, name) == 0)
            return string_after(key);
    return otherwise;
}

bool tsr_xml_has(const tsr_xml_element *element, const char *name, const char *value)
{
    const char *found = tsr_xml_attribute(element, name, NULL);
    return found && strcmp(found, value) == 0;
}

static tsr_status refuse_attribute(const tsr_xml_element *element, const char *name, const char *what, tsr_error *error)
{
    return tsr_fail(error, TSR_ERROR_FORMAT, "%s=\"%.40s\" of a <%.40s> is not %s", name,
                    tsr_xml_attribute(element, name, ""), element->strings, what);
}

tsr_status tsr_xml_integers(const tsr_xml_element *element, const char *name, size_t count, int64_t *values,
                            tsr_error *error)
{
    const char *text = tsr_xml_attribute(element, name, NULL);
    if (!text)
        return TSR_OK;
    tsr_word rest = {text, strlen(text)};
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        const tsr_word word = tsr_word_take(&rest);
        good = tsr_parse_int64(word.letters, rest.letters, &values[i]) == rest.letters;
    }
    if (good && !tsr_word_take(&rest).length)
        return TSR_OK;
    return refuse_attribute(element, name, count == 1 ? "a whole number" : "the right count of whole numbers", error);
}

tsr_status tsr_xml_count(const tsr_xml_element *element, const char *name, uint64_t *count, tsr_error *error)
{
    int64_t value = (int64_t)*count;
    TSR_TRY(tsr_xml_integers(element, name, 1, &value, error));
    *count = (uint64_t)value;
    return value < 0 ? refuse_attribute(element, name, "a count", error) : TSR_OK;
}

tsr_status tsr_xml_time(const tsr_xml_element *dataset, double *time, tsr_error *error)
{
    const char *text = tsr_xml_attribute(dataset, "timestep", "");
    tsr_word rest = {text, strlen(text)};
    const tsr_word word = tsr_word_take(&rest);
    *time = 0;
    if (word.length && (tsr_parse_double(word.letters, rest.letters, time) != rest.letters || !isfinite(*time)))
        return refuse_attribute(dataset, "timestep", "a number", error);
    return TSR_OK;
}
