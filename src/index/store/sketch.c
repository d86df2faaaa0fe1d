/* Both rest on the least hashes among the text's windows of 32 bytes.
 *
 * A unit is cut at the window with the least hash among those that it may end at. An edit elsewhere
 * seldom changes which window that is, so the versions of a long document are cut alike.
 *
 * A sketch is a min-hash by one permutation (Li, Owen and Zhang, "One permutation hashing"): the
 * hashes fall into bins, and each bin keeps its least.
 *
 * Hashing every window would cost a fifth of what compressing does. So the highest byte of a hash,
 * its *rank*, is a sum of a few of the window's bytes, which is computed for 16 windows at once.
 * Only windows of a low rank can be the least, and only they are hashed in full. */
#include "index/store/sketch.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "base/ascii.h"
#include "base/bytes.h"
#include "base/compiler.h"

enum {
    WINDOW_BYTES = 32,
    STEP = 64, /* windows are ranked so many at a time */
    RANKS = 256,
    LEAST_CUT_BYTES = PDX_FRAME_BYTES / 4,
    CUT_RANKS = 2,                           /* those that a cut is sought among */
    TRIED_WINDOWS = 3 * PDX_SKETCH_FEATURES, /* about so many are hashed for a sketch */
};

/* The constant keeps runs of blanks, digits and common rules out of the lowest ranks. */
static inline pdx_lanes ranks_at(const uint8_t *at)
{
    static const size_t offsets[] = {4, 11, 18, 27};
    pdx_lanes sum = pdx_lanes_load(at);
#pragma GCC unroll 4
    for (size_t i = 0; i < PDX_COUNT_OF(offsets); i++)
        sum = sum + sum + pdx_lanes_load(at + offsets[i]);
    return sum + 16;
}

/* A bit for each lane, which is all ones or all zeros. */
static inline uint64_t bits_of(pdx_lanes lanes)
{
#ifdef __SSE2__
    return (uint64_t)_mm_movemask_epi8((__m128i)lanes);
#else
    pdx_lane_words gathered = ((pdx_lane_words)lanes & 0x8040201008040201U) * 0x0101010101010101U;
    return gathered[0] >> 56 | gathered[1] >> 56 << 8;
#endif
}

/* A bit for each of STEP windows whose rank is below `bound`. Their ranks go to `ranks`. */
static inline uint64_t find_low(const uint8_t *at, uint8_t bound, uint8_t *ranks)
{
    uint64_t found = 0;
#pragma GCC unroll 4
    for (size_t i = 0; i < STEP; i += sizeof(pdx_lanes)) {
        pdx_lanes some = ranks_at(at + i);
        memcpy(ranks + i, &some, sizeof some);
        found |= bits_of((pdx_lanes)(some < bound)) << i;
    }
    return found;
}

static inline uint64_t spread(uint64_t hash)
{
    return (hash ^ hash >> 32) * 0x9E3779B97F4A7C15U;
}

static inline uint64_t hash_of(const uint8_t *window, uint8_t rank)
{
    uint64_t left = spread(spread(pdx_load64(window)) + pdx_load64(window + 8));
    uint64_t right = spread(spread(~pdx_load64(window + 16)) ^ pdx_load64(window + 24));
    return (uint64_t)rank << 56 | spread(left + right) >> 8;
}

/* The last step overlaps the one before, which changes no minimum. */
void pdx_sketch_of(pdx_bytes text, pdx_sketch *sketch)
{
    PDX_ASSERT(text.size >= PDX_LEAST_SKETCHED_BYTES);
    uint64_t least[PDX_SKETCH_FEATURES];
    uint8_t ranks[STEP], bound = (uint8_t)((size_t)RANKS * TRIED_WINDOWS / text.size + 1);
    size_t last = text.size - WINDOW_BYTES - (STEP - 1);
    memset(least, 0xFF, sizeof least);
    for (size_t at = 0; at < last + STEP; at += STEP) {
        const uint8_t *windows = text.data + PDX_MIN(at, last);
        for (uint64_t low = find_low(windows, bound, ranks); low != 0; low &= low - 1) {
            size_t i = (size_t)__builtin_ctzll(low);
            uint64_t hash = hash_of(windows + i, ranks[i]);
            uint64_t *bin = &least[(hash >> 16) % PDX_SKETCH_FEATURES];
            *bin = PDX_MIN(*bin, hash);
        }
    }
    for (size_t i = 0; i < PDX_SKETCH_FEATURES; i++)
        sketch->features[i] = least[i] == UINT64_MAX ? 0 : spread(spread(least[i]));
}

/* Of equal windows the last is taken, so that a periodic text gets large units. */
static size_t least_window(const uint8_t *text)
{
    uint64_t least = UINT64_MAX;
    uint8_t ranks[STEP];
    size_t found = PDX_UNIT_BYTES;
    for (size_t at = LEAST_CUT_BYTES; at + STEP + WINDOW_BYTES <= PDX_UNIT_BYTES; at += STEP)
        for (uint64_t low = find_low(text + at, CUT_RANKS, ranks); low != 0; low &= low - 1) {
            size_t i = (size_t)__builtin_ctzll(low);
            uint64_t hash = hash_of(text + at + i, ranks[i]);
            found = hash <= least ? at + i : found;
            least = PDX_MIN(least, hash);
        }
    return found;
}

size_t pdx_unit_cut(const uint8_t *text)
{
    size_t cut = least_window(text);
    const uint8_t *field =
        memrchr(text + cut - PDX_FIELD_HEAD_BYTES, PDX_MARK_FIELD, PDX_FIELD_HEAD_BYTES);
    if (field != NULL && memchr(field, PDX_MARK_VALUE, (size_t)(text + cut - field)) == NULL)
        return (size_t)(field - text);
    return pdx_character_start(text, cut);
}
