/* Turns text into small term numbers, for one thread of a build. It finds the same terms at the
 * same positions as a pdx_tokenizer, several times as fast.
 *
 * The lexicon holds the distinct tokens of about one batch, so it stays in the processor's cache.
 */
#ifndef PDX_ANALYSIS_LEXICON_H
#define PDX_ANALYSIS_LEXICON_H

#include "analysis/analyzer.h"
#include "analysis/filters/term_map.h"

enum {
    PDX_STEP_TOKENS = PDX_MOST_WINDOW_TOKENS, /* the most that one step gives */
    PDX_LEAST_LEXICON_TERMS = 4 * PDX_STEP_TOKENS,
    PDX_MOST_LEXICON_TERMS = 1 << 16,
};

typedef struct pdx_lexicon pdx_lexicon;

/* A document, or a piece of one that is cut between any two characters. */
typedef struct pdx_lexicon_text {
    pdx_bytes text; /* 32 bytes after it are readable */
    /* NULL at the start of a document. Otherwise a scanner that has been over the earlier pieces,
     * and so holds any token that they left unfinished. */
    const pdx_scanner *before;
    bool open_end; /* another piece follows, and gets any token that this one leaves unfinished */
    uint32_t position; /* the first position that is free for this text's tokens */
} pdx_lexicon_text;

/* Some consecutive tokens of a text; possibly none. */
typedef struct pdx_token_step {
    uint16_t numbers[PDX_STEP_TOKENS]; /* the term number of each token */
    size_t count;
    size_t stop_count;      /* how many of them are PDX_STOP_NUMBER */
    uint32_t next_position; /* the first position that is free after them */
    bool last;              /* the text has no further step */
} pdx_token_step;

/* `capacity` is a power of two within the limits above. The analyzer outlives the lexicon. */
pdx_lexicon *pdx_lexicon_create(const pdx_analyzer *analyzer, size_t capacity, pdx_error *err);
void pdx_lexicon_free(pdx_lexicon *lexicon);
/* The memory that a lexicon takes. */
size_t pdx_lexicon_bytes(const pdx_analyzer *analyzer, size_t capacity);

void pdx_lexicon_start(pdx_lexicon *lexicon, const pdx_lexicon_text *text);
/* Numbers the next tokens of the text. The lexicon must not be full. `positions`, unless NULL, has
 * room for PDX_STEP_TOKENS and gets the position of each token. If it is NULL, `next_position`
 * may leave out gaps between values. */
bool pdx_lexicon_step(pdx_lexicon *lexicon, pdx_token_step *step, uint32_t *positions,
                      pdx_error *err);
/* Whether another step might not find room, so that the lexicon must be cleared first. */
bool pdx_lexicon_full(const pdx_lexicon *lexicon);
/* Forgets all numbers, but not the place in the text. */
void pdx_lexicon_clear(pdx_lexicon *lexicon);

/* Every number given out is below this. */
size_t pdx_lexicon_count(const pdx_lexicon *lexicon);
/* Valid until the next step, with 16 readable bytes after it. */
pdx_bytes pdx_lexicon_term(const pdx_lexicon *lexicon, size_t number);

#endif
