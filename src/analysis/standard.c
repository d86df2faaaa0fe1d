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
 */
#include <utf8proc.h>

#include "analysis/chars.h"
#include "analysis/scanner.h"
#include "base/assert.h"
#include "base/compiler.h"

/* What this analyzer keeps in a scanner's `state`. */
typedef struct standard {
    size_t char_from; /* the offset of the character last read from the text */
    /* If that character stands for several, as ½ does: those, and how many of them are taken. */
    int32_t parts[PDX_MAX_CHAR_PARTS];
    size_t part_at, part_count;
    int32_t cluster[PDX_MAX_CLUSTER]; /* the code points that are held back */
    size_t cluster_count;             /* 0 between tokens */
    bool cluster_normal;              /* the cluster is one code point, already in normal form */
    pdx_token token;                  /* the one under way, but for its term and position */
} standard;

_Static_assert(sizeof(standard) <= PDX_SCANNER_STATE_BYTES, "the state must fit in a scanner");

PDX_INLINE standard *state_of(pdx_scanner *scanner)
{
    return (standard *)(void *)scanner->state;
}

/* Returns the code point at *at, and advances that. A byte that is not UTF-8 reads as a space. */
PDX_INLINE int32_t decode(pdx_bytes text, size_t *at)
{
    int32_t point = text.data[*at];
    utf8proc_ssize_t size = 1;
    if (point >= 0x80)
        size = utf8proc_iterate(text.data + *at, (utf8proc_ssize_t)(text.size - *at), &point);
    *at += size > 0 ? (size_t)size : 1;
    return size > 0 ? point : ' ';
}

/* Gives the next character, or the next part of one that expands. False at the end of the text. */
PDX_INLINE bool next_char(pdx_scanner *scanner, pdx_char *found)
{
    standard *self = state_of(scanner);
    if (self->part_at == self->part_count) {
        if (scanner->at == scanner->text.size)
            return false;
        self->char_from = scanner->at;
        *found = pdx_char_of(decode(scanner->text, &scanner->at));
        if (found->kind != PDX_CHAR_EXPANDING)
            return true;
        self->part_count = pdx_char_expand((int32_t)found->point, self->parts);
        self->part_at = 0;
    }
    *found = pdx_char_of(self->parts[self->part_at++]);
    return true;
}

PDX_INLINE void spell(pdx_spelling *spelling, int32_t point)
{
    uint8_t *end = pdx_spelling_end(spelling);
    *end = (uint8_t)point;
    pdx_spelling_advance(spelling, point < 0x80 ? 1 : (size_t)utf8proc_encode_char(point, end));
}

static void spell_normalized(pdx_scanner *scanner)
{
    const standard *self = state_of(scanner);
    int32_t points[PDX_MAX_NORMAL_CLUSTER];
    size_t count = pdx_cluster_normalize(self->cluster, self->cluster_count, points);
    for (size_t i = 0; i < count; i++)
        spell(&scanner->spelling, points[i]);
}

/* Moves the cluster, in normal form, to the end of the spelling. */
PDX_INLINE void end_cluster(pdx_scanner *scanner)
{
    standard *self = state_of(scanner);
    if (self->cluster_normal)
        spell(&scanner->spelling, self->cluster[0]);
    else
        spell_normalized(scanner);
    self->cluster_count = 0;
}

PDX_INLINE void extend_cluster(pdx_scanner *scanner, pdx_char next)
{
    standard *self = state_of(scanner);
    PDX_ASSERT(self->cluster_count < PDX_MAX_CLUSTER);
    self->cluster_normal = next.normal;
    self->cluster[self->cluster_count++] = (int32_t)next.point;
    self->token.until = scanner->at;
}

static void end_token(pdx_scanner *scanner, pdx_token *token)
{
    end_cluster(scanner);
    *token = state_of(scanner)->token;
    token->term = pdx_spelling_finish(&scanner->spelling);
    token->position = scanner->position++;
}

/* Starts a token with the character, if it can start one. A mark cannot: outside a token it belongs
 * to the symbol or space before it. */
PDX_INLINE void take_between_tokens(pdx_scanner *scanner, pdx_char next)
{
    standard *self = state_of(scanner);
    if (next.kind == PDX_CHAR_SEPARATOR || next.kind == PDX_CHAR_MARK)
        return;
    self->token.from = self->char_from;
    self->token.unspaced = next.kind == PDX_CHAR_IDEOGRAPH;
    extend_cluster(scanner, next);
}

PDX_INLINE bool continues_token(const standard *self, pdx_char next)
{
    return next.kind == PDX_CHAR_MARK ||
           (!self->token.unspaced && (next.kind == PDX_CHAR_LETTER || next.kind == PDX_CHAR_JAMO));
}

PDX_INLINE bool find_token(pdx_scanner *scanner, pdx_token *token)
{
    standard *self = state_of(scanner);
    for (pdx_char next; next_char(scanner, &next);) {
        if (next.kind == PDX_CHAR_IGNORED) {
            self->token.until = scanner->at;
        } else if (self->cluster_count == 0) {
            take_between_tokens(scanner, next);
        } else if (continues_token(self, next)) {
            if (next.kind == PDX_CHAR_LETTER || self->cluster_count == PDX_MAX_CLUSTER)
                end_cluster(scanner);
            extend_cluster(scanner, next);
        } else {
            end_token(scanner, token);
            take_between_tokens(scanner, next);
            return true;
        }
    }
    if (scanner->open_end || self->cluster_count == 0)
        return false;
    end_token(scanner, token);
    return true;
}

static bool next_token(pdx_scanner *scanner, pdx_token *token)
{
    const standard *self = state_of(scanner);
    bool found = find_token(scanner, token);
    scanner->pending = self->cluster_count > 0 || self->part_at < self->part_count;
    return found;
}

/* Whether a character starts here that ends any token before it. */
static bool is_boundary(pdx_bytes text, size_t at)
{
    if ((text.data[at] & 0xC0) == 0x80)
        return false;
    pdx_char found = pdx_char_of(decode(text, &at));
    return found.kind == PDX_CHAR_SEPARATOR || found.kind == PDX_CHAR_IDEOGRAPH;
}

static size_t last_boundary(const pdx_scanner *scanner)
{
    for (size_t after = scanner->text.size; after > 0; after--)
        if (is_boundary(scanner->text, after - 1))
            return after - 1;
    return 0;
}

const pdx_analyzer_kind pdx_standard_1 = {.name = "standard",
                                          .version = 1,
                                          .next = next_token,
                                          .last_boundary = last_boundary,
                                          .plain_ascii = true};
