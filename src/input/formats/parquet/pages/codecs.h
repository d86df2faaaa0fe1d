/* The compressors of Parquet pages, each behind Debian's library for it. Those for Snappy and LZ4
 * are loaded when a file needs them, since libsnappy brings the C++ runtime along. */
#ifndef PDX_INPUT_FORMATS_PARQUET_PAGES_CODECS_H
#define PDX_INPUT_FORMATS_PARQUET_PAGES_CODECS_H

#include "input/formats/parquet/file.h"

/* The numbers are the format's. */
typedef enum pdx_parquet_compression {
    PDX_PARQUET_UNCOMPRESSED = 0,
    PDX_PARQUET_SNAPPY = 1,
    PDX_PARQUET_GZIP = 2,
    PDX_PARQUET_ZSTD = 6,
    PDX_PARQUET_LZ4_RAW = 7,
} pdx_parquet_compression;

/* Starts zeroed. */
typedef struct pdx_parquet_codec {
    pdx_parquet_compression compression;
    void (*function)(void); /* the loaded library's decompressor, to be cast to its true type */
} pdx_parquet_codec;

/* Makes `codec` the one of this number, or fails with its name if it cannot be read. */
bool pdx_parquet_codec_choose(pdx_parquet_codec *codec, int64_t number,
                              const pdx_parquet_file *file, pdx_error *err);
/* Decompresses `stored`, which must give exactly `size_bytes`. Both sizes are below 2 GiB. It fails
 * without an error if the bytes are damaged. */
bool pdx_parquet_decompress(const pdx_parquet_codec *codec, pdx_bytes stored, uint8_t *out,
                            size_t size_bytes, pdx_error *err);

#endif
