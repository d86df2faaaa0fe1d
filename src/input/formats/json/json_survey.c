/* Gathers what the keys that are named like ids hold in a file's first records, for ids.c to judge.
 * Faults are passed over here, and reported when the records are read in earnest. */
#include "input/formats/json/json_survey.h"

#include "input/formats/ids.h"
#include "input/formats/json/json.h"
#include "input/formats/json/json_fields.h"

typedef struct survey {
    pdx_parser *parser;
    size_t objects; /* how many have been begun */
    size_t records; /* how many of them were sound, and ended within the sample */
    pdx_id_survey ids;
    bool has_text;                     /* the last object has a key for text */
    bool has_many_texts, has_many_ids; /* an array or an object is the value of such a key */
} survey;

static bool survey_member(survey *self, pdx_json *json)
{
    pdx_parser *parser = self->parser;
    pdx_json_role role = pdx_json_role_of(&parser->options, pdx_text_held(&parser->key));
    int first = pdx_json_peek(json);
    bool nested = first == '{' || first == '[';
    self->has_text |= role.text_rank != 0 || role.is_vector;
    self->ids.has_content |= role.is_content;
    self->has_many_texts |= role.text_rank != 0 && nested;
    if (role.id_rank == 0 && !role.is_title)
        return pdx_json_value(json, NULL);
    pdx_text_clear(&parser->id);
    if (!pdx_json_value(json, &parser->id))
        return false;
    pdx_bytes value = pdx_text_held(&parser->id);
    bool many = nested && pdx_count_byte(value, PDX_VALUE_SEPARATOR) > 0;
    self->has_many_ids |= many && role.id_rank != 0;
    if (parser->options.id_field != NULL)
        return true;
    self->ids.met_ranks |= 1U << role.id_rank;
    if (!many)
        pdx_candidate_add(role.id_rank != 0 ? &self->ids.by_rank[role.id_rank] : &self->ids.title,
                          self->records, value);
    return true;
}

static bool survey_object(survey *self, pdx_window *in, pdx_error *err)
{
    pdx_text *key = &self->parser->key;
    pdx_json json = {.in = in, .err = err, .indent = PDX_JSON_MID_LINE, .closes = true};
    pdx_json_enter(&json);
    pdx_text_clear(key);
    for (bool first = true; pdx_json_member(&json, first, key); first = false) {
        if (!survey_member(self, &json))
            return false;
        pdx_text_clear(key);
    }
    return json.problem == NULL;
}

/* After a fault it goes on at the next line that opens an object. */
static void survey_objects(survey *self, pdx_bytes sample, pdx_error *err)
{
    pdx_window in = pdx_window_of(sample);
    while (self->records < PDX_SAMPLED_RECORDS &&
           pdx_text_take_before(NULL, &in, '{', '{', '{', err) >= 0) {
        const uint8_t *start = in.at;
        self->objects++;
        self->has_text = false;
        if (survey_object(self, &in, err)) {
            self->records++;
            self->ids.documents += self->has_text;
        } else {
            in.at = start;
            pdx_text_take_to(NULL, &in, "\n{", err);
        }
    }
}

/* A quote inside a string is escaped, so this pattern can only be a key. */
pdx_bytes pdx_json_find_array(pdx_bytes *rest)
{
    while (rest->size > 0) {
        pdx_bytes key = pdx_cut(rest, '"');
        pdx_bytes value = pdx_trim(*rest);
        if (!pdx_starts_with(value, ":") || pdx_ends_with(key, "\\"))
            continue;
        value = pdx_trim(pdx_after(value, 1));
        if (pdx_starts_with(value, "[") && pdx_starts_with(pdx_trim(pdx_after(value, 1)), "{")) {
            *rest = value;
            return key;
        }
    }
    return (pdx_bytes){NULL, 0};
}

/* The key of an array whose objects look like documents. If the file's object has no text of its
 * own, any array of objects will do. */
static pdx_bytes find_wrapped(const survey *self, pdx_bytes rest)
{
    enum { MOST_ARRAYS = 20 };
    const pdx_parser_options *options = &self->parser->options;
    pdx_bytes first = {NULL, 0};
    for (size_t i = 0; i < MOST_ARRAYS; i++) {
        pdx_bytes key = pdx_json_find_array(&rest);
        if (key.data == NULL)
            break;
        pdx_bytes later = rest;
        if (pdx_json_count_document_keys(options, pdx_cut(&later, '}'), 1) > 0 &&
            pdx_json_count_document_keys(options, later, 1) > 0)
            return key;
        first = i == 0 && !self->has_text ? key : first;
    }
    return first;
}

/* For a file that is a single object. */
static void tell_of_wrapper(const survey *self, pdx_bytes sample, bool numbered)
{
    enum { MOST_KEY_BYTES = 64 };
    pdx_parser *parser = self->parser;
    pdx_bytes key = find_wrapped(self, sample);
    int size = (int)PDX_MIN(key.size, (size_t)MOST_KEY_BYTES);
    bool by_columns = numbered && self->has_many_texts;
    if (key.data != NULL)
        pdx_notice(parser->options.observer,
                   "%s: the objects under the key '%.*s' are not read as documents; if each is "
                   "one, give --record %.*s",
                   parser->input->name, size, (const char *)key.data, size, (const char *)key.data);
    else if (by_columns)
        pdx_notice(parser->options.observer,
                   "%s is read as one document, but its text is several values; a table needs an "
                   "object for each row",
                   parser->input->name);
    parser->told_many = key.data != NULL || by_columns;
}

pdx_json_ids pdx_json_judge_ids(const pdx_id_survey *facts, const pdx_parser_options *options)
{
    pdx_json_ids ids = {.best_rank = pdx_choose_id(facts->by_rank, options)};
    for (unsigned rank = 1; rank < PDX_ID_RANKS; rank++)
        if (!pdx_candidate_is_usable(&facts->by_rank[rank], rank, options))
            ids.unusable_ranks |= facts->met_ranks & 1U << rank;
    /* Outside PISA's files a title is an id only by luck, so each document must have its own. */
    size_t titles = options->ids_may_repeat ? facts->title.values : facts->title.distinct;
    bool titles_are_ids = titles > 0 && (facts->has_content || titles >= facts->documents);
    ids.numbered = ids.best_rank == 0 && !titles_are_ids;
    ids.title_unusable = ids.numbered && (facts->met_ranks & 1) != 0;
    return ids;
}

static pdx_json_ids judge_ids(const survey *self)
{
    pdx_json_ids ids = pdx_json_judge_ids(&self->ids, &self->parser->options);
    /* A lone object with many ids is a table that is stored by columns, and is malformed. */
    return self->objects == 1 && self->has_many_ids && ids.best_rank == 0 ? (pdx_json_ids){0} : ids;
}

pdx_json_role pdx_json_role_in(const pdx_json_ids *ids, const pdx_parser_options *options,
                               pdx_bytes key)
{
    pdx_json_role role = pdx_json_role_of(options, key);
    role.is_title &= !ids->title_unusable;
    if (role.id_rank == 0 || options->id_field != NULL)
        return role;
    if ((ids->unusable_ranks >> role.id_rank & 1) != 0)
        role.id_rank = 0;
    else
        role.id_rank = role.id_rank == ids->best_rank ? 1 : role.id_rank + 1;
    return role;
}

pdx_json_role pdx_json_role_at(pdx_parser *parser, pdx_json_keys *keys, size_t place, pdx_bytes key)
{
    bool fits = place < PDX_COUNT_OF(keys->known) && key.size <= sizeof keys->known[0].name;
    pdx_known_key *known = fits ? &keys->known[place] : NULL;
    if (fits && known->size == key.size && memcmp(known->name, key.data, key.size) == 0)
        return known->role;
    pdx_parser_note_name(parser, key);
    pdx_json_role role = pdx_json_role_in(&keys->ids, &parser->options, key);
    if (fits) {
        *known = (pdx_known_key){.size = key.size, .role = role};
        memcpy(known->name, key.data, key.size);
    }
    return role;
}

pdx_json_ids pdx_json_survey(pdx_parser *parser, pdx_error *err)
{
    const pdx_parser_options *options = &parser->options;
    pdx_bytes sample = pdx_parser_sample(parser, err);
    survey self = {.parser = parser};
    survey_objects(&self, sample, err);
    pdx_json_ids ids = options->id_field == NULL ? judge_ids(&self) : (pdx_json_ids){0};
    if (self.objects == 1 && !options->queries && options->record_name == NULL &&
        !parser->told_many)
        tell_of_wrapper(&self, sample, ids.numbered);
    return ids;
}
