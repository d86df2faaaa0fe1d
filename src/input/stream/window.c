/* Refilling and searching a window. Line feeds are counted only when a line number is asked for
 * or the bytes are about to leave the buffer, so that each is counted once, in bulk. */
#include "input/stream/window.h"

#include "base/ascii.h"
#include "base/compiler.h"

pdx_window pdx_window_of(pdx_bytes bytes)
{
    return (pdx_window){.at = bytes.data,
                        .end = bytes.data + bytes.size,
                        .ended = true,
                        .end_offset = bytes.size,
                        .counted = bytes.data,
                        .line = 1};
}

void pdx_window_restart(pdx_window *in, uint64_t offset, uint64_t line)
{
    in->at = in->end = in->counted = in->buffer;
    in->ended = in->covered = false;
    in->end_offset = offset;
    in->line = line;
}

uint64_t pdx_window_line(pdx_window *in)
{
    PDX_ASSERT(in->counted <= in->at && in->at <= in->end);
    in->line += pdx_count_byte((pdx_bytes){in->counted, (size_t)(in->at - in->counted)}, '\n');
    in->counted = in->at;
    return in->line;
}

bool pdx_window_refill(pdx_window *in, pdx_error *err)
{
    size_t kept = pdx_window_size(in);
    if (in->ended || kept >= PDX_WINDOW_BYTES)
        return false;
    if (!in->covered)
        pdx_window_line(in);
    if (in->at != in->buffer)
        memmove(in->buffer, in->at, kept);
    size_t room = PDX_WINDOW_BYTES + PDX_LEAST_READ_BYTES - kept;
    size_t got = pdx_failed(err) ? 0 : in->source->read(in->source, in->buffer + kept, room, err);
    PDX_ASSERT(got <= room);
    in->at = in->counted = in->buffer;
    in->end = in->buffer + kept + got;
    in->end_offset += got;
    in->ended = got == 0;
    return got > 0;
}

bool pdx_window_has(pdx_window *in, const void *prefix, size_t size_bytes, pdx_error *err)
{
    do {
        size_t known = PDX_MIN(pdx_window_size(in), size_bytes);
        if (memcmp(in->at, prefix, known) != 0)
            return false;
        if (known == size_bytes)
            return true;
    } while (pdx_window_refill(in, err));
    return false;
}

pdx_bytes pdx_window_peek_line(pdx_window *in, pdx_error *err)
{
    size_t searched = 0;
    do {
        const uint8_t *feed = memchr(in->at + searched, '\n', pdx_window_size(in) - searched);
        if (feed != NULL)
            return (pdx_bytes){in->at, (size_t)(feed + 1 - in->at)};
        searched = pdx_window_size(in);
    } while (pdx_window_refill(in, err));
    return pdx_window_bytes(in);
}

bool pdx_window_skip_past(pdx_window *in, const char *text, pdx_error *err)
{
    size_t size = strlen(text);
    PDX_ASSERT(size > 0 && size <= PDX_WINDOW_BYTES);
    while (pdx_window_need(in, size, err)) {
        const uint8_t *found = memmem(in->at, pdx_window_size(in), text, size);
        if (found != NULL) {
            in->at = found + size;
            return true;
        }
        in->at = in->end - (size - 1); /* an occurrence may straddle the refill */
    }
    in->at = in->end;
    return false;
}

bool pdx_window_skip(pdx_window *in, uint64_t size_bytes, pdx_error *err)
{
    while (size_bytes > 0 && pdx_window_need(in, 1, err)) {
        size_t step = (size_t)PDX_MIN(size_bytes, pdx_window_size(in));
        in->at += step;
        size_bytes -= step;
    }
    return size_bytes == 0;
}

int pdx_window_skip_space(pdx_window *in, pdx_error *err)
{
    int next = pdx_window_peek(in, err);
    for (; pdx_is_space(next); next = pdx_window_peek(in, err))
        in->at++;
    return next;
}
