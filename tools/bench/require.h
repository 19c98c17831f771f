/* How the benchmark's programs fail: each does one job, so a failure ends the process. */
#ifndef TSR_TOOLS_BENCH_REQUIRE_H
#define TSR_TOOLS_BENCH_REQUIRE_H

#include <stdint.h>
#include <stdio.h>

#define REQUIRE(condition, ...) ((condition) ? (void)0 : give_up(__VA_ARGS__))

/* `call` passes &error, which the caller declares. */
#define REQUIRE_OK(call) REQUIRE((call) == TSR_OK, "%s", error.message)

_Noreturn void give_up(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed, and freed by tsr_free. */
void *require_memory(size_t count, size_t element_bytes);

FILE *require_open(const char *path, const char *mode);
void require_read(void *to, size_t bytes, FILE *file, const char *path);
void require_close(FILE *file, const char *path);

/* A whole number from 1 to `most`. */
uint32_t require_count(const char *text, uint32_t most);

#endif
