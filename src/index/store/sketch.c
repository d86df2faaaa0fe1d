/* Both rest on the Gear hash of the last 32 bytes (Xia and others, "FastCDC"), which rolls by one
 * shift and one addition.
 *
 * A unit is cut where that hash is least among the places that it may end at. An edit elsewhere
 * seldom changes which place that is, so the versions of a long document are cut alike.
 *
 * A sketch is a min-hash by one permutation (Li, Owen and Zhang, "One permutation hashing"): the
 * hashes fall into bins, and each bin keeps its least. Only hashes below a bound are tried, which
 * is set so that a few reach each bin. */
#include "index/store/sketch.h"

#include <xxhash.h>

#include "base/compiler.h"

enum {
    WINDOW_BYTES = 32,
    LEAST_CUT_BYTES = PDX_FRAME_BYTES / 4,
    TRIED_HASHES = 3 * PDX_SKETCH_FEATURES,
};

void pdx_gear_init(pdx_gear *gear)
{
    for (uint64_t byte = 0; byte < PDX_COUNT_OF(gear->of_byte); byte++)
        gear->of_byte[byte] = XXH3_64bits(&byte, sizeof byte);
}

static inline uint64_t roll(const pdx_gear *gear, uint64_t hash, uint8_t byte)
{
    return (hash << 64 / WINDOW_BYTES) + gear->of_byte[byte];
}

/* A rolling hash is small if it is tried, and its low bits come from few bytes. */
static uint64_t spread(uint64_t hash)
{
    hash *= 0x9E3779B97F4A7C15U;
    return (hash ^ hash >> 32) * 0xC2B2AE3D27D4EB4FU;
}

void pdx_sketch_of(const pdx_gear *gear, pdx_bytes text, pdx_sketch *sketch)
{
    uint64_t least[PDX_SKETCH_FEATURES], hash = 0;
    uint64_t bound = UINT64_MAX / PDX_MAX(text.size, 4U * TRIED_HASHES) * TRIED_HASHES;
    memset(least, 0xFF, sizeof least);
#pragma GCC unroll 8
    for (size_t i = 0; i < text.size; i++) {
        hash = roll(gear, hash, text.data[i]);
        if (PDX_UNLIKELY(hash < bound)) {
            uint64_t *bin = &least[spread(hash) / (UINT64_MAX / PDX_SKETCH_FEATURES + 1)];
            *bin = PDX_MIN(*bin, hash);
        }
    }
    for (size_t i = 0; i < PDX_SKETCH_FEATURES; i++)
        sketch->features[i] = least[i] == UINT64_MAX ? 0 : spread(spread(least[i]));
}

size_t pdx_unit_cut(const pdx_gear *gear, const uint8_t *text)
{
    uint64_t hash = 0, least = UINT64_MAX;
    size_t cut = PDX_UNIT_BYTES;
    for (size_t i = LEAST_CUT_BYTES - WINDOW_BYTES; i < LEAST_CUT_BYTES; i++)
        hash = roll(gear, hash, text[i]);
#pragma GCC unroll 8
    for (size_t i = LEAST_CUT_BYTES; i < PDX_UNIT_BYTES; i++) {
        hash = roll(gear, hash, text[i]);
        if (PDX_UNLIKELY(hash <= least)) {
            least = hash;
            cut = i + 1;
        }
    }
    const uint8_t *field =
        memrchr(text + cut - PDX_FIELD_HEAD_BYTES, PDX_MARK_FIELD, PDX_FIELD_HEAD_BYTES);
    if (field != NULL && memchr(field, PDX_MARK_VALUE, (size_t)(text + cut - field)) == NULL)
        return (size_t)(field - text);
    return pdx_character_start(text, cut);
}
