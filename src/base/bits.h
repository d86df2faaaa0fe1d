/* Bit strings, least significant bit first. Reading and writing touch up to PDX_BITS_SLACK bytes
 * past the last bit, so every buffer has that much room after it. */
#ifndef PDX_BASE_BITS_H
#define PDX_BASE_BITS_H

#include "base/bytes.h"

enum { PDX_BITS_SLACK = 16, PDX_BITS_MAX_FIELD = 56 };

#if defined(__x86_64__) && !defined(__LZCNT__) && !defined(__clang_analyzer__)
/* Without -mlzcnt the compiler must use BSR, which AMD's processors take four times as long for.
 * This runs as LZCNT where that exists, and otherwise as BSR. The one gives 63 - log2 and the other
 * log2, so the result for 1 is the mask that turns either into log2. It is kept outside loops. */
static inline uint64_t pdx_top_bit_code(uint64_t value)
{
    __asm__("lzcnt %0, %0" : "+r"(value) : : "cc");
    return value;
}

/* floor(log2(value)), for value > 0. */
static inline unsigned pdx_log2(uint64_t value)
{
    if (__builtin_constant_p(value))
        return 63 - (unsigned)__builtin_clzll(value);
    return (unsigned)(pdx_top_bit_code(value) ^ pdx_top_bit_code(1));
}
#else
static inline unsigned pdx_log2(uint64_t value)
{
    return 63 - (unsigned)__builtin_clzll(value);
}
#endif

/* The bits needed to write `value`: 0 for 0. */
static inline unsigned pdx_bit_width(uint64_t value)
{
    return value == 0 ? 0 : 1 + pdx_log2(value);
}

/* The number of bits that are set. The compiler's builtin would be a function call when the target
 * lacks the instruction; this is always inline. */
static inline unsigned pdx_count_ones(uint64_t word)
{
    word -= word >> 1 & 0x5555555555555555U;
    word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
    return (unsigned)(((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU) * 0x0101010101010101U >> 56);
}

/* The lowest `width` bits of `value`, for a width below 64. */
static inline uint64_t pdx_low_bits(uint64_t value, unsigned width)
{
    return value & (((uint64_t)1 << width) - 1);
}

/* At least PDX_BITS_MAX_FIELD bits, starting at `position`. */
static inline uint64_t pdx_bits_peek(const uint8_t *data, uint64_t position)
{
    return pdx_load64(data + (position >> 3)) >> (position & 7);
}

/* The `width` bits that start at `position`, for a width of at most PDX_BITS_MAX_FIELD. */
static inline uint64_t pdx_bits_get(const uint8_t *data, uint64_t position, unsigned width)
{
    return pdx_low_bits(pdx_bits_peek(data, position), width);
}

/* Appends to memory that the caller has sized. Memory is up to date after every call, with the
 * last byte padded by zeros. */
typedef struct pdx_bit_writer {
    uint8_t *start;        /* the first byte of the bit string */
    uint8_t *at;           /* the byte that the next bit goes into */
    uint64_t pending;      /* the bits of that byte that are already written */
    unsigned pending_bits; /* how many those are, from 0 to 7 */
} pdx_bit_writer;

static inline pdx_bit_writer pdx_bits_writer(uint8_t *data)
{
    return (pdx_bit_writer){data, data, 0, 0};
}

/* `value` must fit `width`, which is at most PDX_BITS_MAX_FIELD. */
static inline void pdx_bits_put(pdx_bit_writer *out, uint64_t value, unsigned width)
{
    PDX_ASSERT(width <= PDX_BITS_MAX_FIELD);
    uint64_t pending = out->pending | value << out->pending_bits;
    unsigned bits = out->pending_bits + width;
    uint8_t *at = out->at;
    pdx_store64(at, pending);
    out->at = at + (bits >> 3);
    out->pending = pending >> (bits & ~7U);
    out->pending_bits = bits & 7;
}

/* Pads with zeros to a whole byte, so that `at` is the end. */
static inline void pdx_bits_align(pdx_bit_writer *out)
{
    pdx_bits_put(out, 0, -out->pending_bits & 7);
}

static inline uint64_t pdx_bits_written(const pdx_bit_writer *out)
{
    return (uint64_t)(out->at - out->start) * 8 + out->pending_bits;
}

static inline size_t pdx_bits_to_bytes(uint64_t bits)
{
    return (size_t)((bits + 7) / 8);
}

#endif
