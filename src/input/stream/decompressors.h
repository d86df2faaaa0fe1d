/* Five decompressors behind one interface, for input/stream/decompress.c. */
#ifndef PDX_INPUT_STREAM_DECOMPRESSORS_H
#define PDX_INPUT_STREAM_DECOMPRESSORS_H

#include "base/span.h"

enum { PDX_UNPACK_HEADER_BYTES = 18 };

typedef enum pdx_unpack_result {
    PDX_UNPACK_MORE,
    PDX_UNPACK_END, /* of a member */
    PDX_UNPACK_DAMAGED,
    PDX_UNPACK_NO_DICTIONARY,
    PDX_UNPACK_NO_MEMORY,
    PDX_UNPACK_OVER_BUDGET,
} pdx_unpack_result;

typedef struct pdx_unpacking {
    void *state; /* zeroed at first */
    pdx_bytes in;
    bool last; /* no input follows `in` */
    uint8_t *out;
    size_t room;
    size_t budget_bytes;
    size_t needed_bytes; /* set by the decompressor, if it needs over 1 MiB */
} pdx_unpacking;

typedef struct pdx_unpacker {
    const char *name; /* also that of its program */
    size_t state_bytes;
    /* Before each member. `in` holds PDX_UNPACK_HEADER_BYTES, or all that is left. */
    pdx_unpack_result (*begin)(pdx_unpacking *work);
    /* Advances `in` and `out`. */
    pdx_unpack_result (*step)(pdx_unpacking *work);
    void (*close)(pdx_unpacking *work);
} pdx_unpacker;

extern const pdx_unpacker pdx_gzip, pdx_zstd, pdx_xz, pdx_bzip2, pdx_lzw;

#endif
