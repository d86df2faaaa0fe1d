/* What the fuzzers of the input readers share. */
#ifndef PDX_TESTS_FUZZING_H
#define PDX_TESTS_FUZZING_H

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/encodings/utf8.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool condition)
{
    if (!condition)
        abort();
}

static inline void require_utf8(pdx_bytes text, size_t least_bytes, size_t most_bytes)
{
    require(text.size >= least_bytes && text.size <= most_bytes);
    require(pdx_utf8_valid_bytes(text) == text.size);
}

/* The path of a file in memory that holds the bytes, until the next call. */
static inline const char *file_of(pdx_bytes content)
{
    static char path[32];
    static int fd = -1;
    if (fd < 0)
        fd = memfd_create("input", 0);
    require(ftruncate(fd, 0) == 0 &&
            pwrite(fd, content.data, content.size, 0) == (ssize_t)content.size);
    (void)snprintf(path, sizeof path, "/dev/fd/%d", fd);
    return path;
}

#endif
