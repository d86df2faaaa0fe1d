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

/* Whether a run has an underscore, or a capital after its first letter. Of the bytes in a run, just
 * these lack the bit 0x20. It reads up to 8 bytes past the run. */
static bool may_have_parts(const uint8_t *run, size_t size)
{
    const uint64_t case_bits = 0x2020202020202020U;
    uint64_t found = run[0] == '_';
    size_t at = 1;
    for (; at + 8 <= size; at += 8)
        found |= ~pdx_load64(run + at) & case_bits;
    return (found | (~pdx_load64(run + at) & case_bits & ((1ULL << 8 * (size - at)) - 1))) != 0;
}

static void put_token(pdx_edges *edges, size_t from, size_t until, bool has_parts)
{
    edges->has_parts[edges->count / 2] = has_parts;
    edges->offsets[edges->count++] = (uint16_t)from;
    edges->offsets[edges->count++] = (uint16_t)until;
}

static bool has_room(const pdx_edges *edges, size_t tokens)
{
    return edges->count / 2 + tokens <= PDX_MOST_WINDOW_TOKENS;
}

/* Appends a word and any parts, unless it is only signs. False if they do not fit. */
static bool put_with_parts(pdx_edges *edges, const uint8_t *text, size_t from, size_t until)
{
    uint8_t shapes[PDX_EDGE_WINDOW_BYTES];
    pdx_part parts[PDX_MOST_PARTED_CHARS];
    size_t count = until - from;
    bool has_letter = false;
    for (size_t i = 0; i < count; i++) {
        shapes[i] = (uint8_t)pdx_ascii_shape(text[from + i]);
        has_letter |= shapes[i] != PDX_SHAPE_SIGN;
    }
    if (!has_letter)
        return true;
    size_t part_count =
        count <= PDX_MOST_PARTED_CHARS ? pdx_word_parts(shapes, count, text[until - 1], parts) : 0;
    if (!has_room(edges, 1 + part_count))
        return false;
    put_token(edges, from, until, part_count > 0);
    for (size_t i = 0; i < part_count; i++)
        put_token(edges, from + parts[i].from, from + parts[i].until, false);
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
        size_t from = runs[i];
        size_t until = end_with_sign((pdx_bytes){text, edges->ascii_bytes}, from, runs[i + 1]);
        if (until == runs[i + 1] && !may_have_parts(text + from, until - from) &&
            has_room(edges, 1)) {
            put_token(edges, from, until, false);
        } else if (!put_with_parts(edges, text, from, until)) {
            edges->done_bytes = from;
            return;
        }
    }
}
