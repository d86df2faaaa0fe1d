/* The stream is a sequence of items, each a head of 8 bytes and then as many bytes as that says:
 *
 *     | size << 8 | kind | bytes |        ID (NAME TEXT)* [VECTOR TERM*] END
 *
 * The bytes of a TERM are its weight, a double, and then the term. Only a TEXT may be longer than a
 * window. */
#include "input/formats/feed.h"

#include <math.h>

#include "input/formats/json/json_survey.h"
#include "input/formats/vectors.h"

typedef enum item_kind {
    ITEM_END,
    ITEM_ID,
    ITEM_NAME,
    ITEM_TEXT,
    ITEM_VECTOR,
    ITEM_TERM
} item_kind;

enum { HEAD_BYTES = sizeof(uint64_t), MOST_NAME_BYTES = 4096 };

typedef struct item {
    item_kind kind;
    uint64_t size;
} item;

static uint64_t head_of(item_kind kind, uint64_t size)
{
    return size << 8 | kind;
}

static bool send_item(pdx_channel *channel, item_kind kind, pdx_bytes bytes)
{
    return pdx_channel_send(channel, &(uint64_t){head_of(kind, bytes.size)}, HEAD_BYTES) &&
           pdx_channel_send(channel, bytes.data, bytes.size);
}

bool pdx_feed_id(pdx_channel *channel, pdx_bytes id)
{
    PDX_ASSERT(id.size <= PDX_MAX_ID_BYTES);
    return send_item(channel, ITEM_ID, id);
}

bool pdx_feed_field(pdx_channel *channel, pdx_bytes name, pdx_bytes text)
{
    name.size = PDX_MIN(name.size, (size_t)MOST_NAME_BYTES);
    return send_item(channel, ITEM_NAME, name.size > 0 ? name : PDX_UNNAMED) &&
           send_item(channel, ITEM_TEXT, text);
}

bool pdx_feed_vector(pdx_channel *channel)
{
    return send_item(channel, ITEM_VECTOR, (pdx_bytes){NULL, 0});
}

/* A term that is too long is cut to one byte more than the limit, for the reader to report. */
bool pdx_feed_term(pdx_channel *channel, pdx_bytes term, double weight)
{
    size_t size = PDX_MIN(term.size, (size_t)PDX_MAX_ENTRY_TERM_BYTES + 1);
    struct {
        uint64_t head;
        double weight;
    } start = {head_of(ITEM_TERM, sizeof weight + size), weight};
    return pdx_channel_send(channel, &start, sizeof start) &&
           pdx_channel_send(channel, term.data, size);
}

bool pdx_feed_end(pdx_channel *channel)
{
    return send_item(channel, ITEM_END, (pdx_bytes){NULL, 0});
}

/* Consumes an item's head. Unless it is a TEXT, its bytes are then in the window. The end of the
 * stream reads as an END. */
static item take_head(pdx_window *in, pdx_error *err)
{
    if (!pdx_window_need(in, HEAD_BYTES, err))
        return (item){ITEM_END, 0};
    uint64_t head = 0;
    memcpy(&head, in->at, HEAD_BYTES);
    in->at += HEAD_BYTES;
    item next = {(item_kind)(head & 0xFF), head >> 8};
    bool whole = next.kind == ITEM_TEXT || pdx_window_need(in, (size_t)next.size, err);
    in->at = whole ? in->at : in->end;
    return whole ? next : (item){ITEM_END, 0};
}

static pdx_bytes take_bytes(pdx_window *in, item next)
{
    in->at += next.size;
    return (pdx_bytes){in->at - next.size, (size_t)next.size};
}

static pdx_bytes take_term(pdx_window *in, item next, double *weight)
{
    pdx_bytes bytes = take_bytes(in, next);
    memcpy(weight, bytes.data, sizeof *weight);
    return pdx_after(bytes, sizeof *weight);
}

/* The first weights settle the scale, as those of a file do. */
static bool begin_feed(pdx_parser *parser, pdx_error *err)
{
    parser->by_id = parser->in->covered = true;
    if (!parser->options.vectors)
        return true;
    pdx_window in = pdx_window_of(pdx_parser_sample(parser, err));
    bool fractional = false;
    while (pdx_window_size(&in) >= HEAD_BYTES) {
        item next = take_head(&in, err);
        double weight = 0;
        if (next.kind == ITEM_TERM)
            take_term(&in, next, &weight);
        else
            pdx_window_skip(&in, next.size, err);
        fractional |= weight > 0 && weight != floor(weight);
    }
    pdx_vector_settle_scale(parser, fractional);
    return true;
}

/* What is known of the document that is being read. */
typedef struct document {
    size_t fields;         /* how many values it has had */
    bool has_text;         /* one of them is indexed */
    bool malformed;        /* parser->problem says why */
    uint64_t unused_bytes; /* the size of the longest that is left out */
} document;

/* Reads a field, of which `name` is the first item. */
static void take_field(pdx_parser *parser, document *self, item name_item, pdx_error *err)
{
    pdx_window *in = parser->in;
    pdx_bytes name = take_bytes(in, name_item);
    pdx_json_role role = pdx_json_role_at(parser, parser->state, self->fields++, name);
    bool wanted = role.text_rank != 0 || role.is_stored;
    self->has_text |= role.text_rank != 0;
    if (wanted) {
        pdx_parser_value(parser, name, err);
    } else if (parser->records == 0) {
        pdx_text_clear(&parser->key);
        pdx_text_add(&parser->key, name, err);
    }
    uint64_t left = take_head(in, err).size;
    if (!wanted && parser->records == 0)
        pdx_json_note_unused(parser, left, &self->unused_bytes);
    while (left > 0 && pdx_window_need(in, 1, err)) {
        pdx_bytes part = {in->at, (size_t)PDX_MIN(left, pdx_window_size(in))};
        if (wanted)
            pdx_text_add(&parser->text, part, err);
        in->at += part.size;
        left -= part.size;
    }
}

static void take_item(pdx_parser *parser, document *self, item next, pdx_error *err)
{
    bool vectors = parser->options.vectors;
    if (next.kind == ITEM_ID) {
        pdx_text_add(&parser->id, take_bytes(parser->in, next), err);
    } else if (next.kind == ITEM_NAME) {
        take_field(parser, self, next, err);
    } else if (next.kind == ITEM_TERM) {
        double weight = 0;
        pdx_bytes term = take_term(parser->in, next, &weight);
        self->malformed =
            self->malformed || (vectors && !pdx_vector_add(parser, term, weight, err));
    } else if (vectors) {
        pdx_vector_begin(parser, err);
    } else {
        pdx_vector_tell_ignored(parser);
    }
}

/* A document without any field is empty on purpose. One with only other fields is a mistake. */
static pdx_parsed next_document(pdx_parser *parser, pdx_error *err)
{
    if (!pdx_window_need(parser->in, 1, err))
        return PDX_PARSED_END;
    parser->place = parser->records + 1;
    document self = {0};
    for (item next; (next = take_head(parser->in, err)).kind != ITEM_END;)
        take_item(parser, &self, next, err);
    if (self.malformed)
        return PDX_PARSED_MALFORMED;
    if (self.fields > 0 && !self.has_text && !parser->options.vectors &&
        parser->options.index_fields == NULL)
        return pdx_malformed(parser, "it has no field of text (--text-field names those)");
    pdx_json_check_unused(parser, self.unused_bytes);
    return PDX_PARSED_RECORD;
}

const pdx_syntax pdx_feed_syntax = {sizeof(pdx_json_keys), begin_feed, next_document, NULL};
