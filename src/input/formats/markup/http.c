/* Gets the text out of a stored HTTP response. After its header, the body passes through a layer
 * for each step that it needs, so it is never held whole:
 *
 *     block -> join chunks -> decompress -> convert to UTF-8 -> strip tags -> the record's text */
#include "input/formats/markup/http.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "input/formats/detect.h"
#include "input/formats/markup/web_page.h"
#include "input/stream/decompress.h"

bool pdx_take_header_field(pdx_window *in, pdx_bytes *name, pdx_bytes *value, pdx_error *err)
{
    pdx_bytes line = pdx_window_peek_line(in, err);
    size_t size = line.size;
    bool blank = pdx_trim(line).size == 0;
    while (!blank && size < PDX_WINDOW_BYTES && pdx_window_need(in, size + 1, err) &&
           (in->at[size - 1] != '\n' || in->at[size] == ' ' || in->at[size] == '\t'))
        size++;
    *value = (pdx_bytes){in->at, size};
    *name = pdx_trim(pdx_cut(value, ':'));
    *value = pdx_trim(*value);
    in->at += size;
    return !blank;
}

pdx_content_type pdx_content_type_of(pdx_bytes value)
{
    pdx_content_type type = {.media = PDX_MEDIA_UNKNOWN};
    pdx_declared_charset(value, type.charset);
    pdx_bytes subtype = pdx_trim(pdx_cut(&value, ';'));
    pdx_bytes kind = pdx_cut(&subtype, '/');
    if (pdx_list_place("image,audio,video,font", kind) != 0)
        type.media = PDX_MEDIA_BINARY;
    else if (pdx_is(subtype, "html") || pdx_ends_with(subtype, "xml"))
        type.media = PDX_MEDIA_MARKUP;
    else if (pdx_is(kind, "text"))
        type.media = PDX_MEDIA_TEXT;
    return type;
}

/* The size that the next line gives a chunk. False if it is no such line. */
static bool peek_chunk_size(pdx_window *in, uint64_t *size_bytes, pdx_error *err)
{
    pdx_bytes line = pdx_window_peek_line(in, err);
    pdx_bytes digits = pdx_trim(pdx_cut(&line, ';'));
    *size_bytes = 0;
    for (size_t i = 0; i < digits.size; i++) {
        int digit = pdx_hex_value(digits.data[i]);
        if (digit < 0)
            return false;
        *size_bytes = *size_bytes << 4 | (uint64_t)digit;
    }
    return digits.size > 0 && digits.size <= 16;
}

/* A source that undoes the chunked transfer coding, where a line with its size in hexadecimal
 * precedes each part of the body. */
typedef struct chunks {
    pdx_source source;
    pdx_window *in;      /* the coded body */
    uint64_t left_bytes; /* of the current chunk */
} chunks;

/* If a chunk's size is missing, the rest is taken as it is. */
static size_t read_chunks(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    chunks *self = (chunks *)source;
    if (self->left_bytes == 0) {
        pdx_window_skip_space(self->in, err);
        if (peek_chunk_size(self->in, &self->left_bytes, err))
            pdx_window_skip_past(self->in, "\n", err);
        else
            self->left_bytes = UINT64_MAX;
    }
    pdx_window_need(self->in, 1, err);
    size_t size = (size_t)PDX_MIN(PDX_MIN(capacity, self->left_bytes), pdx_window_size(self->in));
    memcpy(out, self->in->at, size);
    self->in->at += size;
    self->left_bytes -= size;
    return size;
}

static bool join_chunks(pdx_input *input, pdx_error *err)
{
    chunks *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (chunks){{read_chunks, NULL}, pdx_input_top(input), 0};
    return pdx_input_push(input, &self->source, err);
}

/* Passes the header of an interim response, such as 100 Continue, if one comes next. */
static bool skip_interim(pdx_window *in, pdx_error *err)
{
    pdx_bytes line = pdx_window_peek_line(in, err);
    if (!pdx_starts_with(pdx_cut(&line, ' '), "HTTP/") || !pdx_starts_with(line, "1"))
        return false;
    for (pdx_bytes name, value; pdx_take_header_field(in, &name, &value, err);)
        continue;
    return true;
}

/* Some crawlers decode a body and keep the header that says otherwise, so the bytes decide. */
static bool open_body(pdx_input *input, pdx_content_type *type, pdx_error *err)
{
    bool chunked = false;
    bool compressed = false;
    for (pdx_bytes name, value; pdx_take_header_field(pdx_input_top(input), &name, &value, err);) {
        if (pdx_is(name, "Content-Type"))
            *type = pdx_content_type_of(value);
        chunked |= pdx_is(name, "Transfer-Encoding") && pdx_ends_with(value, "chunked");
        compressed |= pdx_is(name, "Content-Encoding") ||
                      (pdx_is(name, "Transfer-Encoding") && !pdx_is(value, "chunked"));
    }
    return (!chunked || join_chunks(input, err)) && (!compressed || pdx_decompress(input, err));
}

/* False if the payload is no text. */
static bool take_body(pdx_parser *parser, const pdx_content_type *type, pdx_error *err)
{
    pdx_input *input = &parser->replay;
    if (type->media == PDX_MEDIA_BINARY)
        return false;
    pdx_window_need(pdx_input_top(input), PDX_HEAD_BYTES, err);
    if (!pdx_decode(input, parser->options.encoding, err))
        return false;
    pdx_window *body = pdx_input_top(input);
    pdx_window_need(body, PDX_HEAD_BYTES, err);
    pdx_bytes head = pdx_trim(pdx_window_bytes(body));
    bool markup = type->media == PDX_MEDIA_MARKUP ||
                  (type->media == PDX_MEDIA_UNKNOWN && pdx_starts_with(head, "<"));
    if (!(markup && pdx_starts_with(head, "<")) && pdx_is_binary(head, true))
        return false;
    body = pdx_page_decode(parser, body, type->charset, err);
    if (markup) {
        pdx_scopes scopes;
        pdx_markup page = pdx_page_markup(parser, body, true, &scopes, err);
        pdx_page_take(parser, &page, err);
    } else if (body != NULL) {
        pdx_parser_note_name(parser, PDX_UNNAMED);
        pdx_parser_value(parser, PDX_UNNAMED, err);
        pdx_text_take_all(&parser->text, body, err);
    }
    return true;
}

pdx_parsed pdx_take_payload(pdx_parser *parser, bool http, bool cut_short, pdx_content_type type,
                            pdx_error *err)
{
    pdx_window *block = pdx_parser_replay(parser, &parser->aside, err);
    if (block == NULL || !pdx_parser_stack(parser, block, err))
        return PDX_PARSED_END;
    pdx_input *input = &parser->replay;
    input->name = parser->input->name;
    input->memory_bytes = parser->input->memory_bytes;
    input->is_page = true;
    input->cut_short = cut_short;
    pdx_error fault = {0};
    while (http && skip_interim(pdx_input_top(input), &fault))
        continue;
    bool has_header = http && pdx_window_has(pdx_input_top(input), "HTTP/", 5, &fault);
    bool text =
        (!has_header || open_body(input, &type, &fault)) && take_body(parser, &type, &fault);
    if (fault.code == PDX_ERR_INPUT)
        return pdx_malformed(
            parser, "the page's compressed data is damaged, truncated or beyond the memory cap");
    pdx_error_adopt(err, &fault);
    parser->binary_records += !text;
    return text ? PDX_PARSED_RECORD : PDX_PARSED_OTHER;
}
