/* Plurals, units and line breaks. */
#include "tools/tessera/words.h"

#include "base/maths.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { LINE_COLUMNS = 100 };

phrase phrase_of(const char *format, ...)
{
    phrase made;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.text, sizeof made.text, format, arguments);
    va_end(arguments);
    return made;
}

phrase counted(uint64_t count, const char *noun)
{
    return phrase_of("%" PRIu64 " %s%s", count, noun, count == 1 ? "" : "s");
}

phrase in_bytes(double bytes)
{
    static const char *const units[] = {"B", "KiB", "MiB", "GiB", "TiB"};
    size_t unit = 0;
    for (; bytes >= 1024 && unit + 1 < TSR_COUNT(units); unit++)
        bytes /= 1024;
    return phrase_of(bytes < 100 ? "%.3g %s" : "%.0f %s", bytes, units[unit]);
}

void print_plainly(const char *text)
{
    for (; *text; text++)
        putchar(iscntrl((unsigned char)*text) ? '?' : *text);
}

void print_wrapped(const char *text)
{
    for (size_t column = 0; *text; text += strspn(text, " ")) {
        const size_t length = strcspn(text, " ");
        if (column) {
            const bool fits = column + 1 + length <= LINE_COLUMNS;
            putchar(fits ? ' ' : '\n');
            column = fits ? column + 1 : 0;
        }
        column += fwrite(text, 1, length, stdout);
        text += length;
    }
    putchar('\n');
}
