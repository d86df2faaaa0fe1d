/* Upper bounds on BM25 scores that hold for any k1, b and mean length, so that an index is not tied
 * to the parameters that it was built with.
 *
 * A posting scores weight / (1 + penalty), where penalty = (a + c * length) / freq, a = k1 (1 - b)
 * and c = k1 b / mean length. A high score is a low penalty. For a set of postings a bound records
 * three minima: of the penalty under the reference parameters (the defaults, with the segment's own
 * mean length), of 1 / freq, and of length / freq.
 *
 * Any other penalty is s * (reference penalty) + x / freq + y * length / freq, for some s, x and y
 * that are not negative. Putting the three minima in that sum gives a number that no posting's
 * penalty is below. Under the reference parameters x and y are 0, and the bound is tight. */
#ifndef PDX_CODEC_POSITIONS_BOUND_H
#define PDX_CODEC_POSITIONS_BOUND_H

#include "base/bits.h"
#include "base/compiler.h"

#define PDX_DEFAULT_K1 0.9
#define PDX_DEFAULT_B 0.4

enum { PDX_BOUND_BITS = 24 };

/* The two constants of the penalty (a + c * length) / freq. */
typedef struct pdx_penalty {
    double a, c;
} pdx_penalty;

/* Where no lengths are known, every document counts as of mean length. */
static inline pdx_penalty pdx_penalty_for(double k1, double b, uint64_t total_length,
                                          uint64_t documents)
{
    if (total_length == 0)
        return (pdx_penalty){k1, 0};
    return (pdx_penalty){k1 * (1 - b), k1 * b * (double)documents / (double)total_length};
}

typedef struct pdx_bound {
    float penalty; /* the least penalty under the reference parameters */
    float inverse; /* the least 1 / freq */
    float ratio;   /* the least length / freq */
} pdx_bound;

/* The bound of no postings: joining it to another changes nothing. */
#define PDX_NO_BOUND ((pdx_bound){1e30F, 1, 1e30F})

static inline pdx_bound pdx_bound_of(pdx_penalty reference, uint32_t freq, uint32_t length)
{
    float inverse = 1 / (float)freq;
    float ratio = (float)length * inverse;
    return (pdx_bound){(float)reference.a * inverse + (float)reference.c * ratio, inverse, ratio};
}

static inline pdx_bound pdx_bound_join(pdx_bound x, pdx_bound y)
{
    return (pdx_bound){PDX_MIN(x.penalty, y.penalty), PDX_MIN(x.inverse, y.inverse),
                       PDX_MIN(x.ratio, y.ratio)};
}

/* A stored minimum is a float cut to a 5-bit exponent and a few bits of mantissa; 0 stands for 0.
 */
static inline uint32_t pdx_minimum_put(float value, uint32_t least_exponent, unsigned mantissa_bits)
{
    uint32_t cut = pdx_load32(&value) >> (23 - mantissa_bits);
    uint32_t least = least_exponent << mantissa_bits;
    return cut <= least ? 0 : PDX_MIN(cut - least, (32U << mantissa_bits) - 1);
}

static inline float pdx_minimum_get(uint32_t code, uint32_t least_exponent, unsigned mantissa_bits)
{
    float value;
    code &= (32U << mantissa_bits) - 1;
    pdx_store32(&value,
                code == 0 ? 0 : (code + (least_exponent << mantissa_bits)) << (23 - mantissa_bits));
    return value;
}

/* Rounds the three minima down, into PDX_BOUND_BITS bits. */
static inline uint32_t pdx_bound_put(pdx_bound bound)
{
    return pdx_minimum_put(bound.penalty, 127 - 20, 7) |
           pdx_minimum_put(bound.inverse, 127 - 31, 0) << 12 |
           pdx_minimum_put(bound.ratio, 127 - 1, 2) << 17;
}

static inline pdx_bound pdx_bound_get(uint32_t code)
{
    return (pdx_bound){pdx_minimum_get(code, 127 - 20, 7), pdx_minimum_get(code >> 12, 127 - 31, 0),
                       pdx_minimum_get(code >> 17, 127 - 1, 2)};
}

/* What to multiply the three minima by, for a lower bound on the penalty under other parameters. */
static inline pdx_bound pdx_bound_factors(pdx_penalty reference, pdx_penalty used)
{
    const double margin = 1 - 1e-5; /* covers the rounding of floats */
    double scale = used.a / reference.a;
    if (reference.c > 0)
        scale = PDX_MIN(scale, used.c / reference.c);
    return (pdx_bound){(float)(scale * margin), (float)((used.a - scale * reference.a) * margin),
                       (float)((used.c - scale * reference.c) * margin)};
}

/* No posting under the stored bound `code` has a lower penalty than this. */
static inline float pdx_bound_penalty(uint32_t code, pdx_bound factors)
{
    pdx_bound bound = pdx_bound_get(code);
    return bound.penalty * factors.penalty + bound.inverse * factors.inverse +
           bound.ratio * factors.ratio;
}

#endif
