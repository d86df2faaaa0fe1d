/* The state machine for the sequences that escapes.h lists. */
#include "analysis/escapes.h"

#include "base/assert.h"

static pdx_escape_effect go(pdx_escape_state *state, pdx_escape_state next)
{
    *state = next;
    return PDX_ESCAPE_HIDES;
}

static pdx_escape_effect after_esc(pdx_escape_state *state, uint8_t byte)
{
    switch (byte) {
    case '[':
        return go(state, PDX_ESCAPE_CONTROL);
    case '(':
        return go(state, PDX_ESCAPE_CHARSET);
    case ']':
        return go(state, PDX_ESCAPE_STRING);
    default:
        return byte == '\\' ? PDX_ESCAPE_HIDES : PDX_ESCAPE_BROKEN;
    }
}

pdx_escape_effect pdx_escape_step(pdx_escape_state *state, uint8_t byte)
{
    pdx_escape_state was = *state;
    PDX_ASSERT(was != PDX_ESCAPE_NONE || byte == PDX_ESC);
    *state = PDX_ESCAPE_NONE;
    if (byte == PDX_ESC)
        return go(state, PDX_ESCAPE_START);
    if (byte <= ' ' || byte > '~')
        return was == PDX_ESCAPE_STRING && byte == '\a' ? PDX_ESCAPE_HIDES : PDX_ESCAPE_BROKEN;
    if (was == PDX_ESCAPE_START)
        return after_esc(state, byte);
    if (was == PDX_ESCAPE_CHARSET)
        return PDX_ESCAPE_HIDES;
    if (was == PDX_ESCAPE_STRING || byte < '@')
        return go(state, was);
    return byte == 'm' || byte == 'K' ? PDX_ESCAPE_HIDES : PDX_ESCAPE_SEPARATES;
}
