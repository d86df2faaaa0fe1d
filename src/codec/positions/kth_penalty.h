/* The k-th least penalties of a list, for k = 10, 100 and 1,000, which are those of its k-th best
 * scores. If one term alone gives k documents some score, the k best documents of any disjunction
 * with that term score at least as much. So ranking can start with that threshold instead of 0
 * (Petri, Moffat, Mackenzie, Culpepper and Beck, 2019).
 *
 * Unlike bounds, these penalties are rounded up. The code 0 stands for none. */
#ifndef PDX_CODEC_POSITIONS_KTH_PENALTY_H
#define PDX_CODEC_POSITIONS_KTH_PENALTY_H

#include "codec/positions/bound.h"

enum { PDX_KTH_RANKS = 3, PDX_KTH_BITS = 11, PDX_KTH_CODES = 1 << PDX_KTH_BITS };

static inline uint32_t pdx_kth_rank(unsigned which)
{
    return which == 0 ? 10 : which == 1 ? 100 : 1000;
}

/* The code of a penalty above this one. PDX_KTH_CODES if there is no such code. */
static inline uint32_t pdx_kth_put(float penalty)
{
    return pdx_minimum_put(penalty * 1.00001F, 127 - 20, 6) + 1;
}

static inline float pdx_kth_get(uint32_t code)
{
    return pdx_minimum_get(code, 127 - 20, 6);
}

/* No penalty under `used` is more than this many times that under `reference`. Negative if there is
 * no such number. */
static inline double pdx_penalty_growth(pdx_penalty reference, pdx_penalty used)
{
    if (reference.c == 0)
        return used.c == 0 ? used.a / reference.a : -1;
    return PDX_MAX(used.a / reference.a, used.c / reference.c);
}

/* Counts a list's postings by the codes of their penalties. It starts zeroed. */
typedef struct pdx_kth_counter {
    uint32_t counts[PDX_KTH_CODES + 1];
} pdx_kth_counter;

static inline void pdx_kth_count(pdx_kth_counter *counter, float penalty)
{
    counter->counts[pdx_kth_put(penalty)]++;
}

/* Gives the three codes in one number, that for k = 10 lowest, and starts afresh. */
static inline uint64_t pdx_kth_finish(pdx_kth_counter *counter)
{
    uint64_t codes = 0;
    unsigned which = 0;
    for (uint32_t code = 1, postings = 0; code < PDX_KTH_CODES && which < PDX_KTH_RANKS; code++)
        for (postings += counter->counts[code];
             which < PDX_KTH_RANKS && postings >= pdx_kth_rank(which); which++)
            codes |= (uint64_t)code << PDX_KTH_BITS * which;
    memset(counter, 0, sizeof *counter);
    return codes;
}

#endif
