/* The word rule: which terms a text holds.
 *
 * Text is NFKC-normalised and case-folded first. A word is then a maximal run of letters, digits
 * and marks, except that each Han or kana character, with its marks, is a word of its own. A stop
 * word takes up a position but is not indexed. Any other word, stemmed if the rule says so, is a
 * term. docs/analysis.md has the finer points. */
#ifndef PDX_ANALYSIS_ANALYZER_H
#define PDX_ANALYSIS_ANALYZER_H

#include "analysis/term.h"
#include "base/buffer.h"
#include "base/bytes.h"
#include "base/observer.h"

enum {
    PDX_MAX_STOP_WORDS = 20000,
    PDX_MAX_STOP_BYTES = 256 * 1024, /* of all stop words together */
    /* A word of over PDX_MAX_TERM_BYTES keeps at least this many of its first bytes. */
    PDX_KEPT_TOKEN_BYTES = 219,
};

/* A stemming language and a set of stop words. It never changes, so threads may share it. Every
 * function takes NULL for the rule with neither. */
typedef struct pdx_analyzer pdx_analyzer;

/* Both may be NULL. `language` is a Snowball name or ISO 639 code; an unknown one is a usage error
 * that lists the known ones. Every word of the file at `stop_path` is a stop word, but for
 * comments, which run from `#` or `|` to the end of the line. */
pdx_analyzer *pdx_analyzer_create(const char *language, const char *stop_path,
                                  const pdx_observer *observer, pdx_error *err);
void pdx_analyzer_free(pdx_analyzer *rule);
/* The Snowball name, or NULL. */
const char *pdx_analyzer_language(const pdx_analyzer *rule);
size_t pdx_analyzer_stop_count(const pdx_analyzer *rule);

/* Appends the rule. Equal rules give equal bytes. */
bool pdx_analyzer_write(const pdx_analyzer *rule, pdx_buffer *out, pdx_error *err);
/* Reads untrusted bytes and advances the scan. If they are malformed it sets scan->bad and returns
 * NULL with no error, so that the caller can name the file. */
pdx_analyzer *pdx_analyzer_read(pdx_scan *scan, pdx_error *err);

typedef struct pdx_analyzer_difference {
    char text[384]; /* such as "stemming differs (english and none)" */
} pdx_analyzer_difference;

/* If not, describes the first difference, `a` before `b`. */
bool pdx_analyzers_equal(const pdx_analyzer *a, const pdx_analyzer *b,
                         pdx_analyzer_difference *difference);

/* The term of a word longer than PDX_MAX_TERM_BYTES: its beginning, `#`, and a 128-bit hash of the
 * whole in hexadecimal. `out` has room for PDX_MAX_TERM_BYTES. A pdx_shorten_fn. */
size_t pdx_token_shorten(const uint8_t *word, size_t size_bytes, uint8_t *out);

typedef struct pdx_token {
    pdx_bytes term; /* 1 to PDX_MAX_TERM_BYTES; `data` is NULL at the end of the text */
    /* The bytes of the text it came from. Words made from one character, as from ½, share it. */
    size_t from, until;
    bool ideograph; /* a Han or kana character */
    bool stop;      /* never stemmed */
} pdx_token;

/* Walks over the words of a text. For one thread at a time; the rule outlives it. */
typedef struct pdx_tokenizer pdx_tokenizer;

pdx_tokenizer *pdx_tokenizer_create(const pdx_analyzer *rule, pdx_error *err);
void pdx_tokenizer_free(pdx_tokenizer *tokenizer);
/* Drops any walk under way. The text outlives the walk and needs no slack; a byte that is not
 * UTF-8 separates words. Prefixes are walked without `stem`. */
void pdx_tokenizer_start(pdx_tokenizer *tokenizer, pdx_bytes text, bool stem);
/* The term is valid until the next call. */
bool pdx_tokenizer_next(pdx_tokenizer *tokenizer, pdx_token *word, pdx_error *err);

#endif
