/* The analyzer of Anserini's English runs: the tokens of Lucene's StandardTokenizer, without a
 * possessive 's and in lower case. The token filter adds the stop words and Porter's stemmer.
 *
 * At each place the scanner takes the longest token that word_rules.h accepts within the next 255
 * UTF-16 units, which is all that Lucene's buffer holds. If there is none it passes over one
 * character. It remembers nothing from one token to the next, so a longer word comes out in pieces.
 *
 * A match may read past the token's end: in "a.1" only the digit shows that the token is "a". If it
 * runs into the end of a text that another follows, the bytes from its start are held, and matched
 * again with the next text. Invariant: what is still to be read is `held`, then the text from `at`.
 */
#include "analysis/anserini/porter.h"
#include "analysis/anserini/word_rules.h"
#include "analysis/scanner.h"
#include "base/assert.h"

enum { MOST_UNITS = 255, MOST_BYTES = 3 * MOST_UNITS };

/* What this analyzer keeps in a scanner's `state`. */
typedef struct anserini {
    size_t held_size;
    uint8_t held[MOST_BYTES]; /* the end of the earlier texts, from where a token may start */
} anserini;

_Static_assert(sizeof(anserini) <= PDX_SCANNER_STATE_BYTES, "the state must fit in a scanner");
_Static_assert((int)MOST_BYTES <= PDX_MOST_PORTER_BYTES &&
                   (int)MOST_BYTES < PDX_SPELLING_BLOCK_BYTES,
               "a token must fit in the stemmer, and in a spelling before that hashes");

/* The longest token at the start of what is still to be read. */
typedef struct match {
    int32_t points[MOST_UNITS]; /* its characters, in lower case */
    size_t count;               /* of those; 0 if no token starts here */
    size_t size_bytes;          /* of the token, or else of the one character to pass over */
    bool undecided;             /* the text ended while a longer token was still possible */
} match;

static anserini *state_of(pdx_scanner *scanner)
{
    return (anserini *)(void *)scanner->state;
}

/* Reads the character *offset bytes into `held` and then `rest`, and advances that. */
PDX_INLINE int32_t read_point(pdx_bytes held, pdx_bytes rest, size_t *offset)
{
    if (PDX_UNLIKELY(*offset < held.size))
        return pdx_next_point(held, offset);
    size_t at = *offset - held.size;
    int32_t point = pdx_next_point(rest, &at);
    *offset = held.size + at;
    return point;
}

PDX_INLINE void find_match(pdx_bytes held, pdx_bytes rest, match *found)
{
    unsigned word = PDX_RULE_START;
    unsigned emoji = PDX_RULE_START;
    found->count = found->size_bytes = 0;
    found->undecided = false;
    for (size_t offset = 0, count = 0, units = 0; offset < held.size + rest.size;) {
        int32_t point = read_point(held, rest, &offset);
        pdx_word_char next = pdx_word_char_of(point);
        word = pdx_word_rules[word][next.word];
        emoji = pdx_emoji_rules[emoji][next.emoji];
        units += point > 0xFFFF ? 2 : 1;
        if (count == 0)
            found->size_bytes = offset;
        if ((word == PDX_RULE_DEAD && emoji == PDX_RULE_DEAD) || units > MOST_UNITS)
            return;
        found->points[count++] = (int32_t)next.lower;
        if (word >= PDX_RULE_FIRST_ACCEPTING || emoji >= PDX_RULE_FIRST_ACCEPTING) {
            found->count = count;
            found->size_bytes = offset;
        }
    }
    found->undecided = true;
}

static void consume(pdx_scanner *scanner, size_t size_bytes)
{
    anserini *self = state_of(scanner);
    size_t of_held = PDX_MIN(size_bytes, self->held_size);
    scanner->at += size_bytes - of_held;
    self->held_size -= of_held;
    if (self->held_size > 0)
        memmove(self->held, self->held + of_held, self->held_size);
}

static void hold(pdx_scanner *scanner, pdx_bytes rest)
{
    anserini *self = state_of(scanner);
    PDX_ASSERT(self->held_size + rest.size <= MOST_BYTES);
    if (rest.size > 0)
        memcpy(self->held + self->held_size, rest.data, rest.size);
    self->held_size += rest.size;
    scanner->at += rest.size;
}

/* How many bytes to pass over where no token starts. A rule of underscores would be matched again
 * from each of them, so this passes over all that are too far from its end to join a word there. */
static size_t bytes_to_pass(pdx_bytes rest, const match *found)
{
    size_t run = 0;
    while (run < rest.size && rest.data[run] == '_')
        run++;
    if (run >= MOST_UNITS)
        return run - (MOST_UNITS - 1);
    return run > 0 && run < rest.size && rest.data[run] < 0x80 ? run : found->size_bytes;
}

static bool is_possessive(const int32_t *points, size_t count)
{
    return count > 2 && points[count - 1] == 's' &&
           (points[count - 2] == '\'' || points[count - 2] == 0x2019 ||
            points[count - 2] == 0xFF07);
}

/* A token that is too long to store is stemmed here, since its shortened form cannot be. If that
 * makes it short enough, a mark keeps the token filter from stemming it again. */
static pdx_bytes spell_token(pdx_spelling *spelling, const match *found)
{
    size_t count = found->count - (is_possessive(found->points, found->count) ? 2 : 0);
    uint8_t *start = pdx_spelling_end(spelling);
    for (size_t i = 0; i < count; i++)
        pdx_spell(spelling, found->points[i]);
    if (spelling->size > PDX_MAX_TERM_BYTES) {
        spelling->size = pdx_porter_stem(start, spelling->size);
        if (spelling->size <= PDX_MAX_TERM_BYTES)
            pdx_porter_mark(start, spelling->size);
    }
    return pdx_spelling_finish(spelling);
}

static bool find_token(pdx_scanner *scanner, pdx_token *token)
{
    anserini *self = state_of(scanner);
    match found;
    while (self->held_size > 0 || scanner->at < scanner->text.size) {
        size_t from = scanner->at;
        pdx_bytes rest = {scanner->text.data + from, scanner->text.size - from};
        find_match((pdx_bytes){self->held, self->held_size}, rest, &found);
        if (found.undecided && scanner->open_end) {
            hold(scanner, rest);
            return false;
        }
        if (found.count > 0) {
            consume(scanner, found.size_bytes);
            pdx_word_class first = (pdx_word_class)pdx_word_char_of(found.points[0]).word;
            *token =
                (pdx_token){spell_token(&scanner->spelling, &found), from, scanner->at,
                            .position = scanner->position++, .unspaced = first == PDX_WB_IDEOGRAPH};
            return true;
        }
        bool in_text = self->held_size == 0;
        if (in_text && rest.data[0] == PDX_VALUE_SEPARATOR)
            scanner->position += scanner->kind->value_gap;
        consume(scanner, in_text ? bytes_to_pass(rest, &found) : found.size_bytes);
    }
    return false;
}

static bool next_token(pdx_scanner *scanner, pdx_token *token)
{
    bool found = find_token(scanner, token);
    scanner->pending = state_of(scanner)->held_size > 0;
    return found;
}

/* No match reads on past a character that no token holds, or past the start of an ideograph. */
static size_t last_boundary(const pdx_scanner *scanner)
{
    for (size_t at = scanner->text.size; at-- > 0;) {
        if ((scanner->text.data[at] & 0xC0) == 0x80)
            continue;
        size_t after = at;
        pdx_word_char found = pdx_word_char_of(pdx_next_point(scanner->text, &after));
        if (found.emoji == PDX_EMOJI_NONE &&
            (found.word == PDX_WB_OTHER || found.word == PDX_WB_IDEOGRAPH))
            return at;
    }
    return 0;
}

static bool only_underscores(const uint8_t *text, size_t from, size_t until)
{
    while (from < until && text[from] == '_')
        from++;
    return from == until;
}

/* Drops possessives and tokens of nothing but underscores, and leaves long words to the scanner. */
static void finish_ascii(pdx_edges *edges, const uint8_t *text)
{
    const uint8_t *lowered = edges->text;
    uint16_t *out = edges->offsets;
    for (const uint16_t *edge = out, *end = edge + edges->count; edge < end; edge += 2) {
        uint16_t from = edge[0];
        uint16_t until = edge[1];
        if (PDX_UNLIKELY(until - from > MOST_UNITS)) {
            edges->done_bytes = from;
            break;
        }
        if (PDX_UNLIKELY(text[from] == '_') && only_underscores(text, from, until))
            continue;
        if (PDX_UNLIKELY(memcmp(lowered + PDX_MAX(until, 2) - 2, "'s", 2) == 0) && until - from > 2)
            until -= 2;
        *out++ = from;
        *out++ = until;
    }
    edges->count = (size_t)(out - edges->offsets);
    /* A mark after the window could make a keycap of these. */
    size_t done = edges->done_bytes;
    edges->done_bytes -=
        !edges->closed && done > 0 && (text[done - 1] == '#' || text[done - 1] == '*');
}

const pdx_analyzer_kind pdx_anserini_1 = {.name = "anserini",
                                          .version = 1,
                                          .next = next_token,
                                          .last_boundary = last_boundary,
                                          .english = true,
                                          .value_gap = PDX_VALUE_GAP,
                                          .ordered_compounds = true,
                                          .ascii_rule = PDX_ASCII_WORDS,
                                          .finish_ascii = finish_ascii};
