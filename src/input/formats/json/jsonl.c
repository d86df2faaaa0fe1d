/* JSON objects as records: one on each line, spread over lines, or in an array.
 *
 * An object is read once, from left to right. Each key has a role (json_fields.h), and its value
 * goes straight to the id, to the text, or nowhere. Only a title has to wait, as its use depends
 * on the keys that follow it:
 *
 *     {"title": "T", "text": "x", "id": 7}   the id is 7, and the text is "x T"
 *     {"title": "T", "content": "x"}         the id is T, and the text is "x" (PISA) */
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/gaps.h"
#include "input/formats/json/json.h"
#include "input/formats/json/json_fields.h"
#include "input/formats/json/json_survey.h"
#include "input/formats/json/json_vector.h"
#include "input/formats/vectors.h"

/* What the parser keeps from one record of a file to the next. */
typedef struct json_file {
    pdx_json_keys keys;   /* the roles of its keys */
    bool wrapped;         /* the records are those of the arrays that --record names */
    unsigned open_lists;  /* how many arrays are open around the records */
    size_t indent;        /* of the next byte, as in pdx_json */
    size_t record_indent; /* of the last line that began between records */
} json_file;

static json_file *file_of(const pdx_parser *parser)
{
    return parser->state;
}

/* What is known of the object that is being read. */
typedef struct record {
    pdx_parser *parser;
    pdx_json json;
    unsigned id_rank;      /* of the key that parser->id came from, or 0 */
    unsigned text_rank;    /* of the key last taken as text, or 0 */
    bool has_title;        /* a title waits in parser->aside */
    bool title_is_null;    /* and is null */
    bool has_content;      /* PISA's key for the text was met */
    bool has_many_ids;     /* the id is several values, as in a table that is stored by columns */
    size_t members;        /* how many keys were met */
    uint64_t unused_bytes; /* the size of the longest string or array that is left out */
} record;

/* Makes the next value the id, in place of any worse one. It is text too if an option says so. */
static bool take_id(record *self, pdx_json_role role)
{
    pdx_parser *parser = self->parser;
    int first = pdx_json_peek(&self->json);
    pdx_text_clear(&parser->id);
    if (!pdx_json_value(&self->json, &parser->id))
        return false;
    self->has_many_ids = (first == '{' || first == '[') &&
                         pdx_count_byte(pdx_text_held(&parser->id), PDX_VALUE_SEPARATOR) > 0;
    self->id_rank = role.id_rank;
    if (role.text_rank != 0 || role.is_stored) {
        self->text_rank = role.is_stored ? self->text_rank : role.text_rank;
        pdx_parser_value(parser, pdx_text_held(&parser->key), self->json.err);
        pdx_text_add(&parser->text, pdx_text_held(&parser->id), self->json.err);
    }
    return true;
}

/* Adds the next value to the text, as the field that its key names. */
static bool take_field(record *self)
{
    pdx_parser *parser = self->parser;
    pdx_values *values = parser->text.values;
    if (values != NULL)
        pdx_values_switch(&parser->text,
                          pdx_field_named(values->table, pdx_text_held(&parser->key)),
                          self->json.err);
    return pdx_json_value(&self->json, &parser->text);
}

/* Adds the next value to the text. A query keeps only the values of its best key. */
static bool take_text(record *self, pdx_json_role role)
{
    pdx_parser *parser = self->parser;
    bool only_best = parser->options.queries && self->text_rank != 0;
    if (only_best && role.text_rank > self->text_rank)
        return pdx_json_value(&self->json, NULL);
    if (only_best && role.text_rank < self->text_rank)
        pdx_text_clear(&parser->text);
    self->text_rank = role.text_rank;
    self->has_content |= role.is_content;
    return take_field(self);
}

/* A query's vector of plain numbers is an embedding for another kind of search, and is left out. */
static bool take_vector(record *self)
{
    int first = pdx_json_peek(&self->json);
    if (first == '{')
        return pdx_json_take_vector(self->parser, &self->json);
    if (first == 'n' || self->parser->options.queries)
        return pdx_json_value(&self->json, NULL);
    self->json.problem = "the 'vector' is not an object of terms and their weights";
    return false;
}

/* Drops the next value. In a file's first record, it notes one that could have been text. */
static bool skip_value(record *self)
{
    pdx_parser *parser = self->parser;
    int first = pdx_json_peek(&self->json);
    if ((first == '{' || first == '[') && !parser->options.queries &&
        pdx_is(pdx_text_held(&parser->key), "vector")) {
        pdx_vector_tell_ignored(parser);
        first = 0;
    }
    uint64_t from = pdx_window_offset(parser->in);
    if (!pdx_json_value(&self->json, NULL))
        return false;
    if (parser->records == 0 && (first == '"' || first == '['))
        pdx_json_note_unused(parser, pdx_window_offset(parser->in) - from, &self->unused_bytes);
    return true;
}

/* Reads the members of the object that comes next. parser->key holds the object's own path, to
 * which each key is added in turn. */
static bool take_object(record *self);

/* Sends a member's value where the role of its key says. */
static bool take_member(record *self, pdx_json_role role)
{
    pdx_parser *parser = self->parser;
    pdx_json *json = &self->json;
    if (role.id_rank != 0 && (self->id_rank == 0 || role.id_rank < self->id_rank) &&
        pdx_json_peek(json) != 'n')
        return take_id(self, role);
    if (role.is_title && self->id_rank == 0 && !self->has_title &&
        pdx_json_is_short(json, PDX_MAX_ID_BYTES)) {
        self->has_title = true;
        self->title_is_null = pdx_json_peek(json) == 'n';
        return pdx_json_value(json, &parser->aside);
    }
    if (role.text_rank != 0)
        return take_text(self, role);
    if (role.is_stored)
        return take_field(self);
    if (role.is_vector)
        return take_vector(self);
    if (!role.is_path || pdx_json_peek(json) != '{')
        return skip_value(self);
    pdx_text_add_character(&parser->key, '.', json->err);
    return take_object(self);
}

/* Each key is added to the path that parser->key holds. */
static bool take_object(record *self)
{
    pdx_text *key = &self->parser->key;
    size_t path_bytes = key->held.size;
    if (!pdx_json_enter(&self->json))
        return false;
    for (bool first = true; pdx_json_member(&self->json, first, key); first = false) {
        pdx_json_role role = pdx_json_role_at(self->parser, &file_of(self->parser)->keys,
                                              self->members++, pdx_text_held(key));
        if (!take_member(self, role))
            return false;
        key->held.size = path_bytes;
    }
    return self->json.problem == NULL;
}

/* Adds the title that has waited, unless it is only the id. An option that names it overrules that,
 * but for --text-field. */
static void add_title(record *self, bool is_id, pdx_error *err)
{
    pdx_parser *parser = self->parser;
    pdx_bytes name = pdx_string("title");
    pdx_json_role role = pdx_json_role_of(&parser->options, name);
    bool only_id =
        is_id && self->has_content && pdx_list_place(parser->options.index_fields, name) == 0;
    if (!role.is_stored && (role.text_rank == 0 || only_id))
        return;
    self->text_rank = role.is_stored ? self->text_rank : 1;
    if (self->title_is_null)
        return;
    pdx_parser_value(parser, name, err);
    pdx_text_add(&parser->text, pdx_text_held(&parser->aside), err);
}

/* With --fields or --impacts a document may be empty, and a warning at the end covers that. */
static bool has_substance(const record *self)
{
    const pdx_parser_options *options = &self->parser->options;
    return self->text_rank != 0 || self->parser->has_vector ||
           (!options->queries && (options->index_fields != NULL || options->vectors));
}

/* Settles the id and the title once the whole object is read. PISA's title is the id and nothing
 * else. Any other title is text, and also the id if there is no better one. */
static pdx_parsed complete(record *self, pdx_error *err)
{
    pdx_parser *parser = self->parser;
    pdx_bytes title = pdx_text_held(&parser->aside);
    bool title_is_id = self->has_title && self->id_rank == 0;
    if (self->has_many_ids)
        return pdx_malformed(parser, "the id holds several values (a table needs an object for "
                                     "each row, as pandas writes with orient='records')");
    if (self->id_rank == 0 && !title_is_id && !parser->options.queries &&
        !file_of(parser)->keys.ids.numbered)
        return pdx_malformed(parser, "the object has no id (--id-field names its key)");
    if (title_is_id)
        pdx_text_add(&parser->id, title, err);
    if (self->has_title)
        add_title(self, title_is_id, err);
    if (has_substance(self)) {
        if (self->id_rank == 0 && !title_is_id)
            pdx_parser_number_record(parser, err);
        pdx_json_check_unused(parser, self->unused_bytes);
        return PDX_PARSED_RECORD;
    }
    return pdx_malformed(parser, parser->options.queries
                                     ? "the object has no query (--query-field names its key)"
                                     : "the object has no text (--text-field names its key)");
}

/* Whether the brace that comes next is followed by the key that records begin with. */
static bool has_first_key(const pdx_parser *parser, pdx_error *err)
{
    enum { SPACE_BYTES = 64 };
    const pdx_known_key *key = &file_of(parser)->keys.known[0];
    pdx_window_need(parser->in, SPACE_BYTES + key->size, err);
    pdx_bytes rest = pdx_trim(pdx_after(pdx_window_bytes(parser->in), 1));
    return pdx_starts_with(rest, "\"") && rest.size > key->size + 1 &&
           memcmp(rest.data + 1, key->name, key->size) == 0 &&
           (key->size == 0 || rest.data[key->size + 1] == '"');
}

/* Gives up on a malformed record, and moves to the next object that is indented like a record.
 * With `shares_line`, records stand on one line, so any object that begins with their first key
 * will do. */
static pdx_parsed recover(record *self, bool shares_line, const char *problem)
{
    pdx_parser *parser = self->parser;
    pdx_json *json = &self->json;
    int next = pdx_json_peek(json);
    for (; next >= 0; pdx_json_step(json), next = pdx_json_peek(json))
        if (next == '{' && (json->indent <= json->record_indent ||
                            (shares_line && has_first_key(parser, json->err))))
            break;
    file_of(parser)->open_lists = next >= 0 ? file_of(parser)->open_lists : 0;
    file_of(parser)->indent = json->indent;
    parser->past_limit = json->depth > PDX_JSON_MOST_DEPTH;
    return pdx_malformed(parser, problem);
}

/* Moves to the next array of objects whose key --record names. False if there is none. A key that
 * lies across the end of the window is seen whole in the next, as the two overlap. */
static bool find_records(pdx_parser *parser, pdx_error *err)
{
    enum { OVERLAP_BYTES = 4096 };
    pdx_window *in = parser->in;
    file_of(parser)->indent = PDX_JSON_MID_LINE;
    for (bool more = true; more;) {
        more = pdx_window_need(in, 2 * (size_t)OVERLAP_BYTES, err);
        pdx_bytes rest = pdx_window_bytes(in);
        for (pdx_bytes key; (key = pdx_json_find_array(&rest)).data != NULL;)
            if (pdx_list_place(parser->options.record_name, key) != 0) {
                in->at = rest.data;
                return true;
            }
        in->at = more ? in->end - OVERLAP_BYTES : in->end;
    }
    return false;
}

static bool begin_json(pdx_parser *parser, pdx_error *err)
{
    json_file *file = file_of(parser);
    file->wrapped = parser->options.record_name != NULL;
    if (file->wrapped && !find_records(parser, err))
        pdx_parser_check_records(parser);
    file->keys.ids = pdx_json_survey(parser, err);
    if (parser->options.vectors && !parser->options.queries && parser->weighing.scale == 0)
        pdx_json_survey_weights(parser, pdx_parser_sample(parser, err), err);
    parser->indivisible = file->wrapped || file->keys.ids.numbered;
    return true;
}

/* Skips what may stand between records: array punctuation, the separator of RFC 7464, and the
 * byte-order marks of joined files. */
static int skip_between(pdx_parser *parser, pdx_json *json)
{
    for (;;) {
        int next = pdx_json_peek(json);
        if (json->indent != PDX_JSON_MID_LINE)
            file_of(parser)->record_indent = json->indent;
        if (next == 0xEF && pdx_window_has(json->in, "\xEF\xBB\xBF", 3, json->err)) {
            json->in->at += 3;
            continue;
        }
        if (next != ',' && next != '[' && next != 0x1E &&
            (next != ']' || file_of(parser)->open_lists == 0))
            return next;
        file_of(parser)->open_lists += next == '[';
        file_of(parser)->open_lists -= next == ']';
        pdx_json_step(json);
        if (next == ']' && file_of(parser)->wrapped && file_of(parser)->open_lists == 0)
            find_records(parser, json->err);
    }
}

static pdx_parsed next_object(pdx_parser *parser, pdx_error *err)
{
    record self = {
        parser, {.in = parser->in, .err = err, .indent = file_of(parser)->indent}, .members = 0};
    int next = skip_between(parser, &self.json);
    bool shares_line = self.json.indent == PDX_JSON_MID_LINE;
    self.json.record_indent = file_of(parser)->record_indent;
    pdx_parser_mark(parser);
    if (next < 0)
        return file_of(parser)->open_lists == 0
                   ? PDX_PARSED_END
                   : recover(&self, false, "the JSON array is not closed");
    if (next != '{') {
        /* A stray line says nothing about how records are indented. */
        self.json.record_indent = PDX_JSON_MID_LINE - 1;
        return recover(&self, shares_line, "this is not a JSON object");
    }
    pdx_text_clear(&parser->key);
    if (!take_object(&self))
        return recover(&self, shares_line, self.json.problem);
    file_of(parser)->indent = PDX_JSON_MID_LINE;
    return complete(&self, err);
}

/* Whether the text begins with an object and its first key, alone or in an array. */
static bool opens_json(pdx_bytes start)
{
    if (pdx_starts_with(start, "[") || pdx_starts_with(start, "\x1E"))
        start = pdx_trim(pdx_after(start, 1));
    return pdx_starts_with(start, "{") && pdx_starts_with(pdx_trim(pdx_after(start, 1)), "\"");
}

/* In a directory a file needs a key of documents, which sets it apart from settings. */
static pdx_fit detect_json(const pdx_clues *clues)
{
    bool fits = opens_json(pdx_skip_prologue(clues->head)) &&
                (clues->named || pdx_json_count_document_keys(clues->fields, clues->head, 1) > 0);
    return fits ? PDX_FIT_SIGNATURE : PDX_FIT_NONE;
}

static bool has_object_lines(const pdx_clues *clues, size_t least)
{
    if (!pdx_starts_with(clues->head, "{"))
        return false;
    pdx_line_facts facts = pdx_study_lines(clues);
    return facts.objects > facts.lines / 2 && facts.objects >= least;
}

static bool suspect_json(const pdx_clues *clues, pdx_advice *advice)
{
    if (!has_object_lines(clues, 2))
        return false;
    *advice = (pdx_advice){"JSON lines; if each object is a document, give --text-field"};
    return true;
}

/* A file may be cut only if it has one object on each line. */
static const char *record_start(const pdx_clues *clues)
{
    return has_object_lines(clues, 1) ? "\n{" : NULL;
}

const pdx_format_spec pdx_jsonl_format = {
    .name = "jsonl",
    .endings = "jsonl,ndjson",
    .named_endings = "json",
    .detect = detect_json,
    .suspect = suspect_json,
    .record_start = record_start,
    .syntax = &(const pdx_syntax){sizeof(json_file), begin_json, next_object, NULL},
    .has_fields = true,
    .has_record_name = true,
};
