/* Allocation, files and arguments that succeed or end the process. */
#include "tools/bench/require.h"

#include "base/alloc.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

void give_up(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    vfprintf(stderr, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
    exit(1);
}

void *require_memory(size_t count, size_t element_bytes)
{
    tsr_error error;
    void *memory = tsr_alloc(count, element_bytes, &error);
    REQUIRE(memory, "%s", error.message);
    return memory;
}

FILE *require_open(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    REQUIRE(file, "%s: %s", path, strerror(errno));
    return file;
}

void require_read(void *to, size_t bytes, FILE *file, const char *path)
{
    REQUIRE(fread(to, 1, bytes, file) == bytes, "%s: the file is too short", path);
}

void require_close(FILE *file, const char *path)
{
    REQUIRE(!ferror(file) && fclose(file) == 0, "%s: %s", path, strerror(errno));
}

uint32_t require_count(const char *text, uint32_t most)
{
    char *end;
    const unsigned long count = strtoul(text, &end, 10);
    REQUIRE(!*end && count >= 1 && count <= most, "'%s' is not a number from 1 to %u", text, most);
    return (uint32_t)count;
}
