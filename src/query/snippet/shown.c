/* The characters are not copied. They are known by their offsets in the source, which also maps a
 * token's bytes to its characters. */
#include "query/snippet/shown.h"

#include "analysis/chars.h"
#include "analysis/escapes.h"

static bool is_blank(int32_t point)
{
    if (point <= 0xA0)
        return point <= ' ' || point >= 0x7F;
    utf8proc_category_t category = utf8proc_category(point);
    return category == UTF8PROC_CATEGORY_ZS || category == UTF8PROC_CATEGORY_ZL ||
           category == UTF8PROC_CATEGORY_ZP;
}

/* Unicode's Bidi_Control characters, the deprecated format characters after the last of them, and
 * the byte order mark. */
static bool is_left_out(int32_t point)
{
    return point == 0x061C || point == 0x200E || point == 0x200F ||
           (point >= 0x202A && point <= 0x202E) || (point >= 0x2066 && point <= 0x206F) ||
           point == 0xFEFF;
}

/* Passes the escape sequence that starts at *at. False if it separates words. */
static bool pass_escape(pdx_bytes source, size_t *at)
{
    pdx_escape_state state = PDX_ESCAPE_NONE;
    pdx_escape_effect effect = PDX_ESCAPE_HIDES;
    do {
        effect = pdx_escape_step(&state, source.data[*at]);
        *at += effect != PDX_ESCAPE_BROKEN;
    } while (effect == PDX_ESCAPE_HIDES && state != PDX_ESCAPE_NONE && *at < source.size);
    return effect == PDX_ESCAPE_HIDES;
}

void pdx_shown_start(pdx_shown_text *shown, pdx_bytes source)
{
    uint32_t count = 0;
    bool after_blank = true;
    for (size_t at = 0; at < source.size;) {
        size_t start = at;
        if (source.data[at] == PDX_ESC && pass_escape(source, &at))
            continue;
        int32_t point = at > start ? ' ' : pdx_next_point(source, &at);
        bool blank = is_blank(point);
        if (blank ? after_blank : point >= 0x80 && is_left_out(point))
            continue;
        shown->starts[count++] = (uint16_t)start;
        after_blank = blank;
    }
    shown->source = source;
    shown->count = count - (after_blank && count > 0);
}

int32_t pdx_shown_at(const pdx_shown_text *shown, uint32_t index)
{
    size_t at = shown->starts[index];
    int32_t point = pdx_next_point(shown->source, &at);
    return is_blank(point) ? ' ' : point;
}

uint32_t pdx_shown_before(const pdx_shown_text *shown, size_t offset)
{
    uint32_t low = 0;
    for (uint32_t high = shown->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (shown->starts[middle] < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool ends_sentence(const pdx_shown_text *shown, uint32_t index)
{
    int32_t point = pdx_shown_at(shown, index);
    if (point == 0x3002 || point == 0xFF01 || point == 0xFF1F) /* they take no space after them */
        return true;
    if (point != ' ' || index == 0)
        return false;
    int32_t before = pdx_shown_at(shown, index - 1);
    return before == '.' || before == '!' || before == '?' ||
           shown->source.data[shown->starts[index]] == PDX_VALUE_SEPARATOR;
}

pdx_edge pdx_shown_edge(const pdx_shown_text *shown, uint32_t index)
{
    int32_t before = pdx_shown_at(shown, index - 1), after = pdx_shown_at(shown, index);
    if (ends_sentence(shown, index - 1) && !utf8proc_islower(after))
        return PDX_EDGE_SENTENCE;
    if (before == ' ' || after == ' ')
        return PDX_EDGE_WORD;
    pdx_char_kind left = pdx_char_of(before).kind, right = pdx_char_of(after).kind;
    bool in_word = left != PDX_CHAR_SEPARATOR && left != PDX_CHAR_IDEOGRAPH &&
                   right != PDX_CHAR_SEPARATOR && right != PDX_CHAR_IDEOGRAPH &&
                   right != PDX_CHAR_PAIRED;
    return !in_word && utf8proc_grapheme_break(before, after) ? PDX_EDGE_TOKEN : PDX_EDGE_NONE;
}
