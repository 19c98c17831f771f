/* Text, through stb_truetype. It only ever reads the font that the build put here, and nothing of a user's. */
#include "io/writers/lettering.h"

#include "base/alloc.h"
#include "base/maths.h"

#include <string.h>

/* stb_truetype does not survive a failed allocation, so it takes from an arena, which is emptied for each glyph. The
 * font's most intricate glyph needs less than half of this, at a poster's size. */
enum { ARENA_BYTES = 256 << 10, REPLACEMENT = 0xFFFD, ELLIPSIS = 0x2026 };

typedef struct arena {
    _Alignas(16) char bytes[ARENA_BYTES];
    size_t used;
} arena;

static inline void *take(arena *self, size_t bytes)
{
    const size_t start = self->used;
    self->used += tsr_round_up(bytes, 16);
    return self->used <= ARENA_BYTES ? self->bytes + start : NULL;
}

#define STBTT_malloc(bytes, context) take(context, bytes)
#define STBTT_free(memory, context) ((void)(memory), (void)(context))
#define STBTT_assert(condition) ((void)0)
#ifndef __clang_analyzer__ /* which would judge stb's code too */
#define STBTT_STATIC
#define STB_TRUETYPE_IMPLEMENTATION
#endif
#include <stb_truetype.h>

__asm__(".pushsection .rodata\n"
        ".balign 4\n"
        ".globl tsr_font_file\n"
        ".hidden tsr_font_file\n"
        "tsr_font_file: .incbin \"" TSR_FONT_PATH "\"\n"
        ".popsection");
extern __attribute__((visibility("hidden"))) const unsigned char tsr_font_file[];

struct tsr_font {
    stbtt_fontinfo info;
    double ems_per_unit;
    arena scratch;
};

tsr_status tsr_font_create(tsr_font **font, tsr_error *error)
{
    tsr_font *self = *font = tsr_alloc(1, sizeof *self, error);
    if (!self)
        return TSR_ERROR_MEMORY;
    self->info.userdata = &self->scratch;
    if (!stbtt_InitFont(&self->info, tsr_font_file, 0))
        return tsr_fail(error, TSR_ERROR_UNSUPPORTED, "this build's font is no TrueType file");
    self->ems_per_unit = stbtt_ScaleForMappingEmToPixels(&self->info, 1);
    return TSR_OK;
}

/* RFC 3629. Control characters become spaces. */
static int next_character(const unsigned char **at)
{
    static const int least[] = {0, 0x80, 0x800, 0x10000};
    const int lead = *(*at)++, more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
    if (lead < 0x80)
        return lead < ' ' || lead == 0x7F ? ' ' : lead;
    if (lead < 0xC0 || lead > 0xF4)
        return REPLACEMENT;
    int character = lead & 0x3F >> more;
    for (int i = 0; i < more; i++) {
        if ((**at & 0xC0) != 0x80)
            return REPLACEMENT;
        character = character << 6 | (*(*at)++ & 0x3F);
    }
    return character < least[more] ? REPLACEMENT : character;
}

static void add_letter(const tsr_font *self, int character, tsr_lettering *line)
{
    int glyph = stbtt_FindGlyphIndex(&self->info, character), advance;
    glyph = glyph ? glyph : stbtt_FindGlyphIndex(&self->info, REPLACEMENT);
    if (line->count)
        line->length +=
            self->ems_per_unit * stbtt_GetGlyphKernAdvance(&self->info, line->glyphs[line->count - 1], glyph);
    line->glyphs[line->count] = glyph, line->starts[line->count++] = line->length;
    stbtt_GetGlyphHMetrics(&self->info, glyph, &advance, NULL);
    line->length += self->ems_per_unit * advance;
}

void tsr_font_set(const tsr_font *font, const char *utf8, double most_ems, tsr_lettering *line)
{
    const unsigned char *at = (const unsigned char *)utf8;
    line->count = 0, line->length = 0;
    while (*at && line->count < TSR_MOST_LETTERS)
        add_letter(font, next_character(&at), line);
    if (!*at && line->length <= most_ems)
        return;
    do /* an ellipsis is one em long */
        line->length = line->starts[--line->count];
    while (line->count && line->length + 1 > most_ems);
    add_letter(font, ELLIPSIS, line);
}

/* A glyph is rasterized whole and on its own, so that the band leaves no trace in it. */
static tsr_status draw_glyph(tsr_font *self, int glyph, double start, const tsr_pen *pen, const tsr_band *band,
                             tsr_error *error)
{
    const float scale = (float)(pen->em_pixels * self->ems_per_unit), shift = (float)(start - floor(start));
    int left, top, right, bottom;
    stbtt_GetGlyphBitmapBoxSubpixel(&self->info, glyph, scale, scale, shift, 0, &left, &top, &right, &bottom);
    const int width = right - left, height = bottom - top, along = (int)floor(start) + left;
    const int first_row = pen->upward ? pen->y - along - width : pen->y + top;
    if (!width || !height || first_row >= band->rect.bottom ||
        first_row + (pen->upward ? width : height) <= band->rect.top)
        return TSR_OK;
    unsigned char *coverage = tsr_alloc((size_t)width, (size_t)height, error);
    if (!coverage)
        return TSR_ERROR_MEMORY;
    self->scratch.used = 0;
    stbtt_MakeGlyphBitmapSubpixel(&self->info, coverage, width, height, width, scale, scale, shift, 0, glyph);
    tsr_color ink = pen->ink;
    for (int v = 0; v < height; v++)
        for (int u = 0; u < width; u++) {
            ink.alpha = coverage[v * width + u];
            if (pen->upward)
                tsr_band_blend(band, pen->x + top + v, pen->y - along - u - 1, ink);
            else
                tsr_band_blend(band, pen->x + along + u, pen->y + top + v, ink);
        }
    tsr_free(coverage);
    return TSR_OK;
}

tsr_status tsr_font_draw(tsr_font *font, const tsr_lettering *line, const tsr_pen *pen, const tsr_band *band,
                         tsr_error *error)
{
    for (uint32_t i = 0; i < line->count; i++)
        TSR_TRY(draw_glyph(font, line->glyphs[i], line->starts[i] * pen->em_pixels, pen, band, error));
    return TSR_OK;
}
