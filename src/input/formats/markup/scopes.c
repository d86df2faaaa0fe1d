/* A stack of the open elements that change the field. Other elements are not kept, so markup may
 * nest to any depth. */
#include "input/formats/markup/scopes.h"

#include "input/formats/ids.h"
#include "input/formats/markup/boundaries.h"

static pdx_field_table *table_of(const pdx_scopes *scopes)
{
    return scopes->text->values->table;
}

void pdx_scopes_resume(const pdx_scopes *scopes, pdx_error *err)
{
    const pdx_field *field = scopes->open[scopes->depth].field;
    pdx_values *values = scopes->text->values;
    bool unnamed = scopes->depth == 0;
    if (field != values->field || unnamed != values->unnamed)
        pdx_values_switch(scopes->text, field, err);
    values->unnamed = unnamed;
}

void pdx_scopes_begin(pdx_scopes *scopes, pdx_text *text, pdx_error *err)
{
    scopes->text = text->values != NULL ? text : NULL;
    scopes->selects = false;
    scopes->depth = 0;
    if (scopes->text == NULL)
        return;
    const pdx_field_options *options = pdx_field_table_options(table_of(scopes));
    scopes->selects = options->indexed != NULL || options->stored != NULL;
    bool unwanted = scopes->selects && options->texts != NULL;
    scopes->open[0] =
        (pdx_scope){.field = unwanted ? NULL : pdx_field_named(table_of(scopes), PDX_UNNAMED)};
    pdx_values_end(text, true, err);
    text->values->from_markup = true;
    pdx_scopes_resume(scopes, err);
}

static pdx_bytes without_prefix(pdx_bytes name)
{
    const uint8_t *colon = memchr(name.data, ':', name.size);
    return colon != NULL ? pdx_span(colon + 1, name.data + name.size) : name;
}

const pdx_field *pdx_scopes_choice(const pdx_scopes *scopes, pdx_bytes name)
{
    const pdx_field *field = pdx_field_chosen(table_of(scopes), name);
    pdx_bytes local = without_prefix(name);
    if (field == NULL && local.size < name.size) {
        field = pdx_field_chosen(table_of(scopes), local);
        name = field != NULL ? local : name;
    }
    pdx_field_note(table_of(scopes), name);
    return field;
}

/* The innermost scope that an element of this name opened, or 0. */
static size_t find_scope(const pdx_scopes *scopes, uint32_t name_hash)
{
    size_t depth = scopes->depth;
    while (depth > 0 && scopes->open[depth].name_hash != name_hash)
        depth--;
    return depth;
}

/* Whether a field that no option names gives the text inside it its name. A child of the record
 * does, unless it only lays out text. If all text is indexed together, so does a <title> or the
 * like that lies deeper, as records often wrap their fields in one element. */
static bool has_own_name(const pdx_scopes *scopes, pdx_bytes name)
{
    const pdx_field_options *options = pdx_field_table_options(table_of(scopes));
    if (options->texts != NULL || scopes->open[scopes->depth].chosen)
        return false;
    if (scopes->depth > 0)
        return options->indexed == NULL && pdx_is_text_name(without_prefix(name));
    return pdx_list_place("p,div,br,hr,pre,html", name) == 0;
}

void pdx_scopes_open(pdx_scopes *scopes, pdx_bytes name, bool is_field, pdx_error *err)
{
    pdx_scope scope = {pdx_scopes_choice(scopes, name), pdx_hash_tag_name(name), false, 0};
    scope.chosen = scope.field != NULL && (scopes->selects || scopes->depth == 0);
    if (scopes->depth == PDX_MOST_SCOPES ||
        (!scope.chosen && !(is_field && has_own_name(scopes, name)))) {
        scopes->open[find_scope(scopes, scope.name_hash)].namesakes++;
        return;
    }
    if (!scope.chosen)
        scope.field = pdx_field_unchosen(table_of(scopes), name);
    scopes->open[++scopes->depth] = scope;
    pdx_scopes_resume(scopes, err);
}

void pdx_scopes_close(pdx_scopes *scopes, pdx_bytes name, pdx_error *err)
{
    size_t depth = find_scope(scopes, pdx_hash_tag_name(name));
    if (depth == 0 || scopes->open[depth].namesakes-- > 0)
        return;
    scopes->depth = depth - 1;
    pdx_scopes_resume(scopes, err);
}
