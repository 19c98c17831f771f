/* The fuzzer's way into the packets that arrive from other ranks. */
#ifndef TSR_TESTS_FUZZ_PACKETS_H
#define TSR_TESTS_FUZZ_PACKETS_H

#include <tessera/common.h>

/* False if a codec has changed what it was given. */
bool fuzz_packets(const uint8_t *bytes, size_t size);

#endif
