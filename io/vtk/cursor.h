/* Serial reading of what lies between a VTK file's arrays, through a window on the source. */
#ifndef TSR_IO_VTK_CURSOR_H
#define TSR_IO_VTK_CURSOR_H

#include "base/error.h"
#include "io/source.h"
#include "io/words.h"

enum { TSR_VTK_LOOKAHEAD_BYTES = 1024 };

/* A failed read looks like the file's end, and stays in `failure`. */
typedef struct tsr_vtk_cursor {
    const tsr_source *source;
    uint64_t offset; /* its owner moves it at will */
    uint64_t window_offset;
    size_t window_bytes;
    char window[16 * TSR_VTK_LOOKAHEAD_BYTES];
    tsr_error failure;
} tsr_vtk_cursor;

/* What lies ahead: TSR_VTK_LOOKAHEAD_BYTES or more, unless the file ends. Every word lasts until the next call. */
tsr_word tsr_vtk_ahead(tsr_vtk_cursor *cursor);

void tsr_vtk_skip_blanks(tsr_vtk_cursor *cursor);

/* Moves to the next such letter. False at the file's end. */
bool tsr_vtk_find(tsr_vtk_cursor *cursor, char letter);

/* The next word, on whichever line; empty at the file's end. */
tsr_word tsr_vtk_word(tsr_vtk_cursor *cursor);

/* The rest of the line, with its end. A very long one comes in parts. */
tsr_word tsr_vtk_line(tsr_vtk_cursor *cursor);

/* Puts the number of the line that holds this offset in front of the error's message. */
void tsr_vtk_name_line(const tsr_source *source, uint64_t offset, tsr_error *error);

#endif
