/* Drives iconv, and recovers where it stops at a character that it lacks.
 *
 * iconv does not say how long such a character is. Skipping one byte of it would make its second
 * byte the first of the next character, and garble the rest of the line. So its length is worked
 * out from the encoding's byte pattern. */
#include "input/stream/encodings/converter.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/encodings/utf8.h"

/* Room that iconv is not offered, so that a held letter and a replacement always fit after it. */
enum { RESERVE_BYTES = 16 };

static bool open_iconv(const char *decoder, iconv_t *handle)
{
    *handle = iconv_open("UTF-8", decoder);
    return (intptr_t)*handle != -1;
}

bool pdx_converter_open(pdx_converter *converter, const char *label, pdx_error *err)
{
    pdx_converter_close(converter);
    pdx_charset charset = pdx_charset_of(label);
    if (label[0] == '\0')
        return false;
    if (!open_iconv(charset.decoder, &converter->handle))
        return errno != EINVAL && pdx_fail_errno(err, errno, "cannot convert from %s", label);
    (void)snprintf(converter->label, sizeof converter->label, "%s", label);
    converter->pattern = charset.pattern;
    return true;
}

void pdx_converter_close(pdx_converter *converter)
{
    if (pdx_converter_is_open(converter))
        (void)iconv_close(converter->handle);
    converter->label[0] = '\0';
}

static bool has_byte(pdx_bytes text, size_t at, uint8_t least, uint8_t most)
{
    return at < text.size && text.data[at] >= least && text.data[at] <= most;
}

/* The size of the character that `text` begins with. If its later bytes do not fit the pattern, the
 * first one is a stray, and stands alone. A line end or a quote is never taken for a later byte. */
static size_t character_bytes(pdx_byte_pattern pattern, pdx_bytes text)
{
    bool pair = has_byte(text, 0, 0x81, 0xFE) && has_byte(text, 1, 0x40, 0xFE);
    bool euc_pair = pair && has_byte(text, 1, 0xA1, 0xFE);
    switch (pattern) {
    case PDX_BYTES_GB18030:
        if (has_byte(text, 0, 0x81, 0xFE) && has_byte(text, 1, '0', '9') &&
            has_byte(text, 2, 0x81, 0xFE) && has_byte(text, 3, '0', '9'))
            return 4;
        return pair ? 2 : 1;
    case PDX_BYTES_PAIRS:
        return pair ? 2 : 1;
    case PDX_BYTES_SHIFT_JIS:
        return pair && !has_byte(text, 0, 0xA0, 0xDF) && !has_byte(text, 0, 0xFD, 0xFE) ? 2 : 1;
    case PDX_BYTES_EUC_JP:
        if (euc_pair && text.data[0] == 0x8F && has_byte(text, 2, 0xA1, 0xFE))
            return 3;
        return euc_pair && (text.data[0] >= 0xA1 || text.data[0] == 0x8E) ? 2 : 1;
    case PDX_BYTES_EUC_TW:
        if (euc_pair && text.data[0] == 0x8E && has_byte(text, 3, 0xA1, 0xFE))
            return 4;
        return euc_pair && text.data[0] >= 0xA1 ? 2 : 1;
    case PDX_BYTES_JIS:
    case PDX_BYTES_ISO_2022:
        return has_byte(text, 0, 0x21, 0x7E) && has_byte(text, 1, 0x21, 0x7E) ? 2 : 1;
    case PDX_BYTES_UNITS_16:
        return PDX_MIN(text.size, 2U);
    case PDX_BYTES_UNITS_32:
        return PDX_MIN(text.size, 4U);
    default:
        return 1;
    }
}

/* Windows adds rows of circled numbers and of kanji for names to the Japanese character set. It
 * writes them in EUC-JP and ISO-2022-JP too, and browsers read them. iconv has them only in code
 * page 932, so the character's row and cell are restated in Shift JIS. Returns 0 if that fails. */
static size_t convert_windows_kanji(const uint8_t pair[2], char *out, size_t room)
{
    enum { NEC_ROW = 12, FIRST_IBM_ROW = 88, LAST_IBM_ROW = 91 }; /* counted from 0 */
    int row = (pair[0] & 0x7F) - 0x21;
    int cell = (pair[1] & 0x7F) - 0x21 + row % 2 * 94;
    iconv_t handle = NULL;
    if ((row != NEC_ROW && (row < FIRST_IBM_ROW || row > LAST_IBM_ROW)) ||
        !open_iconv("CP932", &handle))
        return 0;
    char shifted[] = {(char)(row / 2 + (row < 62 ? 0x81 : 0xC1)),
                      (char)(cell + (cell < 0x3F ? 0x40 : 0x41))};
    char *from = shifted;
    char *to = out;
    (void)iconv(handle, &from, &(size_t){sizeof shifted}, &to, &room);
    (void)iconv_close(handle);
    return (size_t)(to - out);
}

/* The decoders of Hebrew and Vietnamese hold a letter back until they see whether an accent
 * follows. This writes it out. It also makes the ISO 2022 decoders forget their last escape. */
static size_t flush(pdx_converter *converter, uint8_t *out)
{
    char *to = (char *)out;
    (void)iconv(converter->handle, NULL, NULL, &to, &(size_t){RESERVE_BYTES / 2});
    return (size_t)(to - (char *)out);
}

/* Consumes the character at which iconv has stopped, and writes what stands for it. */
static size_t recover(pdx_converter *converter, pdx_bytes *in, uint8_t *out)
{
    pdx_byte_pattern pattern = converter->pattern;
    const uint8_t *character = in->data;
    size_t size = character_bytes(pattern, *in);
    *in = pdx_after(*in, size);
    size_t written = 0;
    if (size == 2 && (pattern == PDX_BYTES_EUC_JP || pattern == PDX_BYTES_JIS))
        written = convert_windows_kanji(character, (char *)out, RESERVE_BYTES);
    if (written > 0)
        return written;
    if (converter->invalid == NULL)
        converter->invalid = character;
    written = pattern == PDX_BYTES_SINGLE ? flush(converter, out) : 0;
    return written + pdx_utf8_put(out + written, PDX_REPLACEMENT_CHARACTER);
}

/* glibc's decoder of code page 949 fails at the pair A2 E8 only after it has consumed it. */
static bool has_overrun(const pdx_converter *converter, const uint8_t *start, const uint8_t *stop)
{
    return converter->pattern == PDX_BYTES_PAIRS && stop - start >= 2 && stop[-2] == 0xA2 &&
           stop[-1] == 0xE8 && strcmp(pdx_charset_of(converter->label).decoder, "CP949") == 0;
}

size_t pdx_converter_run(pdx_converter *converter, pdx_bytes *in, bool more, uint8_t *out,
                         size_t room)
{
    PDX_ASSERT(pdx_converter_is_open(converter) && room >= PDX_CONVERTER_ROOM_BYTES);
    size_t written = 0;
    converter->invalid = NULL;
    while (in->size > 0 && room - written >= PDX_CONVERTER_ROOM_BYTES) {
        const uint8_t *start = in->data;
        char *from = (char *)start;
        char *to = (char *)out + written;
        size_t offered = room - written - RESERVE_BYTES;
        bool stopped = iconv(converter->handle, &from, &in->size, &to, &offered) == (size_t)-1;
        int problem = stopped ? errno : 0;
        in->data = (const uint8_t *)from;
        written = (size_t)(to - (char *)out);
        if (problem == 0 || problem == E2BIG || (problem == EINVAL && more))
            break;
        if (problem == EILSEQ && has_overrun(converter, start, in->data))
            *in = (pdx_bytes){in->data - 2, in->size + 2};
        if (in->size > 0)
            written += recover(converter, in, out + written);
    }
    if (in->size == 0 && !more && room - written >= RESERVE_BYTES / 2)
        written += flush(converter, out + written);
    return written;
}

static void tell_invalid(const pdx_converter *converter, pdx_input *input, uint64_t offset)
{
    char place[48] = ", in a page";
    if (!input->is_page)
        (void)snprintf(place, sizeof place, ", byte %" PRIu64, offset);
    pdx_notice(input->listener,
               "%s%s: bytes that are not valid %s are read as U+FFFD, here and from now on",
               input->name, place, converter->label);
    input->told_invalid = true;
}

size_t pdx_converter_take(pdx_converter *converter, pdx_input *input, pdx_window *in,
                          size_t size_bytes, bool more, uint8_t *out, size_t room)
{
    PDX_ASSERT(size_bytes <= pdx_window_size(in));
    pdx_bytes text = {in->at, size_bytes};
    size_t written = pdx_converter_run(converter, &text, more, out, room);
    if (converter->invalid != NULL && !input->told_invalid)
        tell_invalid(converter, input,
                     pdx_window_offset(in) + (size_t)(converter->invalid - in->at));
    in->at = text.data;
    return written;
}

typedef struct layer {
    pdx_source source;
    pdx_input *input; /* the stack that this layer belongs to */
    pdx_window *in;   /* the layer below, which has the bytes to convert */
    pdx_converter converter;
} layer;

static size_t read_converted(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    layer *self = (layer *)source;
    pdx_window *in = self->in;
    while (!pdx_failed(err)) {
        const uint8_t *before = in->at;
        size_t written = pdx_converter_take(&self->converter, self->input, in, pdx_window_size(in),
                                            !in->ended, out, capacity);
        if (written > 0 || (in->ended && in->at == in->end))
            return written;
        if (in->at == before)
            pdx_window_refill(in, err);
    }
    return 0;
}

static void close_layer(pdx_source *source)
{
    pdx_converter_close(&((layer *)source)->converter);
}

bool pdx_convert(pdx_input *input, const char *label, pdx_error *err)
{
    layer *self = pdx_alloc(sizeof *self, err);
    if (self == NULL)
        return false;
    *self = (layer){{read_converted, close_layer}, input, .in = pdx_input_top(input)};
    if (pdx_converter_open(&self->converter, label, err))
        return pdx_input_push(input, &self->source, err);
    pdx_free(self);
    return false;
}
