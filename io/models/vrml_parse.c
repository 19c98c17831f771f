/* VRML97: the grammar of annex A. A field's type shows in its value, so the parser needs no table of nodes. A name is
 * defined once its node has ended, so the graph has no cycles. */
#include "io/models/vrml.h"

#include "io/linked_file.h"
#include "io/text.h"

enum { SOLID_WEIGHT = 2048, TOKENS_PER_CHECK = 1 << 16 };

typedef struct parser {
    tsr_vrml *vrml;
    tsr_reader *file;
    const char *start, *end;
    tsr_word token; /* empty at the end */
    tsr_names defined;
    size_t tokens;
} parser;

static bool is_among(char letter, const char *letters)
{
    return letter && strchr(letters, letter);
}

static bool ends_token(char letter)
{
    return tsr_is_space(letter) || letter == ',' || letter == '#' || letter == '"' || (letter | 0x20) == '{' ||
           (letter | 0x20) == '}';
}

static tsr_word advance(parser *self)
{
    const tsr_word taken = self->token;
    const char *at = taken.letters + taken.length, *end = self->end;
    for (bool comment = false; at < end && (comment || tsr_is_space(*at) || *at == ',' || *at == '#'); at++)
        comment = (comment || *at == '#') && *at != '\n' && *at != '\r';
    const char *start = at;
    if (at < end && *at++ == '"') {
        while (at < end && *at != '"')
            at += *at == '\\' && at + 1 < end ? 2 : 1;
        at += at < end;
    } else if (!ends_token(*start)) {
        while (!ends_token(*at))
            at++;
    }
    self->token = (tsr_word){start, (size_t)(at - start)};
    return taken;
}

static bool take(parser *self, const char *keyword)
{
    return tsr_word_is(self->token, keyword) && advance(self).length;
}

static tsr_status expected(const parser *self, const char *what)
{
    size_t line = 1;
    for (const char *at = self->start; at < self->token.letters; at++)
        line += *at == '\n' || (*at == '\r' && at[1] != '\n');
    if (!self->token.length)
        return tsr_fail(&self->file->error, TSR_ERROR_FORMAT,
                        "line %zu: expected %s, but the file ends; it is truncated", line, what);
    return tsr_fail(&self->file->error, TSR_ERROR_FORMAT, "line %zu: expected %s, but found '%.*s'", line, what,
                    TSR_QUOTE(self->token));
}

static bool at_name(const parser *self)
{
    return self->token.length && !is_among(*self->token.letters, "0123456789+-.\"[]{}");
}

/* One token, or all from a bracket or a brace to its partner. */
static tsr_status skip_group(parser *self)
{
    size_t open = 0;
    do {
        if (!self->token.length)
            return expected(self, "a closing brace or bracket");
        const char first = *advance(self).letters;
        open += is_among(first, "[{");
        open -= open && is_among(first, "]}");
    } while (open);
    return TSR_OK;
}

/* Skips a ROUTE, a PROTO or an EXTERNPROTO. An instance of a prototype is named when it is left out. */
static tsr_status skip_statements(parser *self)
{
    while (take(self, "route") || take(self, "proto") || take(self, "externproto"))
        for (int part = 0; part < 3; part++)
            TSR_TRY(skip_group(self));
    return TSR_OK;
}

static tsr_status link_node(parser *self, tsr_vrml_node *parent, tsr_vrml_field *field, uint32_t node)
{
    tsr_vrml *vrml = self->vrml;
    const uint32_t number = (uint32_t)TSR_LENGTH(vrml->links, tsr_vrml_link);
    const tsr_vrml_link link = {.node = node};
    TSR_TRY(TSR_APPEND(vrml->links, link, &self->file->error));
    *(field->last_link ? &TSR_ITEMS(vrml->links, tsr_vrml_link)[field->last_link].next : &field->first_link) = number;
    field->last_link = number;
    parent->weight += 1 + tsr_vrml_node_at(vrml, node)->weight;
    parent->depth = TSR_MAX(parent->depth, tsr_vrml_node_at(vrml, node)->depth + 1);
    return TSR_OK;
}

static tsr_status add_field(parser *self, tsr_vrml_node *node, tsr_vrml_field field)
{
    field.previous = node->last_field;
    node->last_field = (uint32_t)TSR_LENGTH(self->vrml->fields, tsr_vrml_field);
    node->weight += 1 + (tsr_word_is(field.name, "coordindex") ? 1.0
                         : tsr_word_is(field.name, "height")   ? 5.0
                                                               : 0.0) *
                            (double)field.number_count;
    return TSR_APPEND(self->vrml->fields, field, &self->file->error);
}

static tsr_status check_depth(const parser *self, uint32_t depth)
{
    if (depth <= TSR_MOST_SCENE_DEPTH)
        return TSR_OK;
    return tsr_fail(&self->file->error, TSR_ERROR_LIMIT, "nodes are nested more than %d deep", TSR_MOST_SCENE_DEPTH);
}

static tsr_status add_node(parser *self, tsr_vrml_node node, uint32_t *number)
{
    TSR_TRY(check_depth(self, node.depth));
    *number = (uint32_t)TSR_LENGTH(self->vrml->nodes, tsr_vrml_node);
    return TSR_APPEND(self->vrml->nodes, node, &self->file->error);
}

static bool number_at(const parser *self, double *value)
{
    const tsr_word token = self->token;
    *value = tsr_word_is(token, "true");
    if (*value != 0 || tsr_word_is(token, "false") || tsr_word_number(token, value))
        return true;
    for (size_t at = 2; at < token.length; at++)
        *value = 16 * *value + tsr_hex_value(token.letters[at]);
    return tsr_word_starts(token, "0x");
}

static tsr_status parse_node(parser *self, uint32_t depth, uint32_t *number);

/* A run of numbers, a string or a node. */
static tsr_status parse_value(parser *self, uint32_t depth, tsr_vrml_node *node, tsr_vrml_field *field)
{
    double value;
    if (!field->first_link && number_at(self, &value)) {
        do {
            if (self->tokens++ % TOKENS_PER_CHECK == 0)
                TSR_TRY(tsr_progress_check(self->file->progress, &self->file->error));
            TSR_TRY(TSR_APPEND(self->vrml->numbers, value, &self->file->error));
            field->number_count++;
            advance(self);
        } while (number_at(self, &value));
        return TSR_OK;
    }
    if (*self->token.letters == '"') {
        const tsr_word text = tsr_word_unquoted(advance(self));
        field->text = field->text.length ? field->text : text;
        return TSR_OK;
    }
    if (field->number_count)
        return expected(self, "a number");
    uint32_t child = 0;
    TSR_TRY(parse_node(self, depth + 1, &child));
    TSR_TRY(link_node(self, node, field, child));
    return skip_statements(self);
}

static tsr_status parse_field(parser *self, uint32_t depth, tsr_vrml_node *node)
{
    if (!at_name(self))
        return expected(self, "the name of a field, or '}'");
    tsr_vrml_field field = {.name = advance(self), .first_number = TSR_LENGTH(self->vrml->numbers, double)};
    if (!take(self, "["))
        TSR_TRY(parse_value(self, depth, node, &field));
    else
        while (!take(self, "]"))
            TSR_TRY(parse_value(self, depth, node, &field));
    TSR_TRY(add_field(self, node, field));
    return skip_statements(self);
}

/* A file that is inlined twice is parsed once. A missing one is a warning. */
static tsr_status parse_inline(parser *self, uint32_t depth, tsr_word url, tsr_vrml_node *node)
{
    tsr_vrml *vrml = self->vrml;
    char path[PATH_MAX];
    tsr_error missing;
    if (tsr_linked_path(self->file->path, url, path, &missing)) {
        tsr_geometry_warn(&vrml->assembly.reader->geometry, "an Inline was left out: %s", missing.message);
        return TSR_OK;
    }
    if (!(node->inlined = tsr_names_find(&vrml->inlined, tsr_word_of(path)))) {
        tsr_reader file;
        const tsr_status status = tsr_linked_open(&file, self->file, url);
        TSR_TRY(tsr_linked_close(&file, status ? status : tsr_vrml_parse(vrml, &file, depth + 1, &node->inlined)));
        TSR_TRY(tsr_names_set(&vrml->inlined, tsr_word_of(path), node->inlined, &self->file->error));
    }
    return link_node(self, node, &(tsr_vrml_field){0}, node->inlined);
}

/* Follows the node's reference to another file, and weighs what its fields do not show. */
static tsr_status complete_node(parser *self, uint32_t depth, tsr_vrml_node *node)
{
    tsr_vrml *vrml = self->vrml;
    tsr_reader *root = vrml->assembly.reader;
    const tsr_word url = tsr_vrml_field_of(vrml, node, "url")->text;
    if (tsr_word_among(node->type, "sphere cone cylinder"))
        node->weight += SOLID_WEIGHT;
    else if (tsr_word_is(node->type, "box"))
        node->weight += 24;
    else if (tsr_word_is(node->type, "pointset"))
        node->weight += (double)tsr_vrml_numbers_of(vrml, tsr_vrml_child(vrml, node, "coord"), "point").count / 3;
    else if (url.length && tsr_word_is(node->type, "inline"))
        return parse_inline(self, depth, url, node);
    if (!url.length || !tsr_word_is(node->type, "imagetexture"))
        return TSR_OK;
    const tsr_status status = tsr_texture_load(root, &vrml->assembly.images, self->file->path, url, &node->texture);
    self->file->error = root->error;
    return status;
}

static tsr_status parse_node(parser *self, uint32_t depth, uint32_t *number)
{
    TSR_TRY(check_depth(self, depth));
    if (take(self, "null"))
        return TSR_OK;
    if (take(self, "use")) {
        if (!(*number = tsr_names_find(&self->defined, self->token)))
            return expected(self, "a name that DEF has given to an earlier node");
        advance(self);
        return TSR_OK;
    }
    const tsr_word name = take(self, "def") ? advance(self) : (tsr_word){0};
    if (!at_name(self))
        return expected(self, "a node or a value");
    tsr_vrml_node node = {.type = advance(self), .texture = TSR_NO_TEXTURE};
    if (*self->token.letters != '{')
        return expected(self, "'{'");
    if (tsr_word_is(node.type, "script")) {
        TSR_TRY(skip_group(self));
    } else {
        advance(self);
        TSR_TRY(skip_statements(self));
        while (!take(self, "}"))
            TSR_TRY(parse_field(self, depth, &node));
    }
    TSR_TRY(complete_node(self, depth, &node));
    TSR_TRY(add_node(self, node, number));
    return name.length ? tsr_names_set(&self->defined, name, *number, &self->file->error) : TSR_OK;
}

static tsr_status parse_scene(parser *self, uint32_t depth, uint32_t *root)
{
    tsr_word text = tsr_word_trimmed_left((tsr_word){self->start, (size_t)(self->end - self->start)});
    if (!tsr_word_is(tsr_word_take(&text), "#vrml"))
        return tsr_fail(&self->file->error, TSR_ERROR_FORMAT,
                        "line 1: not a VRML97 file, which starts with '#VRML V2.0'");
    if (tsr_word_starts(tsr_word_take(&text), "v1"))
        return tsr_fail(&self->file->error, TSR_ERROR_UNSUPPORTED, "VRML 1.0 is not read; convert it to VRML97");
    tsr_vrml_node group = {.type = tsr_word_of("Group")};
    tsr_vrml_field children = {.name = tsr_word_of("children")};
    advance(self);
    TSR_TRY(skip_statements(self));
    while (self->token.length) {
        uint32_t child = 0;
        TSR_TRY(parse_node(self, depth + 1, &child));
        TSR_TRY(link_node(self, &group, &children, child));
        TSR_TRY(skip_statements(self));
    }
    TSR_TRY(add_field(self, &group, children));
    return add_node(self, group, root);
}

tsr_status tsr_vrml_parse(tsr_vrml *vrml, tsr_reader *file, uint32_t depth, uint32_t *root)
{
    if (file->source.size > UINT32_MAX)
        return tsr_fail(&file->error, TSR_ERROR_LIMIT, "a VRML file may have up to 4 GiB");
    tsr_block text;
    tsr_status status = tsr_source_read_start(&file->source, file->source.size, &text, &file->error);
    if (status || (status = TSR_APPEND(vrml->texts, text, &file->error))) {
        tsr_block_free(&text);
        return status;
    }
    const char *start = text.data;
    parser self = {.vrml = vrml, .file = file, .start = start, .end = start + file->source.size, .token = {start, 0}};
    status = parse_scene(&self, depth, root);
    tsr_names_free(&self.defined);
    return status;
}
