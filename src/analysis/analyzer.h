/* The analyzer of an index: which terms a text holds.
 *
 *     text -> scanner -> tokens -> accent folding -> stop words -> stemmer -> terms
 *
 * The analyzer's kind (scanner.h) cuts the text into normalised tokens. A token that is a stop word
 * takes up a position but is not indexed. Any other token, stemmed if the analyzer has a language,
 * is a term. A query gets its terms from a pdx_tokenizer, a build from the faster lexicon.h. */
#ifndef PDX_ANALYSIS_ANALYZER_H
#define PDX_ANALYSIS_ANALYZER_H

#include "analysis/filters/stop.h"
#include "analysis/scanner.h"
#include "base/bytes.h"

/* A kind, a stemming language and a set of stop words. It never changes, so threads may share it.
 * Every function takes NULL for the default kind with neither stemming nor stop words. */
typedef struct pdx_analyzer pdx_analyzer;

/* What a user chooses. Zeroed, it is the default kind with neither stemming nor stop words. */
typedef struct pdx_analyzer_settings {
    const char *name;     /* of the kind */
    const char *language; /* a Snowball name, an ISO 639 code or "none"; NULL for the kind's own */
    const char *stop_words; /* for pdx_stop_load; NULL for the kind's own */
    bool fold_accents;
} pdx_analyzer_settings;

/* An unknown name or language is a usage error that lists the known ones. */
pdx_analyzer *pdx_analyzer_from(const pdx_analyzer_settings *settings, const pdx_observer *observer,
                                pdx_error *err);
/* The same with `kind`, which may be an earlier version, in place of settings->name. */
pdx_analyzer *pdx_analyzer_with_kind(const pdx_analyzer_kind *kind,
                                     const pdx_analyzer_settings *settings,
                                     const pdx_observer *observer, pdx_error *err);
void pdx_analyzer_free(pdx_analyzer *analyzer);

const pdx_analyzer_kind *pdx_analyzer_kind_of(const pdx_analyzer *analyzer);
/* The Snowball name, or NULL if it does not stem. */
const char *pdx_analyzer_language(const pdx_analyzer *analyzer);
const pdx_stop_set *pdx_analyzer_stops(const pdx_analyzer *analyzer);
size_t pdx_analyzer_stop_count(const pdx_analyzer *analyzer);
bool pdx_analyzer_folds_accents(const pdx_analyzer *analyzer);
/* Whether its kind is `anserini`, whatever its stemming and stop words. */
bool pdx_analyzer_is_anserini(const pdx_analyzer *analyzer);

/* Appends the form that a manifest stores. Equal analyzers give equal bytes. */
bool pdx_analyzer_write(const pdx_analyzer *analyzer, pdx_buffer *out, pdx_error *err);
/* Reads all of the scan, which is untrusted. If it is malformed this sets scan->bad and returns
 * NULL with no error, so that the caller can name the file. */
pdx_analyzer *pdx_analyzer_read(pdx_scan *scan, pdx_error *err);

typedef struct pdx_analyzer_difference {
    char text[384]; /* such as "stemming differs (english and none)" */
} pdx_analyzer_difference;

/* If they are not equal, describes the first difference, naming `a` before `b`. */
bool pdx_analyzers_equal(const pdx_analyzer *a, const pdx_analyzer *b,
                         pdx_analyzer_difference *difference);
/* Whether each of the settings that is not zero is as in `own`. If not, it describes the first
 * difference, naming `own` first. If a setting is invalid, it is false with an error. */
bool pdx_analyzer_agrees(const pdx_analyzer *own, const pdx_analyzer_settings *settings,
                         const pdx_observer *observer, pdx_analyzer_difference *difference,
                         pdx_error *err);

/* Gives the terms of a text one at a time. For one thread at a time; the analyzer outlives it. */
typedef struct pdx_tokenizer pdx_tokenizer;

pdx_tokenizer *pdx_tokenizer_create(const pdx_analyzer *analyzer, pdx_error *err);
void pdx_tokenizer_free(pdx_tokenizer *tokenizer);
/* Drops any text under way, and counts positions from 0. The text outlives its use and needs no
 * slack; a byte that is not UTF-8 separates tokens. `stem` is false for the prefix in `cat*`. */
void pdx_tokenizer_start(pdx_tokenizer *tokenizer, pdx_bytes text, bool stem);
/* Gives stop words too, marked as such. The term is valid until the next call. At the end of the
 * text it succeeds, and the term's `data` is NULL. */
bool pdx_tokenizer_next(pdx_tokenizer *tokenizer, pdx_token *token, pdx_error *err);

#endif
