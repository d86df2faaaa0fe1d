/* Finds the normalised words of any UTF-8 text, one character at a time: the definition of a word,
 * which the vectorised ASCII path must agree with.
 *
 * A character is held back until the next shows that no mark follows it, so only clusters with
 * marks pay for normalisation. A word may span texts. A scanner starts zeroed, owns no memory, and
 * can be copied by value. */
#ifndef PDX_ANALYSIS_SCANNER_H
#define PDX_ANALYSIS_SCANNER_H

#include "analysis/chars.h"
#include "analysis/spelling.h"

typedef struct pdx_scanner {
    pdx_bytes text;
    size_t at;     /* an idle scanner may be moved */
    bool open_end; /* the text's last word may go on in the next text */
    size_t char_from;
    int32_t parts[PDX_MAX_EXPANSION]; /* of the character at char_from, still to be taken */
    size_t part_at, part_count;
    int32_t cluster[PDX_MAX_CLUSTER];
    size_t cluster_count; /* 0 between words */
    bool cluster_normal;
    pdx_token word;
    pdx_spelling spelling;
} pdx_scanner;

/* Forgets any unfinished word. */
void pdx_scanner_reset(pdx_scanner *scanner);
/* Goes on with another text. */
void pdx_scanner_feed(pdx_scanner *scanner, pdx_bytes text, bool open_end);
/* False at the end of the text. The term is valid until the next call; `stop` is not set. */
bool pdx_scanner_next(pdx_scanner *scanner, pdx_token *word);
/* Leaves the scanner as feeding it an open-ended text and taking all the words would, but reads
 * only as far back from the end as it must. */
void pdx_scanner_skip(pdx_scanner *scanner, pdx_bytes text);

/* Whether nothing before `at` bears on the words to come. */
static inline bool pdx_scanner_idle(const pdx_scanner *scanner)
{
    return scanner->cluster_count == 0 && scanner->part_at == scanner->part_count;
}

#endif
