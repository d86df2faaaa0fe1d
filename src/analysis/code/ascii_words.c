/* Turns the runs of letters, digits and underscores in a window into the tokens that code.c finds
 * there: each word with any sign after it, and then its parts. */
#include "analysis/code/ascii_words.h"

#include "analysis/code/word_parts.h"

/* The end of the ASCII word that has its last letter before `until`, with any sign after it. */
static size_t end_with_sign(pdx_bytes text, size_t from, size_t until)
{
    if (until + 2 <= text.size && text.data[until] == '+' && text.data[until + 1] == '+')
        return until + 2;
    return until + (until < text.size && text.data[until] == '#' && until - from == 1 &&
                    pdx_takes_sharp(pdx_ascii_shape(text.data[from])));
}

/* Appends a word of the window and its parts, unless they do not fit. */
static bool put_ascii_word(pdx_edges *edges, const uint8_t *text, size_t from, size_t until)
{
    uint8_t shapes[PDX_EDGE_WINDOW_BYTES];
    pdx_part parts[PDX_MOST_PARTED_CHARS];
    size_t count = until - from;
    unsigned seen = 0; /* a bit for each shape */
    for (size_t i = 0; i < count; i++)
        seen |= 1U << (shapes[i] = (uint8_t)pdx_ascii_shape(text[from + i]));
    if (seen == 1U << PDX_SHAPE_SIGN)
        return true;
    bool plain = (seen & (1U << PDX_SHAPE_SIGN | 1U << PDX_SHAPE_CAPITAL)) == 0;
    size_t part_count = plain || count > PDX_MOST_PARTED_CHARS
                            ? 0
                            : pdx_word_parts(shapes, count, text[until - 1], parts);
    if (edges->count / 2 + 1 + part_count > PDX_MOST_WINDOW_TOKENS)
        return false;
    for (size_t i = 0; i <= part_count; i++) {
        edges->has_parts[edges->count / 2] = i == 0 && part_count > 0;
        edges->offsets[edges->count++] = (uint16_t)(i == 0 ? from : from + parts[i - 1].from);
        edges->offsets[edges->count++] = (uint16_t)(i == 0 ? until : from + parts[i - 1].until);
    }
    return true;
}

void pdx_code_finish_ascii(pdx_edges *edges, const uint8_t *text)
{
    uint16_t runs[PDX_EDGE_WINDOW_BYTES];
    size_t count = edges->count;
    memcpy(runs, edges->offsets, count * sizeof *runs);
    edges->count = 0;
    edges->any_parts = true;
    for (size_t i = 0; i < count; i += 2) {
        size_t until = end_with_sign((pdx_bytes){text, edges->ascii_bytes}, runs[i], runs[i + 1]);
        if (!put_ascii_word(edges, text, runs[i], until)) {
            edges->done_bytes = runs[i];
            return;
        }
    }
}
