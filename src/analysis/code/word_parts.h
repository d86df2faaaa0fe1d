/* Cuts an identifier such as snake_case or camelCase into its parts, by the shapes of its
 * characters. */
#ifndef PDX_ANALYSIS_WORD_PARTS_H
#define PDX_ANALYSIS_WORD_PARTS_H

#include "base/ascii.h"

/* A longer word is more likely data than a name, and has no parts. */
enum { PDX_MOST_PARTED_CHARS = 128 };

typedef enum pdx_shape {
    PDX_SHAPE_SIGN, /* an underscore, or of the ++ or # that ends a word: it is in no part */
    PDX_SHAPE_DIGIT,
    PDX_SHAPE_CAPITAL,
    PDX_SHAPE_SMALL,    /* a small letter other than s */
    PDX_SHAPE_S,        /* a small s, which may be a plural's */
    PDX_SHAPE_CASELESS, /* a letter of a script without capitals */
} pdx_shape;

/* The numbers of a part's first character, and of the one after its last. */
typedef struct pdx_part {
    uint8_t from, until;
} pdx_part;

/* A sum, so that it takes no branch. */
static inline pdx_shape pdx_ascii_shape(uint8_t byte)
{
    return (pdx_shape)(((uint8_t)(byte - '0') < 10) * PDX_SHAPE_DIGIT +
                       ((uint8_t)(byte - 'A') < 26) * PDX_SHAPE_CAPITAL +
                       ((uint8_t)(byte - 'a') < 26) * PDX_SHAPE_SMALL +
                       (byte == 's') * (PDX_SHAPE_S - PDX_SHAPE_SMALL));
}

pdx_shape pdx_shape_of(int32_t point);

/* Whether a word of just this character takes in a # after it. */
static inline bool pdx_takes_sharp(pdx_shape shape)
{
    return shape != PDX_SHAPE_DIGIT && shape != PDX_SHAPE_SIGN;
}

/* Takes a pdx_shape for each of a word's 1 to PDX_MOST_PARTED_CHARS characters, and its last byte.
 * Returns how many parts it found: 0 if the word stays whole. `parts` has room for `count`. */
size_t pdx_word_parts(const uint8_t *shapes, size_t count, uint8_t last_byte, pdx_part *parts);

#endif
