/* The dictionary is evenly spaced pieces of the text, as in Hoobin, Puglisi and Zobel, "Relative
 * Lempel-Ziv factorization for efficient storage and retrieval of web collections". On prose and
 * code that is within 2% of zstd's trainer, which takes ten times as long. zstd adds entropy
 * tables.
 *
 * A dictionary slows both directions by a third or more, since it does not fit the processor's
 * nearest caches. So it is tried on other samples of the text, and kept only if it earns that.
 * Prose gains much from one. Source code, which mostly repeats what is near, does not. */
#include "index/store/dictionary.h"

#include <zdict.h>

#include "base/compiler.h"
#include "index/store/frame_packer.h"

enum {
    MOST_BYTES = 384 << 10,
    LEAST_BYTES = 8 << 10,
    TEXT_PER_BYTE = 64, /* the text is at least so many times as large */
    PIECE_BYTES = 2 << 10,
    SAMPLES = 24,
    SAMPLE_BYTES = 16 << 10,
    LEAST_SAVED_PERCENT = 8,
};

_Static_assert((size_t)MOST_BYTES <= PDX_MOST_DICTIONARY_BYTES, "readers must accept it");

typedef struct workspace {
    uint8_t content[MOST_BYTES], dictionary[MOST_BYTES];
    uint8_t samples[SAMPLES * SAMPLE_BYTES];
    uint8_t packed[ZSTD_COMPRESSBOUND(MOST_BYTES)];
} workspace;

/* Cuts the text into `count` stretches, and reads `each_bytes` from the middle of each. */
static bool read_evenly(pdx_temp *plain, size_t count, size_t each_bytes, uint8_t *to,
                        pdx_error *err)
{
    uint64_t step = pdx_temp_size(plain) / count;
    PDX_ASSERT(step >= each_bytes);
    for (size_t i = 0; i < count; i++)
        if (!pdx_temp_read(plain, i * step + (step - each_bytes) / 2, to + i * each_bytes,
                           each_bytes, err))
            return false;
    return true;
}

/* The size of the samples when each is a frame. */
static size_t packed_samples(workspace *work, const ZSTD_CDict *dictionary, pdx_error *err)
{
    ZSTD_CCtx *zstd = pdx_frame_compressor(dictionary, err);
    size_t total = 0;
    for (size_t i = 0; i < SAMPLES && !pdx_failed(err); i++)
        total += pdx_zstd_size(ZSTD_compress2(zstd, work->packed, sizeof work->packed,
                                              work->samples + i * SAMPLE_BYTES, SAMPLE_BYTES),
                               err);
    ZSTD_freeCCtx(zstd);
    return total;
}

/* Returns the size of a dictionary that earns its place, or 0. */
static size_t make(workspace *work, size_t size_bytes, ZSTD_CDict **dictionary, pdx_error *err)
{
    size_t sizes[SAMPLES];
    for (size_t i = 0; i < SAMPLES; i++)
        sizes[i] = SAMPLE_BYTES;
    size_bytes = ZDICT_finalizeDictionary(work->dictionary, size_bytes, work->content, size_bytes,
                                          work->samples, sizes, SAMPLES,
                                          (ZDICT_params_t){.compressionLevel = PDX_ZSTD_LEVEL});
    /* It refuses samples that it can learn no tables from. */
    if (ZDICT_isError(size_bytes))
        return 0;
    *dictionary = ZSTD_createCDict(work->dictionary, size_bytes, PDX_ZSTD_LEVEL);
    if (*dictionary == NULL)
        return pdx_fail(err, PDX_ERR_MEMORY, "out of memory for compressing text");
    size_t with = packed_samples(work, *dictionary, err), without = packed_samples(work, NULL, err);
    if (100 * with <= (100 - LEAST_SAVED_PERCENT) * without)
        return size_bytes;
    ZSTD_freeCDict(*dictionary);
    *dictionary = NULL;
    return 0;
}

bool pdx_dictionary_write(pdx_temp *plain, pdx_block_writer *out, pdx_text_summary *summary,
                          ZSTD_CDict **dictionary, pdx_error *err)
{
    size_t pieces = PDX_MIN(pdx_temp_size(plain) / TEXT_PER_BYTE, (size_t)MOST_BYTES) / PIECE_BYTES;
    if (pieces * PIECE_BYTES < LEAST_BYTES)
        return true;
    workspace *work = pdx_alloc(sizeof *work, err);
    if (work != NULL && read_evenly(plain, pieces, PIECE_BYTES, work->content, err) &&
        read_evenly(plain, SAMPLES, SAMPLE_BYTES, work->samples, err))
        summary->dictionary_bytes = make(work, pieces * PIECE_BYTES, dictionary, err);
    if (!pdx_failed(err) && summary->dictionary_bytes > 0) {
        size_t size_bytes =
            pdx_zstd_size(ZSTD_compress(work->packed, sizeof work->packed, work->dictionary,
                                        summary->dictionary_bytes, PDX_ZSTD_LEVEL),
                          err);
        (void)pdx_block_writer_extent(out, work->packed, size_bytes, &summary->dictionary, err);
    }
    pdx_free(work);
    return !pdx_failed(err);
}
