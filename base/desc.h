/* Structs that start with `struct_size` cross the API here, so that callers built against other releases work.
 *
 * `least` is the struct's size in its first release. Until a struct grows, that is its size today. */
#ifndef TSR_BASE_DESC_H
#define TSR_BASE_DESC_H

#include <tessera/common.h>

/* Copies the caller's struct into ours, with zeros for what it lacks. Fields that we do not know must be zero. */
tsr_status tsr_desc_read(void *ours, size_t size, size_t least, const void *theirs, const char *type, tsr_error *error);

/* Copies ours into the caller's, which keeps its struct_size. Fields that we do not know become zero. */
tsr_status tsr_desc_write(const void *ours, size_t size, size_t least, void *theirs, const char *type,
                          tsr_error *error);

#define TSR_DESC_READ(type, ours, theirs, error) tsr_desc_read(ours, sizeof(type), sizeof(type), theirs, #type, error)
#define TSR_DESC_WRITE(type, ours, theirs, error) tsr_desc_write(ours, sizeof(type), sizeof(type), theirs, #type, error)

#endif
