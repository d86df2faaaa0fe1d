/* Decompresses a whole page in one call. Snappy and LZ4_RAW pages are bare blocks, without the
 * framing of their command-line tools; gzip and zstd pages may have several members. */
#include "input/formats/parquet/pages/codecs.h"

#include <inttypes.h>
#include <lz4.h>
#include <snappy-c.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "input/stream/decompressors.h"
#include "input/stream/library.h"

static const struct {
    const char *name;
    bool readable;
    const char *library, *function; /* to be loaded, or NULL */
} codecs[] = {
    {"nothing", true, NULL, NULL}, {"Snappy", true, "libsnappy.so.1", "snappy_uncompress"},
    {"gzip", true, NULL, NULL},    {"LZO", false, NULL, NULL},
    {"Brotli", false, NULL, NULL}, {"Hadoop's framed LZ4", false, NULL, NULL},
    {"zstd", true, NULL, NULL},    {"LZ4_RAW", true, "liblz4.so.1", "LZ4_decompress_safe"},
};

bool pdx_parquet_codec_choose(pdx_parquet_codec *codec, int64_t number,
                              const pdx_parquet_file *file, pdx_error *err)
{
    if (number == codec->compression)
        return true;
    bool known = (uint64_t)number < PDX_COUNT_OF(codecs);
    if (!known || !codecs[number].readable)
        return pdx_parquet_fail(file, err, PDX_ERR_INPUT,
                                "it is compressed with %s (codec %" PRId64 "), which cannot be "
                                "read: write the file with Snappy, zstd, gzip or LZ4_RAW",
                                known ? codecs[number].name : "an unknown method", number);
    pdx_symbol symbol = {codecs[number].function, offsetof(pdx_parquet_codec, function)};
    const char *problem =
        symbol.name != NULL ? pdx_library_load(codecs[number].library, &symbol, 1, codec) : NULL;
    if (problem != NULL)
        return pdx_parquet_fail(file, err, PDX_ERR_IO,
                                "it is compressed with %s, which needs %s: %s", codecs[number].name,
                                codecs[number].library, problem);
    codec->compression = (pdx_parquet_compression)number;
    return true;
}

static bool decompress_snappy(const pdx_parquet_codec *codec, pdx_bytes stored, uint8_t *out,
                              size_t size_bytes)
{
    __typeof__(snappy_uncompress) *call = (__typeof__(snappy_uncompress) *)codec->function;
    size_t got = size_bytes;
    return call((const char *)stored.data, stored.size, (char *)out, &got) == SNAPPY_OK &&
           got == size_bytes;
}

static bool decompress_lz4(const pdx_parquet_codec *codec, pdx_bytes stored, uint8_t *out,
                           size_t size_bytes)
{
    __typeof__(LZ4_decompress_safe) *call = (__typeof__(LZ4_decompress_safe) *)codec->function;
    return call((const char *)stored.data, (char *)out, (int)stored.size, (int)size_bytes) ==
           (int)size_bytes;
}

static bool decompress_zstd(pdx_bytes stored, uint8_t *out, size_t size_bytes, pdx_error *err)
{
    size_t got = ZSTD_decompress(out, size_bytes, stored.data, stored.size);
    if (ZSTD_getErrorCode(got) == ZSTD_error_memory_allocation)
        return pdx_fail(err, PDX_ERR_MEMORY, "out of memory in the zstd decompressor");
    return got == size_bytes;
}

static bool decompress_gzip(pdx_unpacking work, pdx_error *err)
{
    work.state = pdx_alloc(pdx_gzip.state_bytes, err);
    bool ok = work.state != NULL;
    while (ok && work.in.size > 0)
        ok = pdx_gzip.begin(&work) == PDX_UNPACK_MORE && pdx_gzip.step(&work) == PDX_UNPACK_END;
    pdx_free(work.state);
    return ok && work.room == 0;
}

bool pdx_parquet_decompress(const pdx_parquet_codec *codec, pdx_bytes stored, uint8_t *out,
                            size_t size_bytes, pdx_error *err)
{
    PDX_ASSERT(stored.size <= INT32_MAX && size_bytes <= INT32_MAX);
    if (codec->compression == PDX_PARQUET_SNAPPY)
        return decompress_snappy(codec, stored, out, size_bytes);
    if (codec->compression == PDX_PARQUET_LZ4_RAW)
        return decompress_lz4(codec, stored, out, size_bytes);
    if (codec->compression == PDX_PARQUET_ZSTD)
        return decompress_zstd(stored, out, size_bytes, err);
    PDX_ASSERT(codec->compression == PDX_PARQUET_GZIP);
    return decompress_gzip(
        (pdx_unpacking){.in = stored, .last = true, .out = out, .room = size_bytes}, err);
}
