/* Looks for the operators of Lucene, Indri, Galago, Xapian and the commercial databases, by a table
 * of patterns. A pattern asks for enough around its operator that ordinary text does not fit it:
 * "why?", "C++ & Java", "12:30", "2*3", "~5 kg" and "https://example.org/?q=x" are no syntax. */
#include "query/parser/foreign.h"

#include "base/ascii.h"
#include "base/compiler.h"
#include "query/query_flags.h"

enum { MOST_REPEATS = 64 }; /* keeps the time linear in the size of the query */

/* In a pattern, these stand for a class of bytes, and any other byte for itself:
 *
 *     a    an ASCII letter                 9    a digit
 *     w    a letter of any script          n    a byte of a field's name
 *     o    what can start an operand       e    what can end one, but for a digit
 *     <    what can stand before one       >    what can stand after one
 *     s    a space                         x    anything but a space
 *     _    anything
 *
 * With + after it, a byte or class is taken as often as it follows, and at least once. */
typedef struct pattern {
    char before;      /* the class of the byte before the match */
    const char *text; /* what the match starts with */
    pdx_query_flag flag;
} pattern;

static const pattern patterns[] = {
    {'_', "||", PDX_QUERY_FOREIGN_BOOLEAN},
    {'_', "&&", PDX_QUERY_FOREIGN_BOOLEAN},
    {'<', "!o", PDX_QUERY_FOREIGN_BOOLEAN},
    {'s', "XORs", PDX_QUERY_FOREIGN_BOOLEAN},
    {'_', "*w", PDX_QUERY_FOREIGN_WILDCARD},
    {'<', "*9", PDX_QUERY_FOREIGN_WILDCARD},
    {'w', "*9", PDX_QUERY_FOREIGN_WILDCARD},
    {'w', "*>", PDX_QUERY_FOREIGN_WILDCARD}, /* only in quotes: elsewhere it makes a prefix */
    {'<', "a+?+a+>", PDX_QUERY_FOREIGN_WILDCARD},
    {'<', "?+a+>", PDX_QUERY_FOREIGN_WILDCARD},
    {'e', "~9", PDX_QUERY_FOREIGN_FUZZY},
    {'a', "~>", PDX_QUERY_FOREIGN_FUZZY},
    {'e', "^9", PDX_QUERY_FOREIGN_BOOST},
    {'<', "an+:o", PDX_QUERY_FOREIGN_FIELD},
    {'<', "an+:[", PDX_QUERY_FOREIGN_FIELD},
    {'<', "an+:*", PDX_QUERY_FOREIGN_FIELD},
    {'_', "[x+sTOs", PDX_QUERY_FOREIGN_RANGE},
    {'_', "{x+sTOs", PDX_QUERY_FOREIGN_RANGE},
    {'9', "..9", PDX_QUERY_FOREIGN_RANGE},
    {'<', "NEAR/9", PDX_QUERY_FOREIGN_PROXIMITY},
    {'<', "NEAR(", PDX_QUERY_FOREIGN_PROXIMITY},
    {'s', "NEARs", PDX_QUERY_FOREIGN_PROXIMITY},
    {'s', "ADJs", PDX_QUERY_FOREIGN_PROXIMITY},
    {'s', "ADJ9", PDX_QUERY_FOREIGN_PROXIMITY},
    {'s', "W/9", PDX_QUERY_FOREIGN_PROXIMITY},
    {'s', "AROUND(9", PDX_QUERY_FOREIGN_PROXIMITY},
    {'<', "#n+(", PDX_QUERY_FOREIGN_STRUCTURED},
    {'<', "#n+:9", PDX_QUERY_FOREIGN_STRUCTURED},
};

static bool is_one_of(uint8_t byte, const char *bytes)
{
    return byte != 0 && strchr(bytes, byte) != NULL;
}

static bool in_class(char symbol, uint8_t byte)
{
    bool letter = pdx_is_letter(byte) || byte >= 0x80;
    switch (symbol) {
    case 'a':
        return pdx_is_letter(byte);
    case '9':
        return pdx_is_digit(byte);
    case 'w':
        return letter;
    case 'n':
        return pdx_is_letter(byte) || pdx_is_digit(byte) || is_one_of(byte, "_.");
    case 'o':
        return letter || pdx_is_digit(byte) || is_one_of(byte, "\"(");
    case 'e':
        return letter || is_one_of(byte, "\")");
    case '<':
        return byte <= ' ' || is_one_of(byte, "\"(+-");
    case '>':
        return byte <= ' ' || is_one_of(byte, "\")");
    case 's':
        return byte <= ' ';
    case 'x':
        return byte > ' ';
    default:
        return symbol == '_' || (uint8_t)symbol == byte;
    }
}

/* Beyond either end of the text there are spaces. */
static uint8_t byte_at(pdx_bytes text, size_t at)
{
    return at < text.size ? text.data[at] : ' ';
}

static bool matches(const pattern *wanted, pdx_bytes text, size_t at)
{
    if (!in_class(wanted->before, byte_at(text, at - 1)))
        return false;
    for (const char *symbol = wanted->text; *symbol != '\0'; symbol += symbol[1] == '+' ? 2 : 1) {
        size_t from = at;
        size_t until = at + (symbol[1] == '+' ? MOST_REPEATS : 1);
        while (at < until && in_class(*symbol, byte_at(text, at)))
            at++;
        if (at == from)
            return false;
    }
    return true;
}

/* Whether it has only small letters, digits and spaces, as most pieces do and no syntax does. */
static bool is_plain(pdx_bytes piece)
{
    for (size_t i = 0; i < piece.size; i++) {
        uint8_t byte = piece.data[i];
        if (byte < 0x80 && byte != ' ' && !pdx_is_digit(byte) && (byte < 'a' || byte > 'z'))
            return false;
    }
    return true;
}

unsigned pdx_foreign_syntax(pdx_bytes text, pdx_bytes piece, bool quoted)
{
    if (is_plain(piece))
        return 0;
    unsigned flags = 0;
    size_t from = (size_t)(piece.data - text.data);
    for (size_t at = from; at < from + piece.size; at++)
        for (size_t i = 0; i < PDX_COUNT_OF(patterns); i++)
            if (matches(&patterns[i], text, at))
                flags |= patterns[i].flag;
    return quoted ? flags & PDX_QUERY_FOREIGN_WILDCARD : flags;
}
