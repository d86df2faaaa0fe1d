/* Follows the escape sequences of terminals (ECMA-48) through a text, a byte at a time, so that a
 * saved log has the words that its reader saw. These sequences show nothing:
 *
 *     ESC [ parameters m      a colour or style
 *     ESC [ parameters K      clears the rest of the line; grep and gcc send it with each colour
 *     ESC ( letter            a character set; part of terminfo's way to end a colour
 *     ESC ] text BEL          a hyperlink or a window's title; ESC \ may stand for BEL
 *
 * Any other ESC [ sequence moves the cursor or the like, and separates words. A sequence holds only
 * printable ASCII without spaces, so one that is broken off swallows no more than one word. */
#ifndef PDX_ANALYSIS_ESCAPES_H
#define PDX_ANALYSIS_ESCAPES_H

#include <stdint.h>

enum { PDX_ESC = 0x1B };

/* Where in a sequence the text is. */
typedef enum pdx_escape_state {
    PDX_ESCAPE_NONE,
    PDX_ESCAPE_START,   /* after ESC */
    PDX_ESCAPE_CONTROL, /* after ESC [ */
    PDX_ESCAPE_CHARSET, /* after ESC ( */
    PDX_ESCAPE_STRING,  /* after ESC ] */
} pdx_escape_state;

typedef enum pdx_escape_effect {
    PDX_ESCAPE_HIDES,     /* the byte is part of a sequence, and shows nothing */
    PDX_ESCAPE_SEPARATES, /* the byte ends a sequence that separates words */
    PDX_ESCAPE_BROKEN,    /* the byte is text, and the broken sequence before it separates words */
} pdx_escape_effect;

/* Takes a byte that is ESC, or that comes while *state is not PDX_ESCAPE_NONE. */
pdx_escape_effect pdx_escape_step(pdx_escape_state *state, uint8_t byte);

#endif
