/* The state of the standard analyzer and the steps of its scanner, which standard.c explains. The
 * code analyzer is built from the same steps, so the two agree on all that is not an identifier. */
#ifndef PDX_ANALYSIS_STANDARD_STEPS_H
#define PDX_ANALYSIS_STANDARD_STEPS_H

#include "analysis/chars.h"
#include "analysis/escapes.h"
#include "analysis/scanner.h"
#include "base/assert.h"
#include "base/compiler.h"

enum {
    /* A longer cluster, which takes ten marks or more, is part of no pair. */
    MOST_PAIRED_BYTES = 32,
};

extern const pdx_analyzer_kind pdx_standard_1;

/* What the analyzer keeps in a scanner's `state`. */
typedef struct standard {
    size_t char_from; /* the offset of the character last read from the text */
    int32_t written;  /* the character last given, before its case was folded */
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
static inline pdx_char take_escape(pdx_scanner *scanner)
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
        if (PDX_UNLIKELY(escaped)) {
            *found = take_escape(scanner);
            return true;
        }
        self->written = pdx_next_point(scanner->text, &scanner->at);
        *found = pdx_char_of(self->written);
        if (found->kind != PDX_CHAR_EXPANDING)
            return true;
        self->part_count = pdx_char_expand((int32_t)found->point, self->parts);
        self->part_at = 0;
    }
    self->written = self->parts[self->part_at++];
    *found = pdx_char_of(self->written);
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

static inline void spell_normalized(pdx_scanner *scanner)
{
    const standard *self = state_of(scanner);
    int32_t points[PDX_MAX_NORMAL_CLUSTER];
    size_t count = pdx_cluster_normalize(self->cluster, self->cluster_count,
                                         scanner->kind != &pdx_standard_1, points);
    for (size_t i = 0; i < count; i++)
        pdx_spell(&scanner->spelling, points[i]);
}

/* Moves the cluster, in normal form, to the end of the spelling. */
PDX_INLINE void end_cluster(pdx_scanner *scanner)
{
    standard *self = state_of(scanner);
    if (self->cluster_normal)
        pdx_spell(&scanner->spelling, self->cluster[0]);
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
static inline void make_pair(standard *self, const pdx_token *right, bool run_goes_on)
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
static inline void end_token(pdx_scanner *scanner, pdx_token *token, pdx_char_kind next)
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

/* Gives the pair that the last token made, if there is one. */
PDX_INLINE bool take_pair(standard *self, pdx_token *token)
{
    if (self->pair.term.size == 0)
        return false;
    *token = self->pair;
    token->term.data = self->pair_bytes;
    self->pair.term.size = 0;
    return true;
}

PDX_INLINE bool is_pending(const standard *self)
{
    return self->cluster_count > 0 || self->part_at < self->part_count ||
           self->escape != PDX_ESCAPE_NONE || self->pair.term.size > 0;
}

/* The `last_boundary` of a kind whose state starts with a `standard`. `joiners` are the ASCII
 * punctuation marks that can be part of its tokens. */
size_t pdx_standard_boundary(const pdx_scanner *scanner, const char *joiners);

#endif
