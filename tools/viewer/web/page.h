/* The files of page/, which the build embeds. */
#ifndef TSR_TOOLS_VIEWER_WEB_PAGE_H
#define TSR_TOOLS_VIEWER_WEB_PAGE_H

#include <stddef.h>

typedef struct page_file {
    const char *name, *type;
    const unsigned char *data;
    size_t bytes;
} page_file;

extern const page_file page_files[]; /* ends with one whose name is NULL */

#endif
