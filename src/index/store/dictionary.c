#include "index/store/dictionary.h"

#include <stdio.h>
#include <stdlib.h>
#define ZDICT_STATIC_LINKING_ONLY
#include <zdict.h>

#include "base/compiler.h"
#include "base/observer.h"
#include "index/store/text_format.h"

#define KNOB(name, value) ((size_t)(getenv(name) ? atoi(getenv(name)) : (value)))

static bool sample(pdx_temp *plain, uint8_t *to, size_t count, size_t each, uint64_t shift,
                   pdx_error *err)
{
    uint64_t step = (pdx_temp_size(plain) - each) / count;
    for (size_t i = 0; i < count; i++)
        if (!pdx_temp_read(plain, i * step + step * shift / 4, to + i * each, each, err))
            return false;
    return true;
}

bool pdx_dictionary_write(pdx_temp *plain, int level, size_t memory_bytes, pdx_block_writer *out,
                          pdx_text_summary *summary, ZSTD_CDict **dictionary, pdx_error *err)
{
    (void)memory_bytes;
    uint64_t t0 = pdx_now_nanos();
    size_t size = PDX_MIN(pdx_temp_size(plain) / 32, KNOB("T_DICT", 256) << 10);
    if (size < 8192)
        return true;
    size_t each = KNOB("T_EACH", 4096), count = size * KNOB("T_TIMES", 8) / each;
    uint8_t *samples = pdx_alloc(count * each, err), *dict = pdx_alloc(size, err);
    size_t *sizes = pdx_alloc_array(count, sizeof *sizes, err);
    bool ok = !pdx_failed(err) && sample(plain, samples, count, each, 1, err);
    for (size_t i = 0; ok && i < count; i++)
        sizes[i] = each;
    size_t k = KNOB("T_K", 1024);
    if (ok && KNOB("T_COVER", 0)) {
        ZDICT_fastCover_params_t p = {.k = (unsigned)k,
                                      .d = (unsigned)KNOB("T_D", 8),
                                      .f = (unsigned)KNOB("T_F", 20),
                                      .accel = (unsigned)KNOB("T_COVER", 0),
                                      .zParams = {.compressionLevel = level}};
        size = ZDICT_trainFromBuffer_fastCover(dict, size, samples, sizes, (unsigned)count, p);
    } else if (ok) {
        ok = sample(plain, dict, size / k, k, 2, err);
        size = ZDICT_finalizeDictionary(dict, size, dict, size / k * k, samples, sizes,
                                        (unsigned)PDX_MIN(count, 64U),
                                        (ZDICT_params_t){.compressionLevel = level});
    }
    if (ok && !ZDICT_isError(size)) {
        size_t packed = ZSTD_compress(samples, count * each, dict, size, 3);
        ok = pdx_block_writer_extent(out, samples, packed, &summary->dictionary, err);
        summary->dictionary_bytes = size;
        *dictionary = ZSTD_createCDict(dict, size, level);
    }
    if (getenv("T_V"))
        (void)fprintf(stderr, "dict %.3fs cdict %zu ", (double)(pdx_now_nanos() - t0) / 1e9,
                      ZSTD_sizeof_CDict(*dictionary));
    pdx_free(samples);
    pdx_free(dict);
    pdx_free(sizes);
    return ok;
}
