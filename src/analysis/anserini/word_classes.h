/* What each character means to Lucene's StandardTokenizer. A character has one class for words and
 * one for emoji, since a few, such as Ⓜ, can be part of either. */
#ifndef PDX_ANALYSIS_WORD_CLASSES_H
#define PDX_ANALYSIS_WORD_CLASSES_H

#include "analysis/chars.h"

/* Mostly the values of the property Word_Break, from Unicode Standard Annex 29. */
typedef enum pdx_word_class {
    PDX_WB_OTHER,
    PDX_WB_LETTER,
    PDX_WB_HEBREW,
    PDX_WB_DIGIT,
    PDX_WB_KATAKANA,
    PDX_WB_CONNECTOR,      /* such as _ */
    PDX_WB_MID_LETTER,     /* joins two letters, as : does */
    PDX_WB_MID_NUMBER,     /* joins two digits, as , and ; do */
    PDX_WB_MID_EITHER,     /* joins two letters or two digits, as . and ’ do */
    PDX_WB_SINGLE_QUOTE,   /* the same, and may end a Hebrew word */
    PDX_WB_DOUBLE_QUOTE,   /* joins two Hebrew letters */
    PDX_WB_EXTEND,         /* a mark or format character, which goes with the character before it */
    PDX_WB_COMPLEX_MARK,   /* the same in a script like Thai, where it can also start a token */
    PDX_WB_COMPLEX_LETTER, /* any other character of such a script but its digits */
    PDX_WB_IDEOGRAPH,      /* Han or Hiragana */
    PDX_WB_REGION,         /* a regional indicator: half of a flag */
    PDX_WORD_CLASSES
} pdx_word_class;

/* The elements of the emoji sequences of Unicode Technical Standard 51. */
typedef enum pdx_emoji_class {
    PDX_EMOJI_NONE,
    PDX_EMOJI_PICTOGRAPH,
    PDX_EMOJI_MODIFIER, /* a skin tone */
    PDX_EMOJI_EXTEND,   /* a mark or format character that has no class below */
    PDX_EMOJI_JOINER,   /* U+200D */
    PDX_EMOJI_SELECTOR, /* U+FE0F, which asks for a coloured picture */
    PDX_EMOJI_TAG,      /* spells the region in a flag such as Scotland's */
    PDX_EMOJI_TAG_END,
    PDX_EMOJI_KEY,    /* # or *; a digit's keycap is a number like any other */
    PDX_EMOJI_KEYCAP, /* U+20E3 */
    PDX_EMOJI_CLASSES
} pdx_emoji_class;

typedef struct pdx_word_char {
    uint32_t word : 4;   /* a pdx_word_class */
    uint32_t emoji : 4;  /* a pdx_emoji_class */
    uint32_t lower : 24; /* the code point in lower case; 0 in an entry that is not filled yet */
} pdx_word_char;

/* Runs of code points with equal classes, in order: first code point << 8 | emoji << 4 | word. */
extern const uint32_t pdx_word_class_runs[];
extern const size_t pdx_word_class_run_count;

/* Filled on demand, like pdx_remembered_chars. */
extern _Atomic pdx_word_char pdx_remembered_word_chars[PDX_REMEMBERED_CHARS];

/* The slow path of pdx_word_char_of: searches the runs, and remembers the answer. */
pdx_word_char pdx_word_char_describe(int32_t point);

static inline pdx_word_char pdx_word_char_of(int32_t point)
{
    if (point < PDX_REMEMBERED_CHARS) {
        pdx_word_char known =
            atomic_load_explicit(&pdx_remembered_word_chars[point], memory_order_relaxed);
        if (known.lower != 0)
            return known;
    }
    return pdx_word_char_describe(point);
}

#endif
