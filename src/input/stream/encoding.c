/* Finds the encoding of a text, and pushes the layers that convert it to UTF-8 with iconv and turn
 * bare carriage returns into line feeds. */
#include "input/stream/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/utf8.h"

typedef struct converter {
    pdx_source source;
    pdx_input *input;                 /* the stack that this layer belongs to */
    pdx_window *in;                   /* the layer below, which has the bytes to convert */
    char encoding[PDX_CHARSET_BYTES]; /* their encoding's name, for messages */
    iconv_t handle;
    size_t unit_bytes; /* the size of a code unit, which is dropped where the input is invalid */
} converter;

static size_t unit_bytes_of(pdx_bytes encoding)
{
    static const struct {
        const char *part;
        size_t unit_bytes;
    } wide[] = {{"UTF-16", 2}, {"UTF16", 2}, {"UCS-2", 2}, {"UCS2", 2}, {"UNICODE", 2},
                {"UTF-32", 4}, {"UTF32", 4}, {"UCS-4", 4}, {"UCS4", 4}};
    for (size_t i = 0; i < PDX_COUNT_OF(wide); i++)
        if (pdx_find_after(encoding, wide[i].part).data != NULL)
            return wide[i].unit_bytes;
    return 1;
}

static bool open_iconv(const char *encoding, iconv_t *handle)
{
    *handle = iconv_open("UTF-8", encoding);
    return (intptr_t)*handle != -1;
}

bool pdx_encoding_check(const char *name, pdx_error *err)
{
    iconv_t handle = NULL;
    if (name == NULL)
        return true;
    if (!open_iconv(name, &handle))
        return pdx_fail(err, PDX_ERR_USAGE, "unknown encoding '%s' (iconv -l lists the names)",
                        name);
    (void)iconv_close(handle);
    return true;
}

static void tell_invalid(const converter *self)
{
    pdx_input *input = self->input;
    if (!input->told_invalid)
        pdx_notice(input->listener,
                   "%s, byte %" PRIu64
                   ": bytes that are not valid %s are read as U+FFFD, here and from now on",
                   input->name, pdx_window_offset(self->in), self->encoding);
    input->told_invalid = true;
}

static size_t read_converted(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    converter *self = (converter *)source;
    pdx_window *in = self->in;
    char *to = (char *)out;
    size_t room = capacity;
    while (room == capacity && pdx_window_need(in, 1, err)) {
        char *from = (char *)in->at;
        size_t left = pdx_window_size(in);
        int problem = iconv(self->handle, &from, &left, &to, &room) == (size_t)-1 ? errno : 0;
        in->at = (const uint8_t *)from;
        if (problem == 0 || room < capacity || (problem == EINVAL && pdx_window_refill(in, err)))
            continue;
        if (!pdx_failed(err))
            tell_invalid(self);
        in->at += PDX_MIN(self->unit_bytes, pdx_window_size(in));
        return pdx_utf8_put(out, PDX_REPLACEMENT_CHARACTER);
    }
    if (room == capacity) /* some converters hold a letter back until they see what follows */
        (void)iconv(self->handle, NULL, NULL, &to, &room);
    return capacity - room;
}

static void close_converter(pdx_source *source)
{
    (void)iconv_close(((converter *)source)->handle);
}

bool pdx_convert(pdx_input *input, const char *encoding, pdx_error *err)
{
    converter *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (converter){{read_converted, close_converter},
                        input,
                        pdx_input_top(input),
                        .unit_bytes = unit_bytes_of(pdx_string(encoding))};
    (void)snprintf(self->encoding, sizeof self->encoding, "%s", encoding);
    if (open_iconv(encoding, &self->handle))
        return pdx_input_push(input, &self->source, err);
    int failure = errno;
    pdx_free(self);
    return failure == EINVAL ||
           pdx_fail_errno(err, failure, "%s: cannot convert from %s", input->name, encoding);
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
    pdx_window *in;
    bool after_return;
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
    return pdx_list_place("utf-8,utf8", pdx_string(encoding)) != 0;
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
    if (encoding != NULL && !is_utf8(encoding) && !pdx_convert(input, encoding, err))
        return false;
    in = pdx_input_top(input);
    while (pdx_window_has(in, "\xEF\xBB\xBF", 3, err))
        in->at += 3;
    return !pdx_failed(err) && mend_line_ends(input, err);
}

static pdx_bytes label_after(pdx_bytes text)
{
    while (text.size > 0 && (pdx_is_space(text.data[0]) || strchr("=\"'", text.data[0]) != NULL))
        text = pdx_after(text, 1);
    size_t size = 0;
    while (size < PDX_MIN(text.size, PDX_CHARSET_BYTES - 1) &&
           (pdx_is_letter(text.data[size]) || pdx_is_digit(text.data[size]) ||
            text.data[size] == '-' || text.data[size] == '_'))
        size++;
    return (pdx_bytes){text.data, size};
}

bool pdx_declared_charset(pdx_bytes text, char name[PDX_CHARSET_BYTES])
{
    /* Browsers read these labels as wider encodings, and pages rely on that. */
    static const char *const widened[][2] = {
        {"iso-8859-1,iso8859-1,latin1,us-ascii,ascii", "WINDOWS-1252"},
        {"gb2312,gbk,x-gbk", "GB18030"},
        {"shift_jis,shift-jis,sjis,x-sjis", "CP932"},
        {"euc-kr,ks_c_5601-1987", "CP949"},
    };
    pdx_bytes rest = pdx_find_after(text, "charset");
    if (rest.data == NULL && pdx_starts_with(text, "<?xml"))
        rest = pdx_find_after(pdx_cut(&text, '>'), "encoding");
    pdx_bytes label = rest.data != NULL ? label_after(rest) : pdx_string("");
    /* A declaration that can be read as ASCII is not in one of the wide encodings. */
    if (label.size == 0 || pdx_starts_with(label, "utf") || unit_bytes_of(label) > 1)
        return false;
    for (size_t i = 0; i < PDX_COUNT_OF(widened); i++)
        if (pdx_list_place(widened[i][0], label) != 0)
            label = pdx_string(widened[i][1]);
    (void)snprintf(name, PDX_CHARSET_BYTES, "%.*s", (int)label.size, (const char *)label.data);
    return true;
}
