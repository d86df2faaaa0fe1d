/* The analyzer for source code and text about it. It is the standard analyzer, but that a word may
 * hold underscores and end in ++, or in # if it is one letter. A word that word_parts.h can cut is
 * given whole, and then part by part:
 *
 *     position   0       1          2      3     4
 *     text       call    getUser           in    C++
 *     tokens     call    getuser           in    c++
 *                        get        user
 *
 * So the parts stand in the text as words would, and a phrase finds them. A query takes only the
 * whole word, whose parts still advance the position as they do in the document.
 *
 * While the standard steps spell a word, the shape and the offsets of each of its characters are
 * noted. The parts are then slices of the spelling. Invariant: no character is read while parts
 * wait, since the next word would overwrite both. */
#include "analysis/code/ascii_words.h"
#include "analysis/code/word_parts.h"
#include "analysis/standard_steps.h"
#include "base/ascii.h"

/* What this analyzer keeps in a scanner's `state`. */
typedef struct code {
    standard steps;
    bool plus;       /* one + has come after the word under way */
    bool has_letter; /* that word is more than underscores */
    size_t count;    /* of its characters, each with its marks */
    /* For each of the first characters and for the end: its pdx_shape, its offset in the spelling,
     * and that in the text. */
    uint8_t shapes[PDX_MOST_PARTED_CHARS + 1];
    uint8_t spelled_at[PDX_MOST_PARTED_CHARS + 1];
    uint32_t written_at[PDX_MOST_PARTED_CHARS + 1]; /* counted from the word's start */
    /* The last word given: its parts, how many of them are given, and where it was in the text. */
    pdx_part parts[PDX_MOST_PARTED_CHARS];
    size_t part_at, part_count;
    size_t word_from;
    /* The character that ended that word, if it is still to be taken, and its role. */
    pdx_char ender;
    pdx_char_kind ender_role;
} code;

_Static_assert(sizeof(code) <= PDX_SCANNER_STATE_BYTES, "the state must fit in a scanner");

static code *code_of(pdx_scanner *scanner)
{
    return (code *)(void *)scanner->state;
}

/* A letter's case is that in which it was written. Digits and signs count by their normal form. */
static pdx_shape shape_of(const standard *steps, pdx_char next)
{
    bool sign_or_digit = next.point < 0x80 && !pdx_is_letter(next.point);
    return pdx_shape_of(sign_or_digit ? next.point : steps->written);
}

/* Notes the character that starts at `from` in the text, and is next to be spelled. */
static void note_char(pdx_scanner *scanner, pdx_shape shape, size_t from)
{
    code *self = code_of(scanner);
    size_t at = PDX_MIN(self->count, (size_t)PDX_MOST_PARTED_CHARS);
    self->shapes[at] = (uint8_t)shape;
    self->spelled_at[at] = (uint8_t)scanner->spelling.size;
    self->written_at[at] = (uint32_t)(from - self->steps.token.from);
    self->has_letter |= shape != PDX_SHAPE_SIGN;
    self->count++;
}

static void take_first(pdx_scanner *scanner, pdx_char next, pdx_char_kind role)
{
    code *self = code_of(scanner);
    self->count = 0;
    self->has_letter = false;
    take_between_tokens(scanner, next, role);
    if (self->steps.cluster_count > 0)
        note_char(scanner, shape_of(&self->steps, next), self->steps.char_from);
}

static void take_further(pdx_scanner *scanner, pdx_char next, pdx_char_kind role, size_t from)
{
    standard *steps = state_of(scanner);
    if (role == PDX_CHAR_LETTER || steps->cluster_count == PDX_MAX_CLUSTER)
        end_cluster(scanner);
    if (role == PDX_CHAR_LETTER)
        note_char(scanner, shape_of(steps, next), from);
    extend_cluster(scanner, next);
}

/* `next` is the role of the character that ends the word. False if it is only underscores. */
static bool end_word(pdx_scanner *scanner, pdx_token *token, pdx_char_kind next)
{
    code *self = code_of(scanner);
    size_t count = self->count;
    end_token(scanner, token, next);
    self->plus = false;
    if (!self->has_letter && !token->unspaced) {
        scanner->position--;
        return false;
    }
    if (token->unspaced || count > PDX_MOST_PARTED_CHARS || pdx_term_is_shortened(token->term))
        return true;
    self->spelled_at[count] = (uint8_t)token->term.size;
    self->written_at[count] = (uint32_t)(token->until - token->from);
    self->word_from = token->from;
    self->part_at = 0;
    self->part_count =
        pdx_word_parts(self->shapes, count, token->term.data[token->term.size - 1], self->parts);
    token->has_parts = self->part_count > 0;
    return true;
}

/* The characters that one written character expands to share its offset. A part that ends among
 * them ends with the word. */
static void give_part(pdx_scanner *scanner, pdx_token *token)
{
    code *self = code_of(scanner);
    const uint8_t *word = pdx_spelling_end(&scanner->spelling);
    pdx_part part = self->parts[self->part_at];
    uint32_t from = self->written_at[part.from];
    uint32_t until =
        self->written_at[self->written_at[part.until] > from ? part.until : self->count];
    scanner->position += self->part_at++ > 0;
    *token = (pdx_token){
        pdx_span(word + self->spelled_at[part.from], word + self->spelled_at[part.until]),
        self->word_from + from, self->word_from + until, .position = scanner->position - 1,
        .part = true};
}

/* Takes a + or # after a word, if it belongs there. The word is complete unless `plus` is set. */
static bool take_sign(pdx_scanner *scanner, pdx_char next)
{
    code *self = code_of(scanner);
    bool sharp =
        next.point == '#' && !self->plus && self->count == 1 && pdx_takes_sharp(self->shapes[0]);
    if (self->steps.token.unspaced || !(sharp || next.point == '+'))
        return false;
    self->plus = !sharp && !self->plus;
    if (self->plus)
        return true;
    size_t word_end = self->steps.token.until;
    for (int i = sharp ? 1 : 2; i > 0; i--)
        take_further(scanner, next, PDX_CHAR_LETTER, word_end);
    return true;
}

/* Takes a character while a word is under way. True if that ends the word in a token. */
static bool take_in_word(pdx_scanner *scanner, pdx_char next, pdx_char_kind role, pdx_token *token)
{
    code *self = code_of(scanner);
    if (take_sign(scanner, next))
        return !self->plus && end_word(scanner, token, PDX_CHAR_SEPARATOR);
    if (!self->plus && continues_token(&self->steps, role)) {
        take_further(scanner, next, role, self->steps.char_from);
        return false;
    }
    self->ender = next;
    self->ender_role = role;
    return end_word(scanner, token, role);
}

/* Gives the next character with its role, starting with one that ended a word. */
static bool read_char(pdx_scanner *scanner, pdx_char *next, pdx_char_kind *role)
{
    code *self = code_of(scanner);
    if (self->ender.kind != 0) {
        *next = self->ender;
        *role = self->ender_role;
        self->ender = (pdx_char){0};
        return true;
    }
    if (!next_char(scanner, next, true))
        return false;
    *role = next->point == '_' ? PDX_CHAR_LETTER : role_of(&self->steps, *next, true);
    return true;
}

static bool find_word(pdx_scanner *scanner, pdx_token *token)
{
    code *self = code_of(scanner);
    pdx_char next;
    for (pdx_char_kind role; read_char(scanner, &next, &role);) {
        if (role == PDX_CHAR_IGNORED)
            self->steps.token.until = self->plus ? self->steps.token.until : scanner->at;
        else if (self->steps.cluster_count == 0)
            take_first(scanner, next, role);
        else if (take_in_word(scanner, next, role, token))
            return true;
    }
    return !scanner->open_end && self->steps.cluster_count > 0 &&
           end_word(scanner, token, PDX_CHAR_SEPARATOR);
}

static bool next_token(pdx_scanner *scanner, pdx_token *token)
{
    code *self = code_of(scanner);
    bool found = true;
    if (self->part_at < self->part_count)
        give_part(scanner, token);
    else
        found = take_pair(&self->steps, token) || find_word(scanner, token);
    /* Most words end at a plain separator, and then the fast path can take over. */
    if (self->ender_role == PDX_CHAR_SEPARATOR && self->ender.point != PDX_VALUE_SEPARATOR)
        self->ender = (pdx_char){0};
    scanner->pending =
        is_pending(&self->steps) || self->part_at < self->part_count || self->ender.kind != 0;
    return found;
}

static size_t last_boundary(const pdx_scanner *scanner)
{
    return pdx_standard_boundary(scanner, "_+#");
}

const pdx_analyzer_kind pdx_code_1 = {.name = "code",
                                      .version = 1,
                                      .next = next_token,
                                      .last_boundary = last_boundary,
                                      .value_gap = PDX_VALUE_GAP,
                                      .ordered_compounds = true,
                                      .ascii_rule = PDX_ASCII_IDENTIFIERS,
                                      .ascii_exception = PDX_ESC,
                                      .finish_ascii = pdx_code_finish_ascii};
