/* Five decompressors behind one interface, for input/stream/decompress.c. */
#ifndef PDX_INPUT_STREAM_DECOMPRESSORS_H
#define PDX_INPUT_STREAM_DECOMPRESSORS_H

#include "base/span.h"

/* The longest header that `begin` has to see, which is that of a zstd frame. */
enum { PDX_UNPACK_HEADER_BYTES = 18 };

/* All values after PDX_UNPACK_END are failures. */
typedef enum pdx_unpack_result {
    PDX_UNPACK_MORE,          /* the member goes on */
    PDX_UNPACK_END,           /* the member is complete, and its checksum is right */
    PDX_UNPACK_DAMAGED,       /* the data is invalid, or its checksum is wrong */
    PDX_UNPACK_NO_DICTIONARY, /* the data was compressed with a dictionary that is not in it */
    PDX_UNPACK_NO_MEMORY,     /* an allocation failed */
    PDX_UNPACK_OVER_BUDGET,   /* `needed_bytes` exceeds `budget_bytes` */
} pdx_unpack_result;

/* A decompression in progress. */
typedef struct pdx_unpacking {
    void *state;         /* `state_bytes` for the decompressor's own use, zeroed at first */
    pdx_bytes in;        /* the compressed bytes that are at hand and not yet used */
    bool last;           /* no input follows `in` */
    uint8_t *out;        /* where the next decompressed byte goes */
    size_t room;         /* how many bytes fit at `out` */
    size_t budget_bytes; /* the most memory that the decompressor may take */
    size_t needed_bytes; /* what it takes; one that never needs over 1 MiB leaves this 0 */
} pdx_unpacking;

/* One compressed format. */
typedef struct pdx_unpacker {
    const char *name;   /* of the format, and of the program that messages recommend for it */
    size_t state_bytes; /* the size of pdx_unpacking.state */
    size_t usual_bytes; /* the greatest `needed_bytes` of files made without special options */
    /* Prepares for a member, and consumes nothing. `in` holds at least PDX_UNPACK_HEADER_BYTES, or
     * all that is left of the stream. */
    pdx_unpack_result (*begin)(pdx_unpacking *work);
    /* Decompresses until the input, the room or the member ends. Advances `in`, `out` and `room`.
     */
    pdx_unpack_result (*step)(pdx_unpacking *work);
    /* Frees what the state points to, even if `begin` was never called. May be NULL. */
    void (*close)(pdx_unpacking *work);
} pdx_unpacker;

/* The `needed_bytes` of the zstd frame that `head` begins with, given as to `begin`. */
uint64_t pdx_zstd_memory_bytes(pdx_bytes head);

extern const pdx_unpacker pdx_gzip, pdx_zstd, pdx_xz, pdx_bzip2, pdx_lzw;

#endif
