/* Estimates from above what libarchive allocates for a zip file, before it does so. The layout of
 * the file's end is that of PKWARE's APPNOTE.TXT, "End of central directory record". */
#include "input/stream/zip_memory.h"

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/memory.h"

enum {
    END_RECORD_BYTES = 22,      /* the record at the end of the file, less its comment */
    MOST_COMMENT_BYTES = 65535, /* the longest comment that may follow that record */
    DIRECTORY_SIZE_AT = 12,     /* where that record states the size of the central directory */
    LEAST_ENTRY_BYTES = 46,     /* what a member takes in the directory, less its name */
    HELD_ENTRY_BYTES = 176,     /* what libarchive allocates for each member */
    PPMD_BYTES_PER_BYTE = 16,   /* how fast a PPMd model may grow with the data */
};

/* No preset of LZMA, xz, zstd or PPMd has a larger window or model. */
#define MOST_MEMBER_BYTES (256 * PDX_MIB)

/* The number of members is bounded by the directory's size. The count that the record states has
 * 16 bits, and some writers let it wrap. */
uint64_t pdx_zip_directory_memory(pdx_input *input, pdx_error *err)
{
    uint64_t file_bytes = pdx_input_file(input)->size_bytes;
    size_t tail_bytes = PDX_MIN(file_bytes, (uint64_t)END_RECORD_BYTES + MOST_COMMENT_BYTES);
    pdx_window *in = pdx_input_top(input);
    uint32_t directory_bytes = 0;
    pdx_input_seek(input, file_bytes - tail_bytes, UINT64_MAX, 1);
    pdx_window_need(in, tail_bytes, err);
    for (; pdx_window_size(in) >= END_RECORD_BYTES; in->at++)
        if (memcmp(in->at, "PK\5\6", 4) == 0)
            directory_bytes = pdx_load32(in->at + DIRECTORY_SIZE_AT);
    pdx_input_seek(input, 0, UINT64_MAX, 1);
    return (uint64_t)directory_bytes / LEAST_ENTRY_BYTES * HELD_ENTRY_BYTES;
}

/* libarchive does not tell the size of a member's window. But a decompressor touches no more of its
 * window than it has written, so the member's own size is a bound. */
uint64_t pdx_zip_member_memory(const char *format, uint64_t size_bytes)
{
    size_bytes = PDX_MIN(size_bytes, MOST_MEMBER_BYTES);
    if (strstr(format, "(ppmd") != NULL)
        return PDX_MIN(size_bytes * PPMD_BYTES_PER_BYTE, MOST_MEMBER_BYTES);
    bool windowed = strstr(format, "(lzma)") != NULL || strstr(format, "(xz)") != NULL ||
                    strstr(format, "(zstd)") != NULL;
    return windowed ? size_bytes : 0;
}
