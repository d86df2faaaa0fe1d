/* gzip, zstd, xz, bzip2 and Unix compress, told apart by their first bytes. A stream may have many
 * members. A wrong checksum, a missing end and foreign bytes after the end fail the read. */
#ifndef PDX_INPUT_STREAM_DECOMPRESS_H
#define PDX_INPUT_STREAM_DECOMPRESS_H

#include "input/stream/input.h"

enum { PDX_MAGIC_BYTES = 10 };

/* Whether the next bytes are the magic of one of these formats. Nothing is consumed. */
bool pdx_is_compressed(pdx_window *in, pdx_error *err);
/* Likewise for a file's first PDX_MAGIC_BYTES, or all of a shorter one. *usual_bytes receives the
 * memory that its decompressor needs at most, unless the file was made with special options. */
bool pdx_compression_of(pdx_bytes head, size_t *usual_bytes);
/* Pushes a decompressor if the top layer is compressed. */
bool pdx_decompress(pdx_input *input, pdx_error *err);
/* A file's name without an ending such as ".gz". */
pdx_bytes pdx_uncompressed_name(pdx_bytes name);

#endif
