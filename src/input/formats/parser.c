/* The loop that all formats share: it asks the format for a record, checks the record's id and
 * size, and reports and skips those that are malformed. */
#include "input/formats/parser.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/formats/gaps.h"
#include "input/stream/decompress.h"
#include "input/stream/encodings/utf8.h"

enum {
    MOST_REPORTS = 10, /* malformed records after these are only counted */
    MOST_KEY_BYTES = 4096,
    ID_PADDING_BYTES = 1024, /* white space around an id of the greatest size */
};

void pdx_parser_init(pdx_parser *parser, const pdx_parser_options *options)
{
    *parser = (pdx_parser){.options = *options, .spill = {.dir = options->temp_dir}};
    parser->id.most_bytes = PDX_MAX_ID_BYTES + ID_PADDING_BYTES;
    parser->text = options->queries
                       ? (pdx_text){.most_bytes = PDX_MAX_QUERY_BYTES}
                       : (pdx_text){.spill = &parser->spill, .most_bytes = PDX_WINDOW_BYTES};
    parser->aside = parser->text;
    parser->key.most_bytes = MOST_KEY_BYTES;
}

bool pdx_parser_record_values(pdx_parser *parser, const pdx_field_options *fields, pdx_error *err)
{
    pdx_values *values = pdx_alloc(sizeof *values, err);
    if (values == NULL)
        return false;
    parser->text.values = values;
    values->spill.dir = parser->options.temp_dir;
    values->table = pdx_field_table_create(fields, err);
    if (values->table == NULL)
        return false;
    parser->options.text_fields = pdx_field_table_texts(values->table);
    parser->options.index_fields = fields->indexed;
    parser->options.stored_fields = fields->stored;
    parser->options.vectors = fields->only_stored;
    parser->options.keeps_text = !fields->none;
    return true;
}

static void free_values(pdx_values *values)
{
    if (values == NULL)
        return;
    pdx_field_table_free(values->table);
    pdx_spill_close(&values->spill);
    pdx_free(values);
}

static void free_state(pdx_parser *parser)
{
    if (parser->state != NULL && parser->syntax->end != NULL)
        parser->syntax->end(parser);
    pdx_free(parser->state);
    parser->state = NULL;
}

void pdx_parser_free(pdx_parser *parser)
{
    free_state(parser);
    free_values(parser->text.values);
    pdx_input_free(&parser->replay);
    pdx_spill_close(&parser->spill);
    pdx_buffer_free(&parser->id.held);
    pdx_buffer_free(&parser->text.held);
    pdx_buffer_free(&parser->aside.held);
    pdx_buffer_free(&parser->key.held);
    pdx_buffer_free(&parser->valid_id);
}

bool pdx_parser_begin(pdx_parser *parser, const pdx_syntax *syntax, pdx_input *input,
                      pdx_error *err)
{
    PDX_ASSERT(syntax->next != NULL && input->depth > 0);
    free_state(parser);
    parser->syntax = syntax;
    parser->input = input;
    parser->in = pdx_input_top(input);
    parser->by_offset = parser->by_row = parser->by_id = parser->indivisible = false;
    parser->records = 0;
    if (syntax->state_bytes > 0)
        parser->state = pdx_alloc(syntax->state_bytes, err);
    if (pdx_failed(err))
        return false;
    return (syntax->begin == NULL || syntax->begin(parser, err)) && !pdx_failed(err);
}

typedef struct place_text {
    char text[PDX_MESSAGE_BYTES];
} place_text;

/* What messages call the record, as in "c.tsv, line 7". Returns room->text. */
static const char *place_of(const pdx_parser *parser, place_text *room)
{
    enum { SHOWN_ID_BYTES = 60 };
    pdx_bytes id = pdx_text_held(&parser->id);
    id.size = pdx_utf8_valid_bytes((pdx_bytes){id.data, PDX_MIN(id.size, SHOWN_ID_BYTES)});
    const char *unit = parser->by_row ? "row" : parser->by_offset ? "byte" : "line";
    if (parser->by_id)
        (void)snprintf(room->text, sizeof room->text, "document %" PRIu64 " ('%.*s')",
                       parser->place, (int)id.size, (const char *)id.data);
    else
        (void)snprintf(room->text, sizeof room->text, "%s, %s %" PRIu64, parser->input->name, unit,
                       parser->place);
    return room->text;
}

bool pdx_parser_refuse(const pdx_parser *parser, pdx_code code, const char *problem, pdx_error *err)
{
    place_text room;
    return pdx_fail(err, code, "%s: %s", place_of(parser, &room), problem);
}

/* Deals with a malformed record: fails if the options are strict, and otherwise counts it. */
static bool report(pdx_parser *parser, pdx_error *err)
{
    PDX_ASSERT(parser->problem != NULL);
    if (parser->options.strict)
        return pdx_parser_refuse(parser, parser->past_limit ? PDX_ERR_LIMIT : PDX_ERR_INPUT,
                                 parser->problem, err);
    parser->oversized_records += parser->past_limit;
    place_text room;
    if (++parser->malformed_records <= MOST_REPORTS)
        pdx_notice(parser->options.observer, "%s: %s; the record is skipped%s",
                   place_of(parser, &room), parser->problem,
                   parser->malformed_records == MOST_REPORTS ? ", and further ones are not listed"
                                                             : "");
    return true;
}

void pdx_parser_tell_once(const pdx_parser *parser, bool *told, const char *message)
{
    place_text room;
    if (!*told)
        pdx_notice(parser->options.observer, "%s: %s", place_of(parser, &room), message);
    *told = true;
}

void pdx_parser_tell_repair(pdx_parser *parser)
{
    pdx_parser_tell_once(parser, &parser->told_repair,
                         "bytes that are not UTF-8 are read as Windows-1252, here and from now on; "
                         "--encoding names another encoding");
}

pdx_window *pdx_parser_replay(pdx_parser *parser, const pdx_text *text, pdx_error *err)
{
    PDX_ASSERT(text == &parser->aside || text == &parser->text);
    if (text->spilled_bytes == 0) {
        parser->held = pdx_window_of(pdx_text_held(text));
        return &parser->held;
    }
    pdx_input_pop(&parser->replay, 0);
    if (!pdx_input_push(&parser->replay, pdx_text_source(text, err), err))
        return NULL;
    pdx_window *window = pdx_input_top(&parser->replay);
    return pdx_window_need(window, 1, err) ? window : NULL;
}

bool pdx_parser_stack(pdx_parser *parser, const pdx_window *window, pdx_error *err)
{
    return window != &parser->held ||
           (pdx_input_push(&parser->replay, pdx_text_source(&parser->aside, err), err) &&
            pdx_window_skip(pdx_input_top(&parser->replay), pdx_window_offset(window), err));
}

void pdx_parser_value(pdx_parser *parser, pdx_bytes name, pdx_error *err)
{
    pdx_values *values = parser->text.values;
    if (values != NULL)
        pdx_values_begin(&parser->text, pdx_field_named(values->table, name), err);
    else
        pdx_text_gap(&parser->text, err);
}

void pdx_parser_note_name(pdx_parser *parser, pdx_bytes name)
{
    if (parser->text.values != NULL)
        pdx_field_note(parser->text.values->table, name);
}

void pdx_parser_clear_text(pdx_parser *parser)
{
    pdx_text_clear(&parser->text);
    if (parser->text.values != NULL)
        pdx_values_clear(parser->text.values);
}

bool pdx_is_file_id(const char *id_field)
{
    return id_field != NULL && pdx_list_place("name,stem", pdx_string(id_field)) != 0;
}

/* The file's name without its directory. The stem also lacks the ending of a compressed file, and
 * then the last extension; a period that begins a name starts none. */
static pdx_bytes last_name(const char *path, bool stem)
{
    const char *slash = strrchr(path, '/');
    pdx_bytes name = pdx_string(slash != NULL ? slash + 1 : path);
    if (!stem)
        return name;
    pdx_bytes plain = pdx_uncompressed_name(name);
    name = plain.size > 0 ? plain : name;
    const uint8_t *period = memrchr(name.data, '.', name.size);
    return period != NULL && period > name.data ? pdx_span(name.data, period) : name;
}

static void add_name(pdx_parser *parser, pdx_bytes name, pdx_error *err)
{
    pdx_text_add(&parser->id, name, err);
    if (parser->options.name_suffix != NULL)
        pdx_text_add(&parser->id, pdx_string(parser->options.name_suffix), err);
}

void pdx_parser_name(pdx_parser *parser, pdx_error *err)
{
    const char *path = parser->input->name;
    const char *part = parser->options.id_field;
    add_name(parser,
             pdx_is_file_id(part) ? last_name(path, pdx_is(pdx_string(part), "stem"))
                                  : pdx_string(path),
             err);
}

void pdx_parser_number(pdx_parser *parser, uint64_t number, pdx_error *err)
{
    uint8_t digits[20]; /* filled from the end; snprintf would take longer than reading a line */
    uint8_t *first = digits + sizeof digits;
    do
        *--first = (uint8_t)('0' + number % 10);
    while ((number /= 10) > 0);
    if (parser->options.several_files) {
        add_name(parser, pdx_string(parser->input->name), err);
        pdx_text_add_character(&parser->id, ':', err);
    }
    pdx_text_add(&parser->id, pdx_span(first, digits + sizeof digits), err);
}

void pdx_parser_number_record(pdx_parser *parser, pdx_error *err)
{
    pdx_text_clear(&parser->id);
    pdx_parser_number(parser, parser->records + 1, err);
    if (!parser->options.queries)
        pdx_parser_tell_once(parser, &parser->told_numbered,
                             "the records have no ids, so they are numbered; --id-field names a "
                             "field that holds ids");
}

void pdx_parser_check_records(pdx_parser *parser)
{
    if (parser->records > 0 || parser->options.record_name == NULL || parser->told_no_record)
        return;
    pdx_notice(parser->options.observer, "%s has no '%s', which --record names",
               parser->input->name, parser->options.record_name);
    parser->told_no_record = true;
}

pdx_bytes pdx_parser_sample(pdx_parser *parser, pdx_error *err)
{
    pdx_window *in = parser->in;
    if (parser->options.queries)
        pdx_window_peek_line(in, err);
    else
        pdx_window_need(in, PDX_WINDOW_BYTES, err);
    return (pdx_bytes){in->at, PDX_MIN(pdx_window_size(in), (size_t)PDX_WINDOW_BYTES)};
}

/* The id without its padding. Files that were joined with cat have byte-order marks in the
 * middle, which count as padding. */
static pdx_bytes bare_id(const pdx_text *id)
{
    pdx_bytes bytes = pdx_text_held(id);
    if (bytes.size >= 3 && memcmp(bytes.data, "\xEF\xBB\xBF", 3) == 0)
        bytes = pdx_after(bytes, 3);
    return pdx_trim(bytes);
}

/* Sets *id for a record that its format accepted, and applies the rules that hold for every
 * format. */
static pdx_parsed check_record(pdx_parser *parser, pdx_bytes *id, pdx_error *err)
{
    bool repaired = false;
    *id = bare_id(&parser->id);
    if (id->size == 0)
        return pdx_malformed(parser, "the id is empty");
    if (pdx_utf8_repair(id, &parser->valid_id, &repaired, err) && repaired)
        pdx_parser_tell_repair(parser);
    if (parser->text.values != NULL)
        pdx_values_finish(&parser->text, err);
    else
        pdx_text_drop_last_gap(&parser->text);
    /* A query that is too long is handed over, so that its batch can report it by its id. */
    parser->past_limit = parser->id.too_long || id->size > PDX_MAX_ID_BYTES;
    return parser->past_limit ? pdx_malformed(parser, "the id is longer than the limit of 64 KiB")
                              : PDX_PARSED_RECORD;
}

bool pdx_parser_next(pdx_parser *parser, pdx_bytes *id, pdx_error *err)
{
    PDX_ASSERT(parser->syntax != NULL);
    for (;;) {
        pdx_input_pop(&parser->replay, 0);
        pdx_text_clear(&parser->id);
        pdx_parser_clear_text(parser);
        pdx_text_clear(&parser->aside);
        pdx_spill_close(&parser->spill);
        parser->past_limit = parser->has_vector = false;
        pdx_parsed parsed = parser->syntax->next(parser, err);
        parser->records++;
        *id = (pdx_bytes){NULL, 0};
        if (parsed == PDX_PARSED_RECORD)
            parsed = check_record(parser, id, err);
        if (pdx_failed(err) || parsed == PDX_PARSED_RECORD || parsed == PDX_PARSED_END)
            return !pdx_failed(err);
        if (parsed == PDX_PARSED_MALFORMED && !report(parser, err))
            return false;
    }
}
