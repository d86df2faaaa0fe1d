/* Finds the start and end tags of records in SGML, and copies what lies between them unparsed.
 *
 * Records do not nest. A start tag inside a record therefore means that the record has lost its
 * end tag, unless it looks like a part of the text, such as a <doc> in the middle of a line of a
 * stored page. */
#include "input/formats/markup/elements.h"

#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/markup/markup.h"

enum { MOST_TAG_BYTES = PDX_MAX_ID_BYTES + 4096 };

/* A tag that lies in the window, and is not yet consumed. */
typedef struct tag {
    bool closing;         /* it is an end tag */
    pdx_bytes name;       /* empty if this is no tag after all */
    pdx_bytes attributes; /* all between the name and the greater-than sign */
    const uint8_t *end;   /* the byte after it */
} tag;

/* Looks at the tag that may begin at the less-than sign that comes next. On a pipe it waits for
 * no more input than the tag. */
static tag peek_tag(pdx_window *in, pdx_error *err)
{
    PDX_ASSERT(*in->at == '<');
    size_t size = 1;
    while (size < MOST_TAG_BYTES && pdx_window_need(in, size + 1, err)) {
        size = (size_t)(pdx_find_any(in->at + size, in->end, '>', '<', '<') - in->at);
        if (size < pdx_window_size(in))
            break;
    }
    if (size >= PDX_MIN(pdx_window_size(in), (size_t)MOST_TAG_BYTES) || in->at[size] != '>')
        return (tag){.name = {in->at, 0}};
    tag found = {.closing = in->at[1] == '/', .end = in->at + size + 1};
    found.name = pdx_tag_name(pdx_span(in->at + 1 + found.closing, found.end));
    found.attributes = pdx_span(found.name.data + found.name.size, found.end - 1);
    return found;
}

/* Moves to the next start or end tag that has one of `names`. A comment between records is
 * skipped only as far as the end of its line, so that an unclosed one cannot hide them all. */
static bool find_start(pdx_parser *parser, const char *const *names, size_t *kind, tag *start,
                       pdx_error *err)
{
    pdx_window *in = parser->in;
    while (pdx_text_take_before(NULL, in, '<', '<', '<', err) >= 0) {
        *start = peek_tag(in, err);
        for (*kind = 0; names[*kind] != NULL; ++*kind)
            if (pdx_is(start->name, names[*kind]))
                return true;
        bool comment = pdx_window_has(in, "<!--", 4, err);
        in->at++;
        while (comment && pdx_text_take_before(NULL, in, '-', '\n', '\n', err) == '-') {
            comment = !pdx_window_has(in, "-->", 3, err);
            in->at++;
        }
    }
    return false;
}

/* Whether `name` is that of the record's start tag. A stored page may have elements of the same
 * name, so the case must be that of the start tag, or all capitals. */
static bool is_spelled(pdx_bytes name, pdx_bytes start)
{
    bool capitals = true;
    for (size_t i = 0; i < name.size; i++)
        capitals &= name.data[i] < 'a';
    return pdx_same(name, start) && (capitals || memcmp(name.data, start.data, name.size) == 0);
}

/* Whether a start tag inside a record is that of the next one, and not a word of its text. */
static bool starts_record(pdx_parser *parser, const tag *start, pdx_error *err)
{
    enum { AHEAD_BYTES = 32 };
    pdx_bytes before = pdx_text_held(&parser->aside);
    size_t size = (size_t)(start->end - parser->in->at);
    if (before.size == 0 || before.data[before.size - 1] == '\n' || start->attributes.size > 0)
        return true;
    pdx_window_need(parser->in, size + AHEAD_BYTES, err);
    pdx_bytes after = pdx_after(pdx_window_bytes(parser->in), size);
    after = pdx_trim((pdx_bytes){after.data, PDX_MIN(after.size, (size_t)AHEAD_BYTES)});
    return pdx_starts_with(after, "<docno>") || pdx_starts_with(after, "<num>");
}

/* Moves input to parser->aside up to the end tag of `name`, which it consumes. False if the file
 * ends or the next record starts first. */
static bool take_content(pdx_parser *parser, pdx_bytes name, pdx_error *err)
{
    pdx_window *in = parser->in;
    while (pdx_text_take_before(&parser->aside, in, '<', '<', '<', err) >= 0) {
        bool likely = pdx_window_need(in, 3, err) &&
                      pdx_lower(in->at[in->at[1] == '/' ? 2 : 1]) == pdx_lower(name.data[0]);
        tag found = likely ? peek_tag(in, err) : (tag){.closing = false};
        bool matches = found.name.size == name.size && is_spelled(found.name, name);
        if (matches && found.closing) {
            in->at = found.end;
            return true;
        }
        if (matches && starts_record(parser, &found, err))
            return false;
        pdx_text_take_byte(&parser->aside, in, err);
    }
    return false;
}

/* Reports that the record lacks a tag. `opener` is "<" or "</". */
static pdx_parsed lacks(pdx_parser *parser, const char *opener, const char *name)
{
    (void)snprintf(parser->wording, sizeof parser->wording, "the record has no %s%s>", opener,
                   name);
    return pdx_malformed(parser, parser->wording);
}

pdx_parsed pdx_cut_element(pdx_parser *parser, const char *const *names,
                           const char *const *id_attributes, size_t *kind, pdx_error *err)
{
    tag start;
    if (!find_start(parser, names, kind, &start, err))
        return PDX_PARSED_END;
    pdx_parser_mark(parser);
    parser->in->at = start.end;
    if (start.closing)
        return lacks(parser, "<", names[*kind]);
    bool empty = pdx_ends_with(start.attributes, "/");
    start.attributes.size -= empty;
    for (; *id_attributes != NULL && pdx_text_is_empty(&parser->id); id_attributes++) {
        pdx_bytes id = pdx_tag_attribute(start.attributes, *id_attributes);
        if (id.data != NULL)
            pdx_text_add(&parser->id, id, err);
    }
    uint8_t name[PDX_TAG_NAME_BYTES] = {0};
    memcpy(name, start.name.data, start.name.size);
    if (empty || take_content(parser, (pdx_bytes){name, start.name.size}, err))
        return PDX_PARSED_RECORD;
    return lacks(parser, "</", names[*kind]);
}
