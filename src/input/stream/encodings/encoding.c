/* Finds the encoding that a text's first bytes give away, and pushes the layers that convert it to
 * UTF-8 and turn bare carriage returns into line feeds. */
#include "input/stream/encodings/encoding.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/encodings/converter.h"
#include "input/stream/encodings/utf8.h"

bool pdx_encoding_check(const char *name, pdx_error *err)
{
    pdx_converter converter = {0};
    bool known = name == NULL || pdx_converter_open(&converter, name, err);
    pdx_converter_close(&converter);
    return known ||
           pdx_fail(err, PDX_ERR_USAGE, "unknown encoding '%s' (iconv -l lists the names)", name);
}

/* Consumes a byte-order mark and returns its encoding, or NULL. */
static const char *take_mark(pdx_window *in, pdx_error *err)
{
    static const struct {
        const char *mark;
        size_t size_bytes;
        const char *encoding;
    } marks[] = {{"\xEF\xBB\xBF", 3, "UTF-8"},
                 {"\xFF\xFE\0\0", 4, "UTF-32LE"},
                 {"\0\0\xFE\xFF", 4, "UTF-32BE"},
                 {"\xFF\xFE", 2, "UTF-16LE"},
                 {"\xFE\xFF", 2, "UTF-16BE"}};
    for (size_t i = 0; i < PDX_COUNT_OF(marks); i++)
        if (pdx_window_has(in, marks[i].mark, marks[i].size_bytes, err)) {
            in->at += marks[i].size_bytes;
            return marks[i].encoding;
        }
    return NULL;
}

/* UTF-16 without a mark: printable ASCII in a good part of its units, hardly any in those of the
 * other byte order, and no control characters, which tables of numbers would have. */
static const char *unmarked_utf16(pdx_bytes head)
{
    size_t units = PDX_MIN(head.size, 4096) / 2;
    size_t ascii[2] = {0};
    if (units < 2 || memchr(head.data, 0, 2 * units) == NULL)
        return NULL;
    for (size_t i = 0; i < 2 * units; i++) {
        uint8_t byte = head.data[i];
        if (head.data[i ^ 1] != 0)
            continue;
        if (byte == 0)
            return NULL;
        ascii[i & 1] += pdx_is_space(byte) || (byte >= ' ' && byte < 0x7F);
    }
    size_t least = PDX_MAX(units / 8, 1);
    if (ascii[0] > least && ascii[1] <= ascii[0] / 4)
        return "UTF-16LE";
    return ascii[1] > least && ascii[0] <= ascii[1] / 4 ? "UTF-16BE" : NULL;
}

typedef struct line_ends {
    pdx_source source;
    pdx_window *in;    /* the layer below */
    bool after_return; /* the last byte was a carriage return, so a line feed is dropped */
} line_ends;

static size_t read_line_ends(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    line_ends *self = (line_ends *)source;
    size_t size = 0;
    while (size == 0 && pdx_window_need(self->in, 1, err))
        while (size < capacity && self->in->at < self->in->end) {
            uint8_t byte = *self->in->at++;
            out[size] = byte == '\r' ? '\n' : byte;
            size += byte != '\n' || !self->after_return;
            self->after_return = byte == '\r';
        }
    return size;
}

/* Lines end in a bare carriage return if those outnumber line feeds in the beginning. Otherwise
 * one inside a line is text. */
static bool mend_line_ends(pdx_input *input, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    pdx_bytes head = pdx_window_bytes(in);
    const uint8_t *first = pdx_find_any(in->at, in->end, '\r', '\n', '\n');
    if (in->end - first < (in->ended ? 1 : 2) || first[0] != '\r' ||
        (first + 1 < in->end && pdx_starts_with(pdx_span(first, in->end), "\r\n")) ||
        pdx_starts_with(pdx_span(first, in->end), "\r\r\n") ||
        pdx_count_byte(head, '\r') <= pdx_count_byte(head, '\n'))
        return true;
    line_ends *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (line_ends){{read_line_ends, NULL}, in, false};
    return pdx_input_push(input, &self->source, err);
}

static bool is_utf8(const char *encoding)
{
    return strcmp(pdx_charset_of(encoding).decoder, "UTF-8") == 0;
}

/* The ISO 2022 encodings are ASCII with escapes. */
bool pdx_looks_like_utf8(const pdx_window *in)
{
    pdx_bytes head = pdx_window_bytes(in);
    size_t valid = pdx_utf8_valid_bytes(head);
    if (memchr(head.data, '\033', head.size) != NULL)
        return false;
    if (in->ended)
        return valid == head.size;
    for (size_t i = 0; valid + PDX_UTF8_MOST_BYTES > head.size && i < valid; i++)
        if (head.data[i] >= 0x80)
            return true;
    return false;
}

static const char *unmarked_encoding(const pdx_window *in, char declared[PDX_CHARSET_BYTES])
{
    pdx_bytes head = pdx_window_bytes(in);
    if (pdx_starts_with(head, "\033$)C"))
        return "ISO-2022-KR";
    if (!pdx_starts_with(head, "<?xml"))
        return unmarked_utf16(head);
    return pdx_declared_charset(pdx_cut(&head, '>'), declared) && !pdx_looks_like_utf8(in)
               ? declared
               : NULL;
}

bool pdx_decode(pdx_input *input, const char *encoding, pdx_error *err)
{
    pdx_window *in = pdx_input_top(input);
    char declared[PDX_CHARSET_BYTES];
    const char *marked = take_mark(in, err);
    if (marked != NULL || encoding == NULL)
        encoding = marked != NULL ? marked : unmarked_encoding(in, declared);
    input->encoding_known =
        encoding != NULL && (is_utf8(encoding) || pdx_convert(input, encoding, err));
    in = pdx_input_top(input);
    while (pdx_window_has(in, "\xEF\xBB\xBF", 3, err))
        in->at += 3;
    return !pdx_failed(err) && mend_line_ends(input, err);
}
