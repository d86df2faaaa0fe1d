/* Turns text into small term numbers, for one thread.
 *
 * The lexicon holds the words of about one batch, so it stays in the processor's cache, and a word
 * is stemmed once, not at each occurrence. ASCII goes a window at a time, and setting one
 * bit in each byte folds its case. Other text goes through the scanner. */
#ifndef PDX_ANALYSIS_LEXICON_H
#define PDX_ANALYSIS_LEXICON_H

#include "analysis/ascii_edges.h"
#include "analysis/scanner.h"

enum {
    PDX_STOP_NUMBER = 0, /* stands for every stop word */
    PDX_STEP_TOKENS = PDX_EDGE_WINDOW_BYTES / 2,
    PDX_LEAST_LEXICON_TERMS = 4 * PDX_STEP_TOKENS,
    PDX_MOST_LEXICON_TERMS = 1 << 16,
};

typedef struct pdx_lexicon pdx_lexicon;

/* Some consecutive words of a text; possibly none. */
typedef struct pdx_token_step {
    uint16_t numbers[PDX_STEP_TOKENS];
    size_t count;
    size_t stop_count;
    bool last; /* of the text */
} pdx_token_step;

/* `capacity` is a power of two within the limits above. The rule outlives the lexicon. */
pdx_lexicon *pdx_lexicon_create(const pdx_analyzer *rule, size_t capacity, pdx_error *err);
void pdx_lexicon_free(pdx_lexicon *lexicon);
size_t pdx_lexicon_memory_bytes(size_t capacity);

/* 32 bytes after the text are readable. `before`, unless NULL, holds a word that the previous text
 * left unfinished. With `open_end`, this text's last word is left to the next. */
void pdx_lexicon_start(pdx_lexicon *lexicon, pdx_bytes text, const pdx_scanner *before,
                       bool open_end);
/* Not when the lexicon is full. */
bool pdx_lexicon_step(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err);
bool pdx_lexicon_full(const pdx_lexicon *lexicon);
/* Forgets all numbers, but not the place in the text. */
void pdx_lexicon_clear(pdx_lexicon *lexicon);

/* Every number given out is below this. */
size_t pdx_lexicon_count(const pdx_lexicon *lexicon);
/* Valid until the next step, with 16 readable bytes after it. */
pdx_bytes pdx_lexicon_term(const pdx_lexicon *lexicon, size_t number);

#endif
