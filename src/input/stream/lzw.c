/* Unix compress (.Z). The format has no checksum and no end mark, so a truncated file is noticed
 * only if it stops inside a code. */
#include "base/ascii.h"
#include "input/stream/decompressors.h"

enum { LEAST_WIDTH = 9, MOST_WIDTH = 16, CODES = 1 << MOST_WIDTH, CLEAR = 256, NONE = CODES };

typedef struct lzw {
    unsigned most_width; /* 0 until the header is read */
    bool block_mode;     /* CLEAR is a command */
    unsigned width, next_code, previous;
    uint8_t first;        /* of the previous string */
    uint32_t bits;        /* read and not yet used */
    unsigned bit_count;   /* of those */
    unsigned group_codes; /* codes come in groups of 8, which a change of width fills up */
    unsigned filler_codes;
    size_t pending; /* bytes on the stack, which holds a string backwards */
    uint16_t prefix[CODES];
    uint8_t suffix[CODES];
    uint8_t stack[CODES];
} lzw;

static pdx_unpack_result lzw_begin(pdx_unpacking *work)
{
    lzw *state = work->state;
    if (work->in.size < 3)
        return PDX_UNPACK_DAMAGED;
    unsigned width = work->in.data[2] & 0x1F;
    state->block_mode = (work->in.data[2] & 0x80) != 0;
    state->width = LEAST_WIDTH;
    state->next_code = CLEAR + state->block_mode;
    state->previous = NONE;
    return width >= LEAST_WIDTH && width <= MOST_WIDTH ? PDX_UNPACK_MORE : PDX_UNPACK_DAMAGED;
}

/* NONE if the input has run out. */
static unsigned take_code(lzw *state, pdx_bytes *in)
{
    for (; state->bit_count < state->width; state->bit_count += 8) {
        if (in->size == 0)
            return NONE;
        state->bits |= (uint32_t)in->data[0] << state->bit_count;
        *in = pdx_after(*in, 1);
    }
    unsigned code = state->bits & ((1U << state->width) - 1);
    state->bits >>= state->width;
    state->bit_count -= state->width;
    state->group_codes = (state->group_codes + 1) % 8;
    return code;
}

static bool expand(lzw *state, unsigned code)
{
    if (code > state->next_code || (state->previous == NONE && code > UINT8_MAX))
        return false;
    unsigned link = code;
    if (code == state->next_code) {
        state->stack[state->pending++] = state->first;
        link = state->previous;
    }
    for (; link > UINT8_MAX; link = state->prefix[link])
        state->stack[state->pending++] = state->suffix[link];
    state->first = state->stack[state->pending++] = (uint8_t)link;
    if (state->previous != NONE && state->next_code < 1U << state->most_width) {
        state->prefix[state->next_code] = (uint16_t)state->previous;
        state->suffix[state->next_code++] = state->first;
    }
    state->previous = code;
    return true;
}

static bool is_cleared(const lzw *state)
{
    return state->block_mode && state->next_code == CLEAR;
}

static bool outgrows_width(const lzw *state)
{
    return state->next_code >> state->width != 0 && state->width < state->most_width;
}

static bool use_code(lzw *state, unsigned code)
{
    if (state->filler_codes > 0) {
        state->filler_codes--;
    } else {
        if (state->block_mode && code == CLEAR)
            state->next_code = CLEAR;
        else if (!expand(state, code))
            return false;
        if (!is_cleared(state) && !outgrows_width(state))
            return true;
        state->filler_codes = (8 - state->group_codes) % 8;
    }
    if (state->filler_codes == 0 && is_cleared(state)) {
        state->width = LEAST_WIDTH;
        state->next_code = CLEAR + 1;
        state->previous = NONE;
    } else if (state->filler_codes == 0) {
        state->width++;
    }
    return true;
}

static pdx_unpack_result lzw_step(pdx_unpacking *work)
{
    lzw *state = work->state;
    if (state->most_width == 0) {
        state->most_width = work->in.data[2] & 0x1F;
        work->in = pdx_after(work->in, 3);
    }
    for (;;) {
        size_t count = PDX_MIN(state->pending, work->room);
        uint8_t *out = work->out;
        for (size_t i = 0, top = state->pending; i < count; i++)
            out[i] = state->stack[--top];
        state->pending -= count;
        work->out += count;
        work->room -= count;
        if (work->room == 0)
            return PDX_UNPACK_MORE;
        unsigned code = take_code(state, &work->in);
        if (code == NONE)
            return work->last && state->bit_count < 8 ? PDX_UNPACK_END : PDX_UNPACK_MORE;
        if (!use_code(state, code))
            return PDX_UNPACK_DAMAGED;
    }
}

static void lzw_close(pdx_unpacking *work)
{
    (void)work;
}

const pdx_unpacker pdx_lzw = {"compress", sizeof(lzw), lzw_begin, lzw_step, lzw_close};
