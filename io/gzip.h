/* Unpacks a source that is compressed with gzip (RFC 1952). */
#ifndef TSR_IO_GZIP_H
#define TSR_IO_GZIP_H

#include "io/source.h"

bool tsr_is_gzip(const tsr_source *source);

/* Fills `unpacked` with `size` bytes. The caller frees it, even if this fails. */
tsr_status tsr_gzip_unpack(const tsr_source *source, tsr_progress *progress, tsr_block *unpacked, uint64_t *size,
                           tsr_error *error);

#endif
