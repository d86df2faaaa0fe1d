/* Validates and repairs UTF-8. Valid means as RFC 3629 has it: no overlong form, no surrogate, and
 * nothing above U+10FFFF. Runs of ASCII are passed 32 bytes at a time. */
#include "input/stream/encodings/utf8.h"

#include <utf8proc.h>

#include "base/ascii.h"

static bool is_continuation(uint8_t byte)
{
    return (byte & 0xC0) == 0x80;
}

/* The size of the valid sequence of 2 to 4 bytes that begins at `at`, or 0 if none does. */
PDX_INLINE size_t sequence_bytes(const uint8_t *at, size_t left)
{
    uint8_t lead = at[0];
    if (lead < 0xC2 || lead > 0xF4 || left < 2 || !is_continuation(at[1]))
        return 0;
    if (lead < 0xE0)
        return 2;
    if (left < 3 || !is_continuation(at[2]))
        return 0;
    if (lead < 0xF0)
        return (lead == 0xE0 && at[1] < 0xA0) || (lead == 0xED && at[1] > 0x9F) ? 0 : 3;
    if (left < 4 || !is_continuation(at[3]))
        return 0;
    return (lead == 0xF0 && at[1] < 0x90) || (lead == 0xF4 && at[1] > 0x8F) ? 0 : 4;
}

PDX_INLINE const uint8_t *skip_ascii(const uint8_t *at, const uint8_t *end)
{
    const uint64_t high = 0x8080808080808080;
    for (; end - at >= 32; at += 32) {
        pdx_lane_words both = (pdx_lane_words)(pdx_lanes_load(at) | pdx_lanes_load(at + 16));
        if (((both[0] | both[1]) & high) != 0)
            break;
    }
    for (; end - at >= 8; at += 8)
        if ((pdx_load64(at) & high) != 0)
            return at + __builtin_ctzll(pdx_load64(at) & high) / 8;
    while (at < end && *at < 0x80)
        at++;
    return at;
}

size_t pdx_utf8_valid_bytes(pdx_bytes text)
{
    const uint8_t *at = text.data;
    const uint8_t *end = at + text.size;
    while (at < end) {
        if (*at < 0x80) {
            at = skip_ascii(at, end);
            continue;
        }
        size_t size = sequence_bytes(at, (size_t)(end - at));
        if (size == 0)
            break;
        at += size;
    }
    return (size_t)(at - text.data);
}

size_t pdx_utf8_put(uint8_t *out, uint32_t character)
{
    if (character > 0x10FFFF || (character >= 0xD800 && character <= 0xDFFF))
        character = PDX_REPLACEMENT_CHARACTER;
    return (size_t)utf8proc_encode_char((utf8proc_int32_t)character, out);
}

uint32_t pdx_windows1252(uint8_t byte)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? from_0x80[byte - 0x80] : byte;
}

size_t pdx_utf8_copy(uint8_t *out, size_t room, pdx_bytes *text, bool more, bool *repaired)
{
    size_t written = 0;
    for (;;) {
        pdx_bytes fitting = {text->data, PDX_MIN(text->size, room - written)};
        size_t valid = pdx_utf8_valid_bytes(fitting);
        memcpy(out + written, text->data, valid);
        written += valid;
        *text = pdx_after(*text, valid);
        if (text->size < (more ? PDX_UTF8_MOST_BYTES : 1) || room - written < PDX_UTF8_MOST_BYTES)
            return written;
        written += pdx_utf8_put(out + written, pdx_windows1252(text->data[0]));
        *text = pdx_after(*text, 1);
        *repaired = true;
    }
}

bool pdx_utf8_repair(pdx_bytes *text, pdx_buffer *store, bool *repaired, pdx_error *err)
{
    if (pdx_utf8_valid_bytes(*text) == text->size)
        return true;
    size_t room = 3 * text->size + PDX_UTF8_MOST_BYTES;
    store->size = 0;
    if (!pdx_buffer_reserve(store, room + 64, err))
        return false;
    store->size = pdx_utf8_copy(store->data, room, text, false, repaired);
    *text = (pdx_bytes){store->data, store->size};
    return true;
}
