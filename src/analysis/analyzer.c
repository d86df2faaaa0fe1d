/* Creates and compares analyzers. */
#include "analysis/analyzer.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

#include "analysis/analyzer_state.h"
#include "analysis/filters/stem.h"
#include "analysis/kinds.h"
#include "base/memory.h"

/* The language and stop words that NULL stands for: none. */
static const pdx_analyzer *or_plain(const pdx_analyzer *analyzer)
{
    static const pdx_analyzer plain;
    return analyzer != NULL ? analyzer : &plain;
}

/* `name` is the user's, or NULL for no change. */
static bool set_language(pdx_analyzer *analyzer, const char *name, pdx_error *err)
{
    if (name == NULL)
        return true;
    bool none = strcasecmp(name, "none") == 0;
    analyzer->language = none ? NULL : pdx_stem_language(name, err);
    return none || analyzer->language != NULL;
}

static bool set_stops(pdx_analyzer *analyzer, const char *name, const pdx_observer *observer,
                      pdx_error *err)
{
    if (name != NULL)
        return pdx_stop_load(&analyzer->stops, analyzer->kind, analyzer->fold_accents, name,
                             observer, err);
    return !analyzer->kind->english || pdx_stop_add_english(&analyzer->stops, err);
}

pdx_analyzer *pdx_analyzer_with_kind(const pdx_analyzer_kind *kind,
                                     const pdx_analyzer_settings *settings,
                                     const pdx_observer *observer, pdx_error *err)
{
    pdx_analyzer *analyzer = pdx_alloc(sizeof *analyzer, err);
    if (analyzer == NULL)
        return NULL;
    analyzer->kind = kind;
    analyzer->fold_accents = settings->fold_accents;
    if (set_language(analyzer, kind->english ? PDX_PORTER : NULL, err) &&
        set_language(analyzer, settings->language, err) &&
        set_stops(analyzer, settings->stop_words, observer, err))
        return analyzer;
    pdx_analyzer_free(analyzer);
    return NULL;
}

pdx_analyzer *pdx_analyzer_from(const pdx_analyzer_settings *settings, const pdx_observer *observer,
                                pdx_error *err)
{
    const pdx_analyzer_kind *kind = pdx_analyzer_kind_choose(settings->name, err);
    return kind != NULL ? pdx_analyzer_with_kind(kind, settings, observer, err) : NULL;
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

bool pdx_analyzer_folds_accents(const pdx_analyzer *analyzer)
{
    return or_plain(analyzer)->fold_accents;
}

bool pdx_analyzer_is_anserini(const pdx_analyzer *analyzer)
{
    return strcmp(pdx_analyzer_kind_of(analyzer)->name, "anserini") == 0;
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
    char *text = difference->text;
    size_t room = sizeof difference->text;
    a = or_plain(a);
    b = or_plain(b);
    if (strcmp(first->name, second->name) != 0)
        (void)snprintf(text, room, "the analyzers differ (%s and %s)", first->name, second->name);
    else if (first != second)
        (void)snprintf(text, room,
                       "the analyzers differ (%s version %" PRIu32 " and %s version %" PRIu32
                       "); build one of them again from its documents",
                       first->name, first->version, second->name, second->version);
    else if (a->fold_accents != b->fold_accents)
        (void)snprintf(text, room, "only the %s folds accents",
                       a->fold_accents ? "first" : "second");
    else if (a->language != b->language)
        (void)snprintf(text, room, "stemming differs (%s and %s)",
                       a->language != NULL ? a->language : "none",
                       b->language != NULL ? b->language : "none");
    else
        return stops_within(&a->stops, &b->stops, "first", difference) &&
               stops_within(&b->stops, &a->stops, "second", difference);
    return false;
}

bool pdx_analyzer_agrees(const pdx_analyzer *own, const pdx_analyzer_settings *settings,
                         const pdx_observer *observer, pdx_analyzer_difference *difference,
                         pdx_error *err)
{
    const pdx_analyzer_kind *named = pdx_analyzer_kind_choose(settings->name, err);
    if (named == NULL)
        return false;
    pdx_analyzer given = *or_plain(own);
    given.kind = pdx_analyzer_kind_of(own);
    if (settings->name != NULL && strcmp(named->name, given.kind->name) != 0)
        given.kind = named;
    given.fold_accents |= settings->fold_accents;
    bool loads = settings->stop_words != NULL; /* otherwise it borrows the stop words of `own` */
    if (loads)
        given.stops = (pdx_stop_set){0};
    bool agrees = set_language(&given, settings->language, err) &&
                  (!loads || set_stops(&given, settings->stop_words, observer, err)) &&
                  pdx_analyzers_equal(own, &given, difference);
    if (loads)
        pdx_stop_free(&given.stops);
    return agrees;
}
