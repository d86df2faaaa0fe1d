/* Creates, stores and compares analyzers. The stored form is
 *
 *     language | number of stop words | stop word | stop word | ... | name | version
 *
 * The numbers are varints, and each string follows its size as a varint. The language is empty if
 * there is no stemming. The stop words are in byte order. Name and version are those of the
 * kind. Version 1 of the standard analyzer, the only one in format 1, is stored without them. */
#include "analysis/analyzer.h"

#include <inttypes.h>
#include <stdio.h>

#include "analysis/kinds.h"
#include "analysis/stem.h"
#include "base/memory.h"

enum { MAX_NAME_BYTES = 63 }; /* of a language or a kind */

struct pdx_analyzer {
    const pdx_analyzer_kind *kind;
    const char *language; /* from pdx_stem_language, so equal languages are equal pointers */
    pdx_stop_set stops;
};

/* The language and stop words that NULL stands for: none. */
static const pdx_analyzer *or_plain(const pdx_analyzer *analyzer)
{
    static const pdx_analyzer plain;
    return analyzer != NULL ? analyzer : &plain;
}

static pdx_analyzer *keep_if(bool ok, pdx_analyzer *analyzer)
{
    if (ok)
        return analyzer;
    pdx_analyzer_free(analyzer);
    return NULL;
}

pdx_analyzer *pdx_analyzer_of_kind(const pdx_analyzer_kind *kind, const char *language,
                                   const char *stop_path, const pdx_observer *observer,
                                   pdx_error *err)
{
    const char *name = language == NULL ? NULL : pdx_stem_language(language, err);
    if (language != NULL && name == NULL)
        return NULL;
    pdx_analyzer *analyzer = pdx_alloc(sizeof *analyzer, err);
    if (analyzer == NULL)
        return NULL;
    analyzer->kind = kind;
    analyzer->language = name;
    return keep_if(stop_path == NULL ||
                       pdx_stop_load(&analyzer->stops, kind, stop_path, observer, err),
                   analyzer);
}

pdx_analyzer *pdx_analyzer_create(const char *language, const char *stop_path,
                                  const pdx_observer *observer, pdx_error *err)
{
    return pdx_analyzer_of_kind(pdx_analyzer_kind_of(NULL), language, stop_path, observer, err);
}

void pdx_analyzer_free(pdx_analyzer *analyzer)
{
    if (analyzer != NULL)
        pdx_stop_free(&analyzer->stops);
    pdx_free(analyzer);
}

const pdx_analyzer_kind *pdx_analyzer_kind_of(const pdx_analyzer *analyzer)
{
    return analyzer != NULL ? analyzer->kind
                            : pdx_analyzer_kind_find(PDX_DEFAULT_ANALYZER, PDX_LATEST_VERSION);
}

const char *pdx_analyzer_language(const pdx_analyzer *analyzer)
{
    return or_plain(analyzer)->language;
}

const pdx_stop_set *pdx_analyzer_stops(const pdx_analyzer *analyzer)
{
    return &or_plain(analyzer)->stops;
}

size_t pdx_analyzer_stop_count(const pdx_analyzer *analyzer)
{
    return pdx_stop_count(pdx_analyzer_stops(analyzer));
}

static bool write_string(pdx_buffer *out, const void *data, size_t size_bytes, pdx_error *err)
{
    return pdx_buffer_append_varint(out, size_bytes, err) &&
           pdx_buffer_append(out, data, size_bytes, err);
}

static const pdx_analyzer_kind *unnamed_kind(void)
{
    return pdx_analyzer_kind_find("standard", 1);
}

bool pdx_analyzer_write(const pdx_analyzer *analyzer, pdx_buffer *out, pdx_error *err)
{
    const pdx_analyzer_kind *kind = pdx_analyzer_kind_of(analyzer);
    analyzer = or_plain(analyzer);
    const char *language = analyzer->language != NULL ? analyzer->language : "";
    size_t count = pdx_stop_count(&analyzer->stops);
    bool ok = write_string(out, language, strlen(language), err) &&
              pdx_buffer_append_varint(out, count, err);
    for (size_t i = 0; ok && i < count; i++) {
        pdx_bytes stop_word = pdx_stop_word(&analyzer->stops, i);
        ok = write_string(out, stop_word.data, stop_word.size, err);
    }
    return ok &&
           (kind == unnamed_kind() || (write_string(out, kind->name, strlen(kind->name), err) &&
                                       pdx_buffer_append_varint(out, kind->version, err)));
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
        pdx_bytes stop_word = read_string(scan, PDX_MAX_TERM_BYTES);
        scan->bad = scan->bad || stop_word.size == 0 || !pdx_stop_fits(stops, stop_word) ||
                    (i > 0 && pdx_term_order(pdx_stop_word(stops, i - 1), stop_word) >= 0);
        if (scan->bad || !pdx_stop_add(stops, stop_word, err))
            return false;
    }
    return !scan->bad;
}

/* Reads a string into zeroed room. It may be printed, so only the letters of a name are allowed. */
static bool read_name(pdx_scan *scan, char name[MAX_NAME_BYTES + 1])
{
    pdx_bytes stored = read_string(scan, MAX_NAME_BYTES);
    if (scan->bad)
        return false;
    memcpy(name, stored.data, stored.size);
    scan->bad = strspn(name, "abcdefghijklmnopqrstuvwxyz0123456789_") != stored.size;
    return !scan->bad;
}

static const pdx_analyzer_kind *read_kind(pdx_scan *scan, pdx_error *err)
{
    char name[MAX_NAME_BYTES + 1] = "";
    if (scan->at == scan->end)
        return unnamed_kind();
    uint32_t version = read_name(scan, name) ? (uint32_t)pdx_scan_bounded(scan, UINT32_MAX) : 0;
    scan->bad = scan->bad || version == 0 || scan->at != scan->end;
    if (scan->bad)
        return NULL;
    const pdx_analyzer_kind *kind = pdx_analyzer_kind_find(name, version);
    if (kind == NULL)
        pdx_error_set(err, PDX_ERR_CORRUPT, 0,
                      "the index has version %" PRIu32
                      " of the analyzer '%s', which needs a newer Pairdex",
                      version, name);
    return kind;
}

pdx_analyzer *pdx_analyzer_read(pdx_scan *scan, pdx_error *err)
{
    char language[MAX_NAME_BYTES + 1] = "";
    if (!read_name(scan, language))
        return NULL;
    pdx_analyzer *analyzer =
        pdx_analyzer_create(language[0] != '\0' ? language : NULL, NULL, NULL, err);
    if (analyzer == NULL || !read_stops(scan, &analyzer->stops, err))
        return keep_if(false, analyzer);
    analyzer->kind = read_kind(scan, err);
    return keep_if(analyzer->kind != NULL, analyzer);
}

/* Whether `all` has every stop word of `some`, which the description calls `which`. */
static bool stops_within(const pdx_stop_set *some, const pdx_stop_set *all, const char *which,
                         pdx_analyzer_difference *difference)
{
    for (size_t i = 0; i < pdx_stop_count(some); i++) {
        pdx_bytes stop_word = pdx_stop_word(some, i);
        if (pdx_stop_has(all, stop_word))
            continue;
        (void)snprintf(difference->text, sizeof difference->text,
                       "stop words differ (only the %s has '%.*s')", which, (int)stop_word.size,
                       (const char *)stop_word.data);
        return false;
    }
    return true;
}

bool pdx_analyzers_equal(const pdx_analyzer *a, const pdx_analyzer *b,
                         pdx_analyzer_difference *difference)
{
    const pdx_analyzer_kind *first = pdx_analyzer_kind_of(a);
    const pdx_analyzer_kind *second = pdx_analyzer_kind_of(b);
    if (first != second) {
        (void)snprintf(difference->text, sizeof difference->text,
                       "the analyzers differ (%s version %" PRIu32 " and %s version %" PRIu32
                       "); build one of them again from its documents",
                       first->name, first->version, second->name, second->version);
        return false;
    }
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
