/* The standard analyzer. Text is NFKC-normalised and case-folded. A token is then a maximal run of
 * letters, digits and marks, except that each Han or kana character, with its marks, is a token of
 * its own. docs/analysis.md has the finer points.
 *
 * The text is never normalised as a whole. It is read one character at a time, and a character with
 * the marks after it, a cluster, is held back until the next character shows that it is complete.
 * A cluster of one character has its normal form ready in chars.h's table, so only clusters with
 * marks pay for normalisation. Invariant: the token under way is `spelling` followed by the normal
 * form of `cluster`.
 *
 * In "CAFE" U+0301 " ", each letter pushes the one before it into the spelling, which comes to hold
 * "caf". The accent joins "e" in the cluster, and the space turns that into "é" and ends the token.
 *
 * Version 2 adds to this:
 *
 * - Invisible characters and colour codes are passed over, and İ is i.
 * - Positions are left free between the values of a document.
 * - In Korean, Thai, Lao, Khmer and Burmese, where spaces do not mark each word, every cluster is a
 *   token. Each two neighbours are also a token, a pair, at the position of the second. So 서울은
 *   gives 서 at 0, 울 and 서울 at 1, 은 and 울은 at 2. The tokens of any part of a run are among
 *   those of the run, at the same distances, and the pairs are rare enough to rank by.
 *
 * Both versions are compiled from the same inline functions, with `v2` as a constant. */
#include "analysis/standard_steps.h"

PDX_INLINE bool find_token(pdx_scanner *scanner, pdx_token *token, bool v2)
{
    standard *self = state_of(scanner);
    if (v2 && take_pair(self, token))
        return true;
    for (pdx_char next; next_char(scanner, &next, v2);) {
        pdx_char_kind role = role_of(self, next, v2);
        if (role == PDX_CHAR_IGNORED) {
            self->token.until = scanner->at;
        } else if (self->cluster_count == 0) {
            take_between_tokens(scanner, next, role);
        } else if (continues_token(self, role)) {
            if (role == PDX_CHAR_LETTER || self->cluster_count == PDX_MAX_CLUSTER)
                end_cluster(scanner);
            extend_cluster(scanner, next);
        } else {
            end_token(scanner, token, role);
            take_between_tokens(scanner, next, role);
            return true;
        }
    }
    if (scanner->open_end || self->cluster_count == 0)
        return false;
    end_token(scanner, token, PDX_CHAR_SEPARATOR);
    return true;
}

PDX_INLINE bool next_token(pdx_scanner *scanner, pdx_token *token, bool v2)
{
    bool found = find_token(scanner, token, v2);
    scanner->pending = is_pending(state_of(scanner));
    return found;
}

static bool next_token_1(pdx_scanner *scanner, pdx_token *token)
{
    return next_token(scanner, token, false);
}

static bool next_token_2(pdx_scanner *scanner, pdx_token *token)
{
    return next_token(scanner, token, true);
}

/* Whether a character starts here that, in both versions, ends whatever came before it. If the text
 * has `escapes`, punctuation and control characters may be part of one. */
static bool is_boundary(pdx_bytes text, size_t at, bool escapes, const char *joiners)
{
    uint8_t byte = text.data[at];
    if ((byte & 0xC0) == 0x80 || (escapes && byte < 0x80 && byte != ' ' && byte != '\n'))
        return false;
    pdx_char found = pdx_char_of(pdx_next_point(text, &at));
    if (found.point < 0x80 && strchr(joiners, (int)found.point) != NULL)
        return false;
    return (found.kind == PDX_CHAR_SEPARATOR && found.point != PDX_ZERO_WIDTH_SPACE) ||
           found.kind == PDX_CHAR_IDEOGRAPH;
}

size_t pdx_standard_boundary(const pdx_scanner *scanner, const char *joiners)
{
    const standard *self = (const void *)scanner->state;
    pdx_bytes text = scanner->text;
    bool escapes = self->escape != PDX_ESCAPE_NONE || memchr(text.data, PDX_ESC, text.size) != NULL;
    for (size_t after = text.size; after > 0; after--)
        if (is_boundary(text, after - 1, escapes, joiners))
            return after - 1;
    return 0;
}

static size_t last_boundary(const pdx_scanner *scanner)
{
    return pdx_standard_boundary(scanner, "");
}

const pdx_analyzer_kind pdx_standard_1 = {.name = "standard",
                                          .version = 1,
                                          .next = next_token_1,
                                          .last_boundary = last_boundary,
                                          .ascii_rule = PDX_ASCII_ALPHANUMERIC};

const pdx_analyzer_kind pdx_standard_2 = {.name = "standard",
                                          .version = 2,
                                          .next = next_token_2,
                                          .last_boundary = last_boundary,
                                          .value_gap = PDX_VALUE_GAP,
                                          .ordered_compounds = true,
                                          .ascii_rule = PDX_ASCII_ALPHANUMERIC,
                                          .ascii_exception = PDX_ESC};
