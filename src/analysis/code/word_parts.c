/* Parts end at underscores, and a capital starts one if it begins a hump:
 *
 *     getUser      get User        after a small letter
 *     HTTPServer   HTTP Server     before a small letter,
 *     userIDs      user IDs        unless that is the s of a plural
 *     utf8Decode   utf8 Decode     digits stay with what is before them
 *     0xFFe0       0xFFe0          a number has no humps */
#include "analysis/code/word_parts.h"

#include <utf8proc.h>

pdx_shape pdx_shape_of(int32_t point)
{
    if (point < 0x80)
        return pdx_ascii_shape((uint8_t)point);
    switch (utf8proc_category(point)) {
    case UTF8PROC_CATEGORY_LU:
    case UTF8PROC_CATEGORY_LT:
        return PDX_SHAPE_CAPITAL;
    case UTF8PROC_CATEGORY_LL:
        return PDX_SHAPE_SMALL;
    case UTF8PROC_CATEGORY_ND:
        return PDX_SHAPE_DIGIT;
    default:
        return PDX_SHAPE_CASELESS;
    }
}

static bool is_small(const uint8_t *shapes, size_t count, size_t at)
{
    return at < count && (shapes[at] == PDX_SHAPE_SMALL || shapes[at] == PDX_SHAPE_S);
}

/* For a character that is not the first of its part. */
static bool starts_hump(const uint8_t *shapes, size_t count, size_t at)
{
    if (shapes[at] != PDX_SHAPE_CAPITAL || shapes[0] == PDX_SHAPE_DIGIT)
        return false;
    if (is_small(shapes, count, at - 1))
        return true;
    return is_small(shapes, count, at + 1) &&
           (shapes[at + 1] != PDX_SHAPE_S || is_small(shapes, count, at + 2));
}

/* C++, C# and F# are names, which a search for their letter should not find. i++ is not. */
static bool names_language(const uint8_t *shapes, size_t count, uint8_t last_byte)
{
    return shapes[0] == PDX_SHAPE_CAPITAL &&
           ((count == 2 && last_byte == '#') || (count == 3 && last_byte == '+'));
}

size_t pdx_word_parts(const uint8_t *shapes, size_t count, uint8_t last_byte, pdx_part *parts)
{
    if (names_language(shapes, count, last_byte))
        return 0;
    size_t found = 0;
    for (size_t at = 0; at < count;) {
        size_t from = at++;
        if (shapes[from] == PDX_SHAPE_SIGN)
            continue;
        while (at < count && shapes[at] != PDX_SHAPE_SIGN && !starts_hump(shapes, count, at))
            at++;
        parts[found++] = (pdx_part){(uint8_t)from, (uint8_t)at};
    }
    return found == 1 && (size_t)(parts[0].until - parts[0].from) == count ? 0 : found;
}
