/* Searching and comparing the ASCII parts of a text, whatever the locale. */
#ifndef PDX_BASE_ASCII_H
#define PDX_BASE_ASCII_H

#include "base/bytes.h"
#include "base/compiler.h"
#include "base/span.h"

static inline bool pdx_is_space(int c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static inline bool pdx_is_digit(int c)
{
    return c >= '0' && c <= '9';
}

static inline bool pdx_is_letter(int c)
{
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

static inline int pdx_lower(int c)
{
    return c >= 'A' && c <= 'Z' ? c | 0x20 : c;
}

/* -1 if it is no hexadecimal digit. */
static inline int pdx_hex_value(int c)
{
    if (pdx_is_digit(c))
        return c - '0';
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

static inline pdx_bytes pdx_string(const char *text)
{
    return (pdx_bytes){(const uint8_t *)text, strlen(text)};
}

static inline pdx_bytes pdx_span(const uint8_t *from, const uint8_t *until)
{
    PDX_ASSERT(from <= until);
    return (pdx_bytes){from, (size_t)(until - from)};
}

/* The text without its first `count` bytes. */
static inline pdx_bytes pdx_after(pdx_bytes text, size_t count)
{
    return (pdx_bytes){text.data + count, text.size - count};
}

/* Sixteen bytes, which the compiler maps to the processor's vectors. */
typedef uint8_t pdx_lanes __attribute__((vector_size(16)));
typedef uint64_t pdx_lane_words __attribute__((vector_size(16)));

PDX_INLINE pdx_lanes pdx_lanes_load(const uint8_t *at)
{
    pdx_lanes lanes;
    memcpy(&lanes, at, sizeof lanes);
    return lanes;
}

/* The first byte in [at, end) that is `a`, `b` or `c`, or else `end`. It reads up to 15 bytes
 * after `end`. */
PDX_INLINE const uint8_t *pdx_find_any(const uint8_t *at, const uint8_t *end, uint8_t a, uint8_t b,
                                       uint8_t c)
{
    for (; at < end; at += sizeof(pdx_lanes)) {
        pdx_lanes lanes = pdx_lanes_load(at);
        pdx_lane_words hits = (pdx_lane_words)((lanes == a) | (lanes == b) | (lanes == c));
        if ((hits[0] | hits[1]) != 0) {
            at += (hits[0] != 0 ? __builtin_ctzll(hits[0]) : 64 + __builtin_ctzll(hits[1])) / 8;
            return PDX_MIN(at, end);
        }
    }
    return end;
}

/* How often `byte` occurs in the text. */
size_t pdx_count_byte(pdx_bytes text, uint8_t byte);
/* The text without white space at either end. */
pdx_bytes pdx_trim(pdx_bytes text);
/* Removes from *rest, and returns, what comes before the next `separator`; drops that too. */
pdx_bytes pdx_cut(pdx_bytes *rest, uint8_t separator);
/* True if the text is 1 to 18 digits. */
bool pdx_parse_decimal(pdx_bytes text, uint64_t *value);

/* These ignore the case of ASCII letters. */
bool pdx_same(pdx_bytes a, pdx_bytes b);
bool pdx_starts_with(pdx_bytes text, const char *prefix);
bool pdx_ends_with(pdx_bytes text, const char *suffix);
/* What follows the first occurrence of `needle`; `data` is NULL if there is none. */
pdx_bytes pdx_find_after(pdx_bytes text, const char *needle);
/* The place of `name` in a list separated by commas, from 1, or 0. `list` may be NULL. */
unsigned pdx_list_place(const char *list, pdx_bytes name);

/* Whether the whole text is `needle`, whatever the case. */
static inline bool pdx_is(pdx_bytes text, const char *needle)
{
    return text.size == strlen(needle) && pdx_same(text, pdx_string(needle));
}

#endif
