/* What each Unicode character means to the standard analyzer. utf8proc has the tables; its answers
 * for the Basic Multilingual Plane are remembered, so that most characters cost one load. */
#ifndef PDX_ANALYSIS_CHARS_H
#define PDX_ANALYSIS_CHARS_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <utf8proc.h>

#include "base/compiler.h"
#include "base/span.h"

enum {
    PDX_MAX_CHAR_PARTS = 20, /* U+FDFA has 18 parts, and a symbol gets a space on either side */
    PDX_MAX_CLUSTER = 64,    /* code points that are normalised together: a letter and its marks */
    /* A character has up to 4 canonical parts, and a part folds into up to 3. */
    PDX_MAX_NORMAL_CLUSTER = PDX_MAX_CLUSTER * 4 * 3,
    PDX_REMEMBERED_CHARS = 0x10000,
    PDX_ZERO_WIDTH_SPACE = 0x200B, /* invisible too, but a PDX_CHAR_SEPARATOR */
};

typedef enum pdx_char_kind {
    PDX_CHAR_SEPARATOR = 1, /* a space, symbol, punctuation mark or control character */
    PDX_CHAR_LETTER,        /* a letter or digit that is none of the kinds below */
    PDX_CHAR_IDEOGRAPH,     /* a Han or kana character */
    PDX_CHAR_PAIRED,    /* a letter of Korean, Thai, Lao, Khmer or Burmese, but no PDX_CHAR_JAMO */
    PDX_CHAR_JAMO,      /* a Hangul vowel or final: it may compose with the one before */
    PDX_CHAR_MARK,      /* a combining mark, such as an accent */
    PDX_CHAR_IGNORED,   /* a variation selector, which only chooses a glyph */
    PDX_CHAR_INVISIBLE, /* a soft hyphen, a joiner, a mark of direction or the like */
    PDX_CHAR_EXPANDING, /* it normalises to several characters: see pdx_char_expand */
} pdx_char_kind;

typedef struct pdx_char {
    uint32_t point : 24; /* the code point, or its normal form */
    uint32_t kind : 7;   /* a pdx_char_kind; 0 in a table entry that is not filled yet */
    uint32_t normal : 1; /* `point` is normalised and folded, unless a mark or jamo follows */
} pdx_char;

/* Returns the code point at *at, and advances that. A byte that is not UTF-8 reads as a space. */
PDX_INLINE int32_t pdx_next_point(pdx_bytes text, size_t *at)
{
    int32_t point = text.data[*at];
    utf8proc_ssize_t size = 1;
    if (point >= 0x80)
        size = utf8proc_iterate(text.data + *at, (utf8proc_ssize_t)(text.size - *at), &point);
    *at += size > 0 ? (size_t)size : 1;
    return size > 0 ? point : ' ';
}

/* Whether the code point is in any of the ranges, each given by its first and its last. */
bool pdx_in_ranges(int32_t point, const int32_t (*ranges)[2], size_t count);

/* Filled on demand. Threads may race to fill an entry, as they all store the same value. */
extern _Atomic pdx_char pdx_remembered_chars[PDX_REMEMBERED_CHARS];

/* The slow path of pdx_char_of: asks utf8proc, and remembers the answer. */
pdx_char pdx_char_describe(int32_t point);

static inline pdx_char pdx_char_of(int32_t point)
{
    if (point < PDX_REMEMBERED_CHARS) {
        pdx_char known = atomic_load_explicit(&pdx_remembered_chars[point], memory_order_relaxed);
        if (known.kind != 0)
            return known;
    }
    return pdx_char_describe(point);
}

/* Gives the parts of a PDX_CHAR_EXPANDING, none of which expands, and returns their number. */
size_t pdx_char_expand(int32_t point, int32_t parts[PDX_MAX_CHAR_PARTS]);

/* Normalises and folds a character with the marks and jamo after it. Returns the new count. With
 * `plain_i`, an i loses any combining dot above, such as folding leaves of the Turkish İ. */
size_t pdx_cluster_normalize(const int32_t *cluster, size_t count, bool plain_i,
                             int32_t out[PDX_MAX_NORMAL_CLUSTER]);

/* Whether a PDX_CHAR_JAMO joins the cluster before it in one Hangul syllable. */
bool pdx_jamo_composes(const int32_t *cluster, size_t count, int32_t jamo);

/* Whether UTF-8 text sets words apart as a space does: it holds a space of any width, or a comma or
 * full stop of Chinese and Japanese, which take no space after them. */
bool pdx_text_has_space(pdx_bytes text);

#endif
