/* A stored rule is the language, the number of stop words and those words in byte order. The
 * number is a varint, and each string follows its size as a varint. */
#include <stdio.h>

#include "analysis/token_filter.h"
#include "base/memory.h"

enum { MAX_LANGUAGE_BYTES = 63 };

struct pdx_analyzer {
    const char *language; /* from pdx_stem_language */
    pdx_stop_set stops;
};

static const pdx_analyzer *or_plain(const pdx_analyzer *rule)
{
    static const pdx_analyzer plain;
    return rule != NULL ? rule : &plain;
}

static pdx_analyzer *keep_if(bool ok, pdx_analyzer *rule)
{
    if (ok)
        return rule;
    pdx_analyzer_free(rule);
    return NULL;
}

pdx_analyzer *pdx_analyzer_create(const char *language, const char *stop_path,
                                  const pdx_observer *observer, pdx_error *err)
{
    const char *name = language == NULL ? NULL : pdx_stem_language(language, err);
    if (language != NULL && name == NULL)
        return NULL;
    pdx_analyzer *rule = pdx_alloc(sizeof *rule, err);
    if (rule == NULL)
        return NULL;
    rule->language = name;
    return keep_if(stop_path == NULL || pdx_stop_load(&rule->stops, stop_path, observer, err),
                   rule);
}

void pdx_analyzer_free(pdx_analyzer *rule)
{
    if (rule != NULL)
        pdx_stop_free(&rule->stops);
    pdx_free(rule);
}

const char *pdx_analyzer_language(const pdx_analyzer *rule)
{
    return or_plain(rule)->language;
}

size_t pdx_analyzer_stop_count(const pdx_analyzer *rule)
{
    return pdx_stop_count(&or_plain(rule)->stops);
}

static bool write_string(pdx_buffer *out, const void *data, size_t size_bytes, pdx_error *err)
{
    return pdx_buffer_append_varint(out, size_bytes, err) &&
           pdx_buffer_append(out, data, size_bytes, err);
}

bool pdx_analyzer_write(const pdx_analyzer *rule, pdx_buffer *out, pdx_error *err)
{
    rule = or_plain(rule);
    const char *language = rule->language != NULL ? rule->language : "";
    size_t count = pdx_stop_count(&rule->stops);
    bool ok = write_string(out, language, strlen(language), err) &&
              pdx_buffer_append_varint(out, count, err);
    for (size_t i = 0; ok && i < count; i++) {
        pdx_bytes word = pdx_stop_word(&rule->stops, i);
        ok = write_string(out, word.data, word.size, err);
    }
    return ok;
}

static pdx_bytes read_string(pdx_scan *scan, uint32_t most_bytes)
{
    size_t size = pdx_scan_bounded(scan, most_bytes);
    return (pdx_bytes){pdx_scan_bytes(scan, size), size};
}

static bool read_stops(pdx_scan *scan, pdx_stop_set *stops, pdx_error *err)
{
    size_t count = pdx_scan_bounded(scan, PDX_MAX_STOP_WORDS);
    for (size_t i = 0; i < count; i++) {
        pdx_bytes word = read_string(scan, PDX_MAX_TERM_BYTES);
        scan->bad = scan->bad || word.size == 0 || !pdx_stop_fits(stops, word) ||
                    (i > 0 && pdx_term_order(pdx_stop_word(stops, i - 1), word) >= 0);
        if (scan->bad || !pdx_stop_add(stops, word, err))
            return false;
    }
    return !scan->bad;
}

pdx_analyzer *pdx_analyzer_read(pdx_scan *scan, pdx_error *err)
{
    char language[MAX_LANGUAGE_BYTES + 1] = "";
    pdx_bytes stored = read_string(scan, MAX_LANGUAGE_BYTES);
    if (scan->bad)
        return NULL;
    memcpy(language, stored.data, stored.size);
    scan->bad = strspn(language, "abcdefghijklmnopqrstuvwxyz0123456789_") != stored.size;
    if (scan->bad)
        return NULL;
    pdx_analyzer *rule = pdx_analyzer_create(stored.size > 0 ? language : NULL, NULL, NULL, err);
    return keep_if(rule != NULL && read_stops(scan, &rule->stops, err), rule);
}

static bool stops_within(const pdx_stop_set *some, const pdx_stop_set *all, const char *which,
                         pdx_analyzer_difference *difference)
{
    for (size_t i = 0; i < pdx_stop_count(some); i++) {
        pdx_bytes word = pdx_stop_word(some, i);
        if (pdx_stop_has(all, word))
            continue;
        (void)snprintf(difference->text, sizeof difference->text,
                       "stop words differ (only the %s has '%.*s')", which, (int)word.size,
                       (const char *)word.data);
        return false;
    }
    return true;
}

bool pdx_analyzers_equal(const pdx_analyzer *a, const pdx_analyzer *b,
                         pdx_analyzer_difference *difference)
{
    a = or_plain(a);
    b = or_plain(b);
    if (a->language == b->language)
        return stops_within(&a->stops, &b->stops, "first", difference) &&
               stops_within(&b->stops, &a->stops, "second", difference);
    (void)snprintf(difference->text, sizeof difference->text, "stemming differs (%s and %s)",
                   a->language != NULL ? a->language : "none",
                   b->language != NULL ? b->language : "none");
    return false;
}

bool pdx_filter_open(pdx_token_filter *filter, const pdx_analyzer *rule, pdx_error *err)
{
    rule = or_plain(rule);
    filter->stops = pdx_stop_count(&rule->stops) > 0 ? &rule->stops : NULL;
    filter->stemmer = rule->language != NULL ? pdx_stemmer_create(rule->language, err) : NULL;
    return rule->language == NULL || filter->stemmer != NULL;
}

void pdx_filter_close(pdx_token_filter *filter)
{
    pdx_stemmer_free(filter->stemmer);
    *filter = (pdx_token_filter){0};
}

bool pdx_filter_apply(pdx_token_filter *filter, pdx_token *word, bool stem, pdx_error *err)
{
    word->stop = filter->stops != NULL && pdx_stop_has(filter->stops, word->term);
    if (word->stop || !stem || filter->stemmer == NULL)
        return true;
    return pdx_stem(filter->stemmer, &word->term, err);
}
