/* The analyzer for text that is already cut into terms. A token is a maximal run of characters that
 * are neither white space nor control characters, byte for byte as it stands. */
#include "analysis/chars.h"
#include "analysis/scanner.h"

/* Unicode's property White_Space, and its category Cc. */
static bool separates(int32_t point)
{
    static const int32_t spaces[][2] = {{0x1680, 0x1680}, {0x2000, 0x200A}, {0x2028, 0x2029},
                                        {0x202F, 0x202F}, {0x205F, 0x205F}, {0x3000, 0x3000}};
    if (point < spaces[0][0])
        return point <= ' ' || (point >= 0x7F && point <= 0xA0);
    return point <= 0x3000 && pdx_in_ranges(point, spaces, PDX_COUNT_OF(spaces));
}

/* The scanner is `pending` just while a token is under way, so this kind needs no `state`. */
static bool next_token(pdx_scanner *scanner, pdx_token *token)
{
    size_t from = scanner->at;
    size_t after = from;
    for (; scanner->at < scanner->text.size; scanner->at = after) {
        int32_t point = pdx_next_point(scanner->text, &after);
        if (!separates(point)) {
            pdx_spell(&scanner->spelling, point);
            scanner->pending = true;
        } else if (scanner->pending) {
            break;
        } else {
            scanner->position += point == PDX_VALUE_SEPARATOR ? scanner->kind->value_gap : 0;
            from = after;
        }
    }
    if (!scanner->pending || (scanner->at == scanner->text.size && scanner->open_end))
        return false;
    scanner->pending = false;
    *token = (pdx_token){pdx_spelling_finish(&scanner->spelling), from, scanner->at,
                         .position = scanner->position++};
    return true;
}

static size_t last_boundary(const pdx_scanner *scanner)
{
    size_t after = scanner->text.size;
    while (after > 0 && scanner->text.data[after - 1] > ' ')
        after--;
    return after > 0 ? after - 1 : 0;
}

const pdx_analyzer_kind pdx_whitespace_1 = {.name = "whitespace",
                                            .version = 1,
                                            .next = next_token,
                                            .last_boundary = last_boundary,
                                            .value_gap = PDX_VALUE_GAP,
                                            .ascii_rule = PDX_ASCII_PRINTABLE};
