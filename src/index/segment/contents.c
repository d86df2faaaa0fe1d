/* Sets and compares the settings for stored text, fields and impacts. A difference is reported by
 * spelling out each side as the options that would build it. */
#include "index/segment/contents.h"

#include <math.h>
#include <stdio.h>

#include "base/ascii.h"

typedef enum aspect { STORE, STORED_FIELDS, FIELDS, IMPACTS, IMPACT_SCALE, ASPECTS } aspect;

/* Such as "with --fields title,text" or "without --store". */
typedef struct wording {
    char text[sizeof(pdx_field_names) + 32];
} wording;

static wording word_option(const char *option, bool given, const char *value)
{
    wording out;
    (void)snprintf(out.text, sizeof out.text, "%s %s%s%s", given ? "with" : "without", option,
                   given && value[0] != '\0' ? " " : "", given ? value : "");
    return out;
}

/* Two indexes agree in an aspect if it gets the same words. */
static wording word_aspect(const pdx_manifest *manifest, aspect which)
{
    const pdx_index_settings *settings = &manifest->settings;
    const pdx_field_names *stored = &manifest->stored_fields;
    char scale[32];
    switch (which) {
    case STORE:
        return word_option("--store", settings->store != 0, "");
    case STORED_FIELDS:
        return word_option("--store-field", stored->count > 0, stored->list);
    case FIELDS:
        return word_option("--fields", manifest->fields.count > 0, manifest->fields.list);
    case IMPACTS:
        return word_option("--impacts", settings->impacts != 0, "");
    default:
        (void)snprintf(scale, sizeof scale, "%.15g", settings->impact_scale);
        return word_option("--impact-scale", settings->impact_scale != 0, scale);
    }
}

static bool parse_names(pdx_field_names *names, const char *list, const char *option,
                        pdx_error *err)
{
    return list == NULL || pdx_field_names_parse(names, pdx_string(list), option, err);
}

/* Fills in the settings, without asking whether they go together. */
static bool take_options(pdx_manifest *manifest, const pdx_contents_options *options,
                         pdx_error *err)
{
    manifest->settings.store = options->store || options->stored_fields != NULL;
    manifest->settings.impacts = options->impacts;
    manifest->settings.impact_scale = options->impact_scale;
    if (!isfinite(options->impact_scale) || options->impact_scale < 0)
        return pdx_fail(err, PDX_ERR_USAGE, "--impact-scale must be a number above 0");
    return parse_names(&manifest->fields, options->fields, "--fields", err) &&
           pdx_field_names_check_indexed(&manifest->fields, "--fields", err) &&
           parse_names(&manifest->stored_fields, options->stored_fields, "--store-field", err);
}

static bool check_impacts(const pdx_manifest *manifest, pdx_error *err)
{
    const pdx_index_settings *settings = &manifest->settings;
    if (!settings->impacts)
        return settings->impact_scale == 0 ||
               pdx_fail(err, PDX_ERR_USAGE, "--impact-scale needs --impacts");
    if (manifest->fields.count == 0 && settings->index_options != PDX_INDEX_POSITIONS)
        return true;
    return pdx_fail(err, PDX_ERR_USAGE, "--impacts cannot go with %s, since it indexes no text",
                    manifest->fields.count > 0 ? "--fields" : "--positions");
}

bool pdx_contents_create(pdx_manifest *manifest, const pdx_contents_options *options,
                         pdx_error *err)
{
    if (!take_options(manifest, options, err) || !check_impacts(manifest, err))
        return false;
    if (options->impacts) {
        manifest->settings.index_options = PDX_INDEX_FREQS;
        manifest->settings.verbatim = 1;
    }
    return true;
}

/* Whether the two have the same names, in any order and case. */
static bool same_set(const pdx_field_names *a, const pdx_field_names *b)
{
    bool same = a->count == b->count;
    for (uint32_t i = 0, found = 0; same && i < a->count; i++)
        same = pdx_field_find(b, pdx_field_name(a, i), &found);
    return same;
}

bool pdx_contents_keep(const pdx_manifest *manifest, const char *path,
                       const pdx_contents_options *options, pdx_error *err)
{
    pdx_manifest given = {0};
    if (!take_options(&given, options, err))
        return false;
    const bool compared[ASPECTS] = {
        [STORE] = given.settings.store != 0,
        [STORED_FIELDS] = options->stored_fields != NULL &&
                          !same_set(&given.stored_fields, &manifest->stored_fields),
        [FIELDS] = options->fields != NULL && !same_set(&given.fields, &manifest->fields),
        [IMPACTS] = options->impacts,
        [IMPACT_SCALE] = options->impact_scale != 0,
    };
    for (aspect which = 0; which < ASPECTS; which++) {
        wording own = word_aspect(manifest, which), wanted = word_aspect(&given, which);
        if (compared[which] && strcmp(own.text, wanted.text) != 0)
            return pdx_fail(err, PDX_ERR_USAGE, "%s was built %s; only a new build can be %s", path,
                            own.text, wanted.text);
    }
    return true;
}

bool pdx_contents_agree(const pdx_manifest *first, const char *first_path,
                        const pdx_manifest *other, const char *other_path, pdx_error *err)
{
    for (aspect which = 0; which < ASPECTS; which++) {
        wording one = word_aspect(first, which), two = word_aspect(other, which);
        if (strcmp(one.text, two.text) != 0 &&
            !(which == STORED_FIELDS && same_set(&first->stored_fields, &other->stored_fields)))
            return pdx_fail(err, PDX_ERR_USAGE, "%s was built %s, but %s %s", first_path, one.text,
                            other_path, two.text);
    }
    return true;
}
