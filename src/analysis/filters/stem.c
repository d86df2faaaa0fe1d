/* A thin layer over libstemmer, the library of the Snowball stemmers. */
#include "analysis/filters/stem.h"

#include <libstemmer.h>
#include <stdio.h>
#include <strings.h>

#include "analysis/spelling.h"
#include "base/compiler.h"

/* The language that an ISO 639 code stands for; any other text is returned as it is. Snowball takes
 * these codes too, but does not say which name they stand for, and indexes store the name. */
static const char *name_of_code(const char *code)
{
    static const char *const names[][2] = {
        {"ar", "arabic"},     {"ca", "catalan"},  {"da", "danish"},     {"de", "german"},
        {"el", "greek"},      {"en", "english"},  {"es", "spanish"},    {"eu", "basque"},
        {"fi", "finnish"},    {"fr", "french"},   {"ga", "irish"},      {"hi", "hindi"},
        {"hu", "hungarian"},  {"hy", "armenian"}, {"id", "indonesian"}, {"it", "italian"},
        {"lt", "lithuanian"}, {"ne", "nepali"},   {"nl", "dutch"},      {"no", "norwegian"},
        {"pt", "portuguese"}, {"ro", "romanian"}, {"ru", "russian"},    {"sr", "serbian"},
        {"sv", "swedish"},    {"ta", "tamil"},    {"tr", "turkish"},    {"yi", "yiddish"}};
    for (size_t i = 0; i < PDX_COUNT_OF(names); i++)
        if (strcasecmp(code, names[i][0]) == 0)
            return names[i][1];
    return code;
}

static void refuse_language(const char *name, pdx_error *err)
{
    char known[PDX_MESSAGE_BYTES] = "";
    size_t size = 0;
    for (const char **each = sb_stemmer_list(); *each != NULL && size < sizeof known; each++)
        size += (size_t)snprintf(known + size, sizeof known - size, "%s%s", size > 0 ? ", " : "",
                                 *each);
    pdx_error_set(err, PDX_ERR_USAGE, 0, "unknown stemming language '%.64s' (known: %s)", name,
                  known);
}

const char *pdx_stem_language(const char *name, pdx_error *err)
{
    const char *wanted = name_of_code(name);
    for (const char **each = sb_stemmer_list(); *each != NULL; each++)
        if (strcasecmp(wanted, *each) == 0)
            return *each;
    refuse_language(name, err);
    return NULL;
}

pdx_stemmer *pdx_stemmer_create(const char *language, pdx_error *err)
{
    pdx_stemmer *stemmer = sb_stemmer_new(language, "UTF_8");
    if (stemmer == NULL)
        pdx_error_set(err, PDX_ERR_MEMORY, 0, "out of memory: cannot create a stemmer");
    return stemmer;
}

void pdx_stemmer_free(pdx_stemmer *stemmer)
{
    sb_stemmer_delete(stemmer);
}

bool pdx_stem(pdx_stemmer *stemmer, pdx_bytes *term, pdx_error *err)
{
    if (pdx_term_is_shortened(*term))
        return true;
    const sb_symbol *stem = sb_stemmer_stem(stemmer, term->data, (int)term->size);
    if (stem == NULL)
        return pdx_fail(err, PDX_ERR_MEMORY, "out of memory: cannot stem a word");
    int size = sb_stemmer_length(stemmer);
    if (size > 0 && size <= PDX_MAX_TERM_BYTES)
        *term = (pdx_bytes){stem, (size_t)size};
    return true;
}
