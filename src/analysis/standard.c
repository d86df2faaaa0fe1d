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
 * those of the run, at the same distances, and the pairs are rare enough to rank by.
 *
 * Both versions are compiled from the same inline functions, with `v2` as a constant. */
#include "analysis/chars.h"
#include "analysis/escapes.h"
#include "analysis/scanner.h"
#include "base/assert.h"
#include "base/compiler.h"

enum {
    /* Proximity queries with a window of up to this many tokens cannot reach across values. A wider
     * gap would add to the first position of nearly every posting after it. */
    VALUE_GAP = 16,
    /* A longer cluster, which takes ten marks or more, is part of no pair. */
    MOST_PAIRED_BYTES = 32,
};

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
                                      /* The rest is for version 2. */
    pdx_escape_state escape;
    bool paired; /* the token under way is a cluster of a script that has pairs */
    /* The token before it, if the two will make a pair: its size or else 0, offset and bytes. */
    size_t left_size, left_from;
    uint8_t left[MOST_PAIRED_BYTES];
    pdx_token pair; /* the next token to give, unless its term's size is 0 */
    uint8_t pair_bytes[2 * MOST_PAIRED_BYTES];
} standard;

_Static_assert(sizeof(standard) <= PDX_SCANNER_STATE_BYTES, "the state must fit in a scanner");

PDX_INLINE standard *state_of(pdx_scanner *scanner)
{
    return (standard *)(void *)scanner->state;
}

/* Takes a byte of an escape sequence, and returns what it amounts to. */
static pdx_char take_escape(pdx_scanner *scanner)
{
    pdx_escape_effect effect =
        pdx_escape_step(&state_of(scanner)->escape, scanner->text.data[scanner->at]);
    scanner->at += effect != PDX_ESCAPE_BROKEN;
    return (pdx_char){' ', effect == PDX_ESCAPE_HIDES ? PDX_CHAR_IGNORED : PDX_CHAR_SEPARATOR,
                      true};
}

/* Gives the next character, or the next part of one that expands. False at the end of the text. */
PDX_INLINE bool next_char(pdx_scanner *scanner, pdx_char *found, bool v2)
{
    standard *self = state_of(scanner);
    if (self->part_at == self->part_count) {
        if (scanner->at == scanner->text.size)
            return false;
        self->char_from = scanner->at;
        bool escaped =
            v2 && (self->escape != PDX_ESCAPE_NONE || scanner->text.data[scanner->at] == PDX_ESC);
        *found = PDX_UNLIKELY(escaped) ? take_escape(scanner)
                                       : pdx_char_of(pdx_next_point(scanner->text, &scanner->at));
        if (found->kind != PDX_CHAR_EXPANDING)
            return true;
        self->part_count = pdx_char_expand((int32_t)found->point, self->parts);
        self->part_at = 0;
    }
    *found = pdx_char_of(self->parts[self->part_at++]);
    return true;
}

/* How this version treats the character where it stands. Never as PDX_CHAR_INVISIBLE. */
PDX_INLINE pdx_char_kind role_of(const standard *self, pdx_char next, bool v2)
{
    if (next.kind == PDX_CHAR_INVISIBLE)
        return v2 ? PDX_CHAR_IGNORED : PDX_CHAR_SEPARATOR;
    if (!v2)
        return next.kind == PDX_CHAR_PAIRED ? PDX_CHAR_LETTER : (pdx_char_kind)next.kind;
    /* Some writers of these scripts mark their words so, but the reader sees one run. */
    if (next.point == PDX_ZERO_WIDTH_SPACE && self->paired)
        return PDX_CHAR_IGNORED;
    if (next.kind == PDX_CHAR_JAMO)
        return pdx_jamo_composes(self->cluster, self->cluster_count, (int32_t)next.point)
                   ? PDX_CHAR_MARK
                   : PDX_CHAR_PAIRED;
    return (pdx_char_kind)next.kind;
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
    size_t count = pdx_cluster_normalize(self->cluster, self->cluster_count,
                                         scanner->kind->version >= 2, points);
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

/* After a cluster of a script with pairs: makes its pair with the one before, and keeps it for a
 * pair with the one after, if the run goes on. */
static void make_pair(standard *self, const pdx_token *right, bool run_goes_on)
{
    size_t size = right->term.size <= MOST_PAIRED_BYTES ? right->term.size : 0;
    if (self->left_size > 0 && size > 0) {
        memcpy(self->pair_bytes, self->left, self->left_size);
        memcpy(self->pair_bytes + self->left_size, right->term.data, size);
        self->pair = *right;
        self->pair.term.size += self->left_size;
        self->pair.from = self->left_from;
    }
    memcpy(self->left, right->term.data, size);
    self->left_size = run_goes_on ? size : 0;
    self->left_from = right->from;
    self->paired = false;
}

/* `next` is the role of the character that ends it. */
static void end_token(pdx_scanner *scanner, pdx_token *token, pdx_char_kind next)
{
    standard *self = state_of(scanner);
    end_cluster(scanner);
    *token = self->token;
    token->term = pdx_spelling_finish(&scanner->spelling);
    token->position = scanner->position++;
    if (self->paired)
        make_pair(self, token, next == PDX_CHAR_PAIRED);
}

/* Starts a token with the character, if it can start one. A mark cannot: outside a token it belongs
 * to the symbol or space before it. */
PDX_INLINE void take_between_tokens(pdx_scanner *scanner, pdx_char next, pdx_char_kind role)
{
    standard *self = state_of(scanner);
    if (next.point == PDX_VALUE_SEPARATOR)
        scanner->position += scanner->kind->value_gap;
    if (role == PDX_CHAR_SEPARATOR || role == PDX_CHAR_MARK)
        return;
    self->paired = role == PDX_CHAR_PAIRED;
    self->token.from = self->char_from;
    self->token.unspaced = self->paired || role == PDX_CHAR_IDEOGRAPH;
    extend_cluster(scanner, next);
}

PDX_INLINE bool continues_token(const standard *self, pdx_char_kind role)
{
    return role == PDX_CHAR_MARK ||
           (!self->token.unspaced && (role == PDX_CHAR_LETTER || role == PDX_CHAR_JAMO));
}

PDX_INLINE bool find_token(pdx_scanner *scanner, pdx_token *token, bool v2)
{
    standard *self = state_of(scanner);
    if (v2 && self->pair.term.size > 0) {
        *token = self->pair;
        token->term.data = self->pair_bytes;
        self->pair.term.size = 0;
        return true;
    }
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
    const standard *self = state_of(scanner);
    bool found = find_token(scanner, token, v2);
    scanner->pending = self->cluster_count > 0 || self->part_at < self->part_count ||
                       self->escape != PDX_ESCAPE_NONE || self->pair.term.size > 0;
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
static bool is_boundary(pdx_bytes text, size_t at, bool escapes)
{
    uint8_t byte = text.data[at];
    if ((byte & 0xC0) == 0x80 || (escapes && byte < 0x80 && byte != ' ' && byte != '\n'))
        return false;
    pdx_char found = pdx_char_of(pdx_next_point(text, &at));
    return (found.kind == PDX_CHAR_SEPARATOR && found.point != PDX_ZERO_WIDTH_SPACE) ||
           found.kind == PDX_CHAR_IDEOGRAPH;
}

static size_t last_boundary(const pdx_scanner *scanner)
{
    const standard *self = (const void *)scanner->state;
    pdx_bytes text = scanner->text;
    bool escapes = self->escape != PDX_ESCAPE_NONE || memchr(text.data, PDX_ESC, text.size) != NULL;
    for (size_t after = text.size; after > 0; after--)
        if (is_boundary(text, after - 1, escapes))
            return after - 1;
    return 0;
}

const pdx_analyzer_kind pdx_standard_1 = {.name = "standard",
                                          .version = 1,
                                          .next = next_token_1,
                                          .last_boundary = last_boundary,
                                          .plain_ascii = true};

const pdx_analyzer_kind pdx_standard_2 = {.name = "standard",
                                          .version = 2,
                                          .next = next_token_2,
                                          .last_boundary = last_boundary,
                                          .value_gap = VALUE_GAP,
                                          .ordered_compounds = true,
                                          .plain_ascii = true,
                                          .ascii_exception = PDX_ESC};
