/* Decompresses Unix compress (.Z) files, in which the TREC disks were released.
 *
 * The method is LZW (Welch, "A Technique for High-Performance Data Compression", 1984). The data
 * is a sequence of codes, each the number of a string in a table. Codes 0 to 255 are single bytes.
 * Every code but the first adds an entry: the previous code's string, plus the first byte of this
 * code's string. So the decompressor rebuilds the compressor's table, one entry behind it. A code
 * may name the very entry that it completes; its string is then the previous one plus that one's
 * first byte. For example, in block mode:
 *
 *     code     97   98        257       259
 *     output   a    b         ab        aba
 *     added         257 = ab  258 = ba  259 = aba
 *
 * The file is the bytes 1F 9D, a byte of flags, and the codes, low bit first. The low five flags
 * give the greatest width of a code, and 0x80 is block mode, in which the code 256 clears the
 * table. Codes start 9 bits wide, and widen by a bit when the table outgrows them. They are written
 * in groups of eight, and a widening or a clearing wastes the rest of its group.
 *
 * The format has no checksum and no end mark, so a truncated file is noticed only if it stops
 * inside a code. */
#include "base/ascii.h"
#include "input/stream/decompressors.h"

enum { LEAST_WIDTH = 9, MOST_WIDTH = 16, CODES = 1 << MOST_WIDTH, CLEAR = 256, NONE = CODES };

typedef struct lzw {
    unsigned most_width;    /* the greatest width of a code in bits; 0 until the header is read */
    bool block_mode;        /* the code CLEAR empties the table, and names no string */
    unsigned width;         /* the width of the next code in bits */
    unsigned next_code;     /* the next free entry; it is CLEAR while a clearing is under way */
    unsigned previous;      /* the last code that was expanded, or NONE */
    uint8_t first;          /* the first byte of that code's string */
    uint32_t bits;          /* input bits that are read and not yet used */
    unsigned bit_count;     /* how many of those there are */
    unsigned group_codes;   /* the codes taken so far from the current group of eight */
    unsigned filler_codes;  /* the wasted codes to skip before the width changes */
    size_t pending;         /* the bytes on the stack that are still to be output */
    uint16_t prefix[CODES]; /* for each entry, the code of its string less the last byte */
    uint8_t suffix[CODES];  /* for each entry, that last byte */
    uint8_t stack[CODES];   /* the string of the last code, backwards */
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

/* The next code, or NONE if the input runs out first. The bits read so far are then kept. */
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

/* Puts a code's string on the stack and adds an entry. False if the table has no such code. */
static bool expand(lzw *state, unsigned code)
{
    if (code > state->next_code || (state->previous == NONE && code > UINT8_MAX))
        return false;
    PDX_ASSERT(state->pending == 0);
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

/* Acts on a code, which may be a filler or CLEAR. False if the data is damaged. */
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

const pdx_unpacker pdx_lzw = {"compress", sizeof(lzw), 0, lzw_begin, lzw_step, NULL};
