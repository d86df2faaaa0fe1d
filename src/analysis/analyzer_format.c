/* Stores an analyzer, and reads it back. The stored form is
 *
 *     language | number of stop words | stop word | stop word | ... | name | version | flags
 *
 * The numbers are varints, and each string follows its size as a varint. The language is empty if
 * there is no stemming. The stop words are in byte order. Name and version are those of the
 * kind. The flags are left out if none is set. Version 1 of the standard analyzer, the only one in
 * format 1, has no flags and is stored without name and version. */
#include <inttypes.h>

#include "analysis/analyzer.h"
#include "analysis/analyzer_state.h"
#include "analysis/filters/stem.h"
#include "analysis/kinds.h"
#include "base/memory.h"

enum { MAX_NAME_BYTES = 63 }; /* of a language or a kind */
enum { FOLDS_ACCENTS = 1 };   /* the only flag */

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
    const char *language = pdx_analyzer_language(analyzer);
    size_t count = pdx_analyzer_stop_count(analyzer);
    language = language != NULL ? language : "";
    bool ok = write_string(out, language, strlen(language), err) &&
              pdx_buffer_append_varint(out, count, err);
    for (size_t i = 0; ok && i < count; i++) {
        pdx_bytes stop_word = pdx_stop_word(pdx_analyzer_stops(analyzer), i);
        ok = write_string(out, stop_word.data, stop_word.size, err);
    }
    if (!ok || kind == unnamed_kind())
        return ok;
    return write_string(out, kind->name, strlen(kind->name), err) &&
           pdx_buffer_append_varint(out, kind->version, err) &&
           (!pdx_analyzer_folds_accents(analyzer) ||
            pdx_buffer_append_varint(out, FOLDS_ACCENTS, err));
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

static bool read_language(pdx_scan *scan, pdx_analyzer *analyzer, pdx_error *err)
{
    char language[MAX_NAME_BYTES + 1] = "";
    if (!read_name(scan, language))
        return false;
    analyzer->language = language[0] != '\0' ? pdx_stem_language(language, err) : NULL;
    return language[0] == '\0' || analyzer->language != NULL;
}

static bool read_kind_and_flags(pdx_scan *scan, pdx_analyzer *analyzer, pdx_error *err)
{
    char name[MAX_NAME_BYTES + 1] = "";
    analyzer->kind = unnamed_kind();
    if (scan->at == scan->end)
        return true;
    uint32_t version = read_name(scan, name) ? (uint32_t)pdx_scan_bounded(scan, UINT32_MAX) : 0;
    analyzer->fold_accents = !scan->bad && scan->at != scan->end;
    bool flags_known =
        !analyzer->fold_accents || pdx_scan_bounded(scan, UINT32_MAX) == FOLDS_ACCENTS;
    scan->bad = scan->bad || version == 0 || !flags_known || scan->at != scan->end;
    if (scan->bad)
        return false;
    analyzer->kind = pdx_analyzer_kind_find(name, version);
    return analyzer->kind != NULL || pdx_fail(err, PDX_ERR_CORRUPT,
                                              "the index has version %" PRIu32
                                              " of the analyzer '%s', which needs a newer Pairdex",
                                              version, name);
}

pdx_analyzer *pdx_analyzer_read(pdx_scan *scan, pdx_error *err)
{
    pdx_analyzer *analyzer = pdx_alloc(sizeof *analyzer, err);
    if (analyzer != NULL && read_language(scan, analyzer, err) &&
        read_stops(scan, &analyzer->stops, err) && read_kind_and_flags(scan, analyzer, err))
        return analyzer;
    pdx_analyzer_free(analyzer);
    return NULL;
}
