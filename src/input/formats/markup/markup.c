/* Strips tags, comments and declarations from HTML and SGML, and decodes their entities.
 *
 * No tree is built and tags need not match, so broken markup costs no more than itself. Most
 * tags separate the words on either side. Inline tags in HTML do not (boundaries.h):
 *
 *     <p>H<b>el</b>lo<br>1 < 2 &amp; 3    gives    Hello 1 < 2 & 3 */
#include "input/formats/markup/markup.h"

#include "base/ascii.h"
#include "input/formats/markup/entities.h"

enum { MOST_SGML_TAG_BYTES = 4096 };

static bool is_name_byte(uint8_t byte)
{
    return pdx_is_letter(byte) || pdx_is_digit(byte) || byte == '-' || byte == '_' || byte == ':' ||
           byte == '.';
}

pdx_bytes pdx_tag_name(pdx_bytes text)
{
    size_t most = PDX_MIN(text.size, (size_t)PDX_TAG_NAME_BYTES);
    size_t size = 0;
    while (size < most && is_name_byte(text.data[size]))
        size++;
    pdx_bytes rest = pdx_after(text, size);
    bool ends = rest.size > 0 &&
                (rest.data[0] == '>' || pdx_is_space(rest.data[0]) || pdx_starts_with(rest, "/>"));
    return (pdx_bytes){text.data, ends && pdx_is_letter(text.data[0]) ? size : 0};
}

pdx_bytes pdx_tag_attribute(pdx_bytes attributes, const char *name)
{
    for (pdx_bytes rest = attributes; rest.size > 0;) {
        pdx_bytes key = pdx_trim(pdx_cut(&rest, '='));
        rest = pdx_trim(rest);
        uint8_t quote = rest.size > 0 ? rest.data[0] : 0;
        bool quoted = quote == '"' || quote == '\'';
        rest = pdx_after(rest, quoted);
        pdx_bytes value = pdx_cut(&rest, quoted ? quote : ' ');
        if (pdx_is(key, name))
            return value;
    }
    return (pdx_bytes){NULL, 0};
}

/* Consumes the rest of an HTML tag, and returns whether it ends in "/>". A quoted value may hold
 * any byte, and be of any length. */
static bool skip_html_attributes(pdx_window *in, pdx_error *err)
{
    for (;;) {
        int stop = pdx_text_take_before(NULL, in, '>', '=', '/', err);
        in->at += stop >= 0;
        if (stop < 0 || stop == '>')
            return false;
        int next = pdx_window_skip_space(in, err);
        if (next == '>') {
            in->at++;
            return stop == '/';
        }
        if (stop == '=' && (next == '"' || next == '\'')) {
            in->at++;
            pdx_text_take_until(NULL, in, (uint8_t)next, (uint8_t)next, err);
        }
    }
}

/* Consumes an SGML tag whose attributes begin at `from`, or returns false if it is no tag. Text
 * has less-than signs too, as in "a<b and c>d", so a tag must be short and its attributes must
 * have values. */
static bool skip_sgml_attributes(pdx_markup *markup, const uint8_t *from)
{
    pdx_window *in = markup->in;
    const uint8_t *end = in->at + PDX_MIN(pdx_window_size(in), (size_t)MOST_SGML_TAG_BYTES);
    const uint8_t *stop = pdx_find_any(from, end, '>', '<', '<');
    if (stop == end || *stop != '>')
        return false;
    markup->empty = stop[-1] == '/';
    pdx_bytes attributes = pdx_trim(pdx_span(from, stop - markup->empty));
    if (attributes.size > 0 && memchr(attributes.data, '=', attributes.size) == NULL)
        return false;
    in->at = stop + 1;
    return true;
}

/* Reads the tag that comes next. False, with nothing consumed, if the less-than sign begins
 * none. */
static bool take_tag(pdx_markup *markup, pdx_error *err)
{
    PDX_ASSERT(*markup->in->at == '<');
    pdx_window *in = markup->in;
    markup->closing = pdx_window_size(in) > 1 && in->at[1] == '/';
    pdx_bytes name = pdx_tag_name(pdx_after(pdx_window_bytes(in), 1U + markup->closing));
    if (name.size == 0)
        return false;
    markup->name_bytes = name.size;
    memcpy(markup->name, name.data, name.size);
    if (!markup->html)
        return skip_sgml_attributes(markup, name.data + name.size);
    in->at = name.data + name.size;
    markup->empty = skip_html_attributes(in, err);
    return true;
}

/* Consumes a comment, a declaration or a CDATA section, if one comes next. */
static bool take_remark(pdx_markup *markup, pdx_text *to, pdx_error *err)
{
    pdx_window *in = markup->in;
    pdx_bytes ahead = pdx_window_bytes(in);
    if (ahead.size < 3 || (ahead.data[1] != '!' && ahead.data[1] != '?'))
        return false;
    if (pdx_starts_with(ahead, "<![CDATA[")) {
        in->at += strlen("<![CDATA[");
        if (pdx_text_take_to(to, in, "]]>", err))
            in->at += strlen("]]>");
        return true;
    }
    bool comment = pdx_starts_with(ahead, "<!--");
    if (!comment && !markup->html && !pdx_starts_with(ahead, "<!doctype") &&
        !pdx_starts_with(ahead, "<?xml"))
        return false;
    markup->doctypes += pdx_starts_with(ahead, "<!doctype html");
    pdx_window_skip_past(in, comment ? "-->" : ">", err);
    if (to != NULL && !markup->html)
        pdx_text_separate(to, err);
    return true;
}

bool pdx_markup_take_raw(pdx_markup *markup, pdx_text *to, pdx_error *err)
{
    pdx_window *in = markup->in;
    while (pdx_text_take_before(to, in, '<', '<', '<', err) >= 0) {
        pdx_window_need(in, PDX_TAG_NAME_BYTES + 4, err);
        pdx_bytes ahead = pdx_window_bytes(in);
        if (pdx_starts_with(ahead, "</") &&
            pdx_same(pdx_tag_name(pdx_after(ahead, 2)), pdx_markup_name(markup)))
            return true;
        pdx_text_take_byte(to, in, err);
    }
    return false;
}

/* The boundary that the tag just read makes. In SGML every tag ends a word. So does a link that
 * another tag follows at once, as it is likely an entry of a menu. */
static pdx_boundary boundary_of(pdx_markup *markup, pdx_error *err)
{
    pdx_bytes name = pdx_markup_name(markup);
    if (markup->is_query)
        return PDX_BOUNDARY_WORD;
    int next = markup->closing ? pdx_window_peek(markup->in, err) : 0;
    if (markup->html)
        return next == '<' && pdx_is(name, "a") ? PDX_BOUNDARY_WORD : pdx_html_boundary(name);
    pdx_boundary boundary = markup->closing
                                ? pdx_outline_close(&markup->outline, name, next)
                                : pdx_outline_open(&markup->outline, name, markup->empty);
    return boundary == PDX_BOUNDARY_NONE ? PDX_BOUNDARY_WORD : boundary;
}

/* Acts on the tag just read: counts the open elements that hold text, and skips a script or
 * style. */
static void follow_tag(pdx_markup *markup, pdx_error *err)
{
    pdx_bytes name = pdx_markup_name(markup);
    if (markup->empty)
        return;
    if (markup->fields != NULL && pdx_list_place(markup->fields, name) != 0) {
        markup->met_field = true;
        if (!markup->closing)
            markup->open_fields++;
        else if (markup->open_fields > 0)
            markup->open_fields--;
    }
    if (markup->html && !markup->closing && (pdx_is(name, "script") || pdx_is(name, "style")))
        pdx_markup_take_raw(markup, NULL, err);
}

/* Of a page's elements only the first title is a field by itself, and the body ends it. */
static void follow_scopes(pdx_markup *markup, pdx_boundary boundary, pdx_error *err)
{
    pdx_bytes name = pdx_markup_name(markup);
    bool is_field = boundary == PDX_BOUNDARY_VALUE;
    if (markup->html && is_field) {
        if (pdx_is(name, "body"))
            pdx_scopes_close(markup->scopes, pdx_string("title"), err);
        is_field = !markup->met_title && pdx_is(name, "title");
        markup->met_title |= is_field || pdx_is(name, "body");
    }
    if (!markup->closing)
        pdx_scopes_open(markup->scopes, name, is_field, err);
    if (markup->closing || markup->empty)
        pdx_scopes_close(markup->scopes, name, err);
}

bool pdx_markup_next(pdx_markup *markup, pdx_text *to, pdx_error *err)
{
    pdx_window *in = markup->in;
    if (markup->fields != NULL && markup->open_fields == 0)
        to = NULL;
    uint64_t size_before = to != NULL ? pdx_text_size(to) : 0;
    for (;;) {
        int stop = pdx_text_take_before(to, in, '<', to != NULL ? '&' : '<', '<', err);
        if (stop < 0)
            return false;
        if (!in->ended)
            pdx_window_need(in, MOST_SGML_TAG_BYTES, err);
        if (stop == '&')
            pdx_take_entity(to, in, markup->html, err);
        else if (take_tag(markup, err))
            break;
        else if (!take_remark(markup, to, err))
            pdx_text_take_byte(to, in, err);
    }
    if (to != NULL && !markup->html)
        pdx_outline_note_text(&markup->outline, to, size_before);
    pdx_boundary boundary = boundary_of(markup, err);
    follow_tag(markup, err);
    bool left_fields = markup->fields != NULL && markup->open_fields == 0;
    if (to != NULL)
        pdx_text_add_boundary(to, left_fields ? PDX_BOUNDARY_VALUE : boundary, err);
    if (markup->scopes != NULL)
        follow_scopes(markup, boundary, err);
    return true;
}
