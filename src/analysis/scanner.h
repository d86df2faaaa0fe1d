/* The interface that an analyzer implements: from UTF-8 text to tokens, each with its byte offsets
 * and its position.
 *
 * An analyzer is a pdx_analyzer_kind, listed in kinds.c. Its `next` function runs on a pdx_scanner,
 * which holds the place in the text. Queries (tokenizer.c), builds (lexicon.c) and stop-word files
 * (stop.c) all get their tokens from it, so they cannot disagree.
 *
 * A build cuts a long document into several texts, between any two characters, and gives them to
 * different threads. The invariant that every kind must keep: the tokens and their positions do not
 * depend on where the cuts are. For that, a scanner owns no memory and is copied by value. */
#ifndef PDX_ANALYSIS_SCANNER_H
#define PDX_ANALYSIS_SCANNER_H

#include "analysis/ascii_edges.h"
#include "analysis/spelling.h"

enum {
    PDX_SCANNER_STATE_BYTES = 1792,
    /* The usual `value_gap`. Proximity queries with a window of up to this many tokens cannot reach
     * across values. A wider gap would add to the first position of nearly every posting after it.
     */
    PDX_VALUE_GAP = 16,
};

typedef struct pdx_token {
    /* 1 to PDX_MAX_TERM_BYTES of UTF-8 without a zero byte; `data` is NULL after the last token. */
    pdx_bytes term;
    /* The byte offsets of its source in the text. Tokens made from one character, as from ½, share
     * them. They mean nothing for a token that began in an earlier text. */
    size_t from, until;
    /* Never below that of the token before. Different terms may share a position. */
    uint32_t position;
    bool unspaced; /* it is part of a script that sets no spaces between words, such as Han */
    /* It is a part of a word, such as `case` of snake_case, that was given whole just before its
     * parts. A document has both; a query takes the whole word and passes over its parts. */
    bool part;
    bool has_parts; /* the next token is its first part, which has the same position */
    bool stop;      /* it is a stop word: it keeps its position, but is not indexed */
} pdx_token;

typedef struct pdx_analyzer_kind pdx_analyzer_kind;

typedef struct pdx_scanner {
    const pdx_analyzer_kind *kind;
    pdx_bytes text;
    size_t at;         /* the offset in `text` of the first byte not yet read */
    bool open_end;     /* another text follows, so the end of this one does not end a token */
    uint32_t position; /* the first position that no token has taken; the kind advances it */
    /* Set by a kind with an `ascii_rule` while bytes before `at` bear on the tokens to come. While
     * it is false, the caller may move `at` and `position` over text that it has analyzed itself.
     */
    bool pending;
    pdx_spelling spelling; /* where the kind collects a token's bytes */
    /* The kind's own structure, all zero at the start of a document. */
    _Alignas(8) uint8_t state[PDX_SCANNER_STATE_BYTES];
} pdx_scanner;

/* Indexes store the name and version. Any change to the terms or positions of some text makes a
 * further version, and the earlier one stays for the indexes that have it. */
struct pdx_analyzer_kind {
    const char *name;
    uint32_t version;
    /* Finds the next token, whose term is valid until the next call. False at the end of the text,
     * and then at each further call. A byte that is not UTF-8 is no error. */
    bool (*next)(pdx_scanner *scanner, pdx_token *token);
    /* For a scanner at the start of its text: a late offset at which a reset scanner could begin
     * and still end in the right state, such as that of the last space. 0 if there is none. */
    size_t (*last_boundary)(const pdx_scanner *scanner);
    /* Unless the user chooses otherwise, it drops Lucene's English stop words and stems by Porter's
     * algorithm. For this kind, that is porter.h and not Snowball's variant. */
    bool english;
    /* How many positions `next` leaves free at each PDX_VALUE_SEPARATOR, which the readers put
     * between the fields, cells and values of a document. 0 if that byte is like a space. */
    uint32_t value_gap;
    /* In a Boolean query, the tokens of a compound such as 10.0.1.5 must match in order. */
    bool ordered_compounds;
    /* Optional: the rule by which a build can find the tokens of ASCII text with vector
     * instructions. It then leaves to `next` only what is not ASCII and, unless it is 0, the byte
     * `ascii_exception`. Positions are consecutive but for `value_gap` and parts of words. */
    pdx_ascii_rule ascii_rule;
    uint8_t ascii_exception;
    /* Optional: turns the runs that the rule found in a window of `text` into the kind's tokens. It
     * may lower `done_bytes`, to leave the rest to a later window or to `next`. */
    void (*finish_ascii)(pdx_edges *edges, const uint8_t *text);
};

/* Sets the scanner, which need not be initialised, at the start of a document. */
void pdx_scanner_reset(pdx_scanner *scanner, const pdx_analyzer_kind *kind);
/* Goes on with the document's next text, which outlives its use and needs no slack. */
void pdx_scanner_feed(pdx_scanner *scanner, pdx_bytes text, bool open_end);
/* Leaves the scanner as feeding it an open-ended text and taking all the tokens would, but for its
 * `position`. It reads only as far back from the end of the text as it must. */
void pdx_scanner_skip(pdx_scanner *scanner, pdx_bytes text);

static inline bool pdx_scanner_next(pdx_scanner *scanner, pdx_token *token)
{
    return scanner->kind->next(scanner, token);
}

#endif
