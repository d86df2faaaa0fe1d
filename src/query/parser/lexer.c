/* Cuts a query into lexemes so that any text is a valid query. It takes three passes:
 *
 * 1. From the left, whatever looks like an operator becomes one. A quote needs a later quote, a
 *    sign or a field must start an operand, and a star must end one.
 * 2. Opening parentheses that were never closed are dropped.
 * 3. From the right, an operator that lacks an operand becomes text.
 *
 * So `(cat OR dog AND` gives the text `cat`, the operator OR, and the texts `dog` and `AND`. */
#include "query/parser/lexer.h"

#include "analysis/escapes.h"
#include "base/ascii.h"
#include "query/parser/lookup.h"
#include "query/parser/operators.h"
#include "query/parser/scope.h"

typedef struct lexer {
    pdx_query *query;
    const uint8_t *start, *at, *end; /* the query's text, and the first byte not yet read */
    bool literal;                    /* nothing is an operator */
    bool pretokenized;               /* each piece between white space is a stored term */
    pdx_lexeme head;                 /* a dummy that stands before the first lexeme */
    pdx_lexeme *last;                /* the latest lexeme */
    pdx_lexeme *open;                /* the innermost parenthesis that is not closed */
    unsigned depth;                  /* how many are not closed */
    const uint8_t *last_close;       /* the text's last `)`, after which no `(` can be closed */
} lexer;

/* A colour code that was pasted with a word stays with it, for the analyzer to drop. */
static bool is_space(uint8_t byte)
{
    return byte <= ' ' && byte != PDX_ESC;
}

/* Only the analyzer knows about bytes that are not ASCII, so they all count. */
static bool may_be_in_token(uint8_t byte)
{
    return byte >= 0x80 || pdx_is_digit(byte) || (unsigned)((byte | 0x20) - 'a') < 26;
}

/* Adds a lexeme for the next `size_bytes`, and passes `skipped` more. */
static bool add(lexer *in, pdx_lexeme_kind kind, size_t size_bytes, size_t skipped)
{
    pdx_lexeme *lexeme = pdx_query_take(in->query, sizeof *lexeme);
    if (lexeme == NULL)
        return false;
    *lexeme =
        (pdx_lexeme){kind, kind != PDX_LEXEME_PHRASE, {in->at, size_bytes}, .previous = in->last};
    in->last = in->last->next = lexeme;
    in->at += size_bytes + skipped;
    return true;
}

/* Whether an operand may begin here with a sign or a field. */
static bool at_operand(const lexer *in)
{
    return in->at == in->start || is_space(in->at[-1]) || in->at[-1] == '(';
}

/* Whether the latest lexeme is a sign or a field, with no space after it. */
static bool touches(const lexer *in, pdx_lexeme_kind kind)
{
    return in->last->kind == kind && in->last->text.data + in->last->text.size == in->at &&
           (kind == PDX_LEXEME_FIELD || in->last->text.size == 1);
}

static bool follows_sign(const lexer *in)
{
    return touches(in, PDX_LEXEME_PLUS) || touches(in, PDX_LEXEME_NOT);
}

static bool spells(const lexer *in, size_t size_bytes, const char *name)
{
    return size_bytes == strlen(name) && memcmp(in->at, name, size_bytes) == 0;
}

static pdx_lexeme_kind kind_of_text(const lexer *in, size_t size_bytes)
{
    if (in->literal)
        return PDX_LEXEME_TEXT;
    if (spells(in, size_bytes, "AND"))
        return PDX_LEXEME_AND;
    if (spells(in, size_bytes, "OR"))
        return PDX_LEXEME_OR;
    return spells(in, size_bytes, "NOT") ? PDX_LEXEME_NOT : PDX_LEXEME_TEXT;
}

/* An imported term may hold any character, so what lies between spaces is first tried whole, and
 * then without each closing parenthesis at its end. False if it is no stored term, or on failure.
 */
static bool take_stored_term(lexer *in)
{
    bool spaced = in->at == in->start || is_space(in->at[-1]);
    if (!in->query->index->manifest.settings.verbatim ||
        (!spaced && strchr("(+-", in->at[-1]) == NULL))
        return false;
    size_t size = 0;
    for (; in->at + size < in->end && !is_space(in->at[size]); size++)
        if (!spaced && size > PDX_MAX_TERM_BYTES)
            return false;
    for (;; size--) {
        if (kind_of_text(in, size) == PDX_LEXEME_TEXT &&
            pdx_is_stored_term(in->query, (pdx_bytes){in->at, size}))
            return add(in, PDX_LEXEME_TERM, size, 0);
        if (size <= 1 || size > PDX_MAX_TERM_BYTES || in->at[size - 1] != ')' || in->open == NULL)
            return false;
    }
}

/* The partner of the quote at `at`. NULL if it has none, or is no quote. */
static const uint8_t *closing_quote(const lexer *in, const uint8_t *at)
{
    return *at == '"' ? memchr(at + 1, '"', (size_t)(in->end - at - 1)) : NULL;
}

/* Takes text up to the next space or operator. Right after a sign or a field, as in `-AND`, it is
 * no keyword. */
static bool take_text(lexer *in)
{
    const uint8_t *at = in->at;
    for (; at < in->end && !is_space(*at); at++) {
        if (in->literal || may_be_in_token(*at))
            continue;
        if (*at == '(' || *at == ')' || closing_quote(in, at) != NULL)
            break;
        if (*at == '*' && at > in->at && may_be_in_token(at[-1]) &&
            (at + 1 == in->end || !may_be_in_token(at[1])))
            return add(in, PDX_LEXEME_PREFIX, (size_t)(at - in->at), 1);
    }
    size_t size_bytes = (size_t)(at - in->at);
    bool operand = follows_sign(in) || touches(in, PDX_LEXEME_FIELD);
    return add(in, operand ? PDX_LEXEME_TEXT : kind_of_text(in, size_bytes), size_bytes, 0);
}

static bool is_sign(const lexer *in)
{
    const uint8_t *at = in->at;
    return (*at == '+' || *at == '-') && (at_operand(in) || touches(in, PDX_LEXEME_FIELD)) &&
           at + 1 < in->end && (may_be_in_token(at[1]) || at[1] == '(' || at[1] == '"');
}

/* Takes `NAME:`, if the index has that field. False if not, or on failure. */
static bool take_field(lexer *in)
{
    uint32_t field = 0;
    if (!at_operand(in) && !follows_sign(in))
        return false;
    size_t size = pdx_field_at(in->query, pdx_span(in->at, in->end), &field);
    if (size == 0 || !add(in, PDX_LEXEME_FIELD, size, 0))
        return false;
    in->last->number = field;
    return true;
}

/* Takes the text up to `quote`, and any ~N after that. */
static bool take_phrase(lexer *in, const uint8_t *quote)
{
    in->at++;
    if (!add(in, PDX_LEXEME_PHRASE, (size_t)(quote - in->at), 1))
        return false;
    if (in->at == in->end || *in->at != '~')
        return true;
    const uint8_t *at = in->at + 1;
    uint64_t slop = 0;
    for (; at < in->end && pdx_is_digit(*at); at++)
        slop = PDX_MIN(10 * slop + (uint64_t)(*at - '0'), (uint64_t)UINT32_MAX);
    bool fraction = in->end - at > 1 && *at == '.' && pdx_is_digit(at[1]);
    if (at == in->at + 1 || fraction || (at < in->end && pdx_is_letter(*at)))
        return true;
    in->at = at;
    in->last->number = (uint32_t)slop;
    return true;
}

/* Skips a parenthesis that cannot have a partner. */
static bool take_parenthesis(lexer *in)
{
    bool opens = *in->at == '(';
    if (opens ? in->last_close == NULL || in->last_close < in->at : in->open == NULL) {
        in->at++;
        return true;
    }
    if (!opens) {
        in->depth--;
        in->open = in->open->outer;
        return add(in, PDX_LEXEME_CLOSE, 1, 0);
    }
    if (++in->depth > PDX_MAX_QUERY_NESTING)
        return pdx_fail(in->query->err, PDX_ERR_LIMIT,
                        "its parentheses are nested too deeply (the nesting limit is %d)",
                        PDX_MAX_QUERY_NESTING);
    if (!add(in, PDX_LEXEME_OPEN, 1, 0))
        return false;
    in->last->outer = in->open;
    in->open = in->last;
    return true;
}

static bool take_piece(lexer *in)
{
    uint32_t field = 0; /* its name may hold spaces */
    size_t size = pdx_field_at(in->query, pdx_span(in->at, in->end), &field);
    while (in->at + size < in->end && !pdx_is_space(in->at[size]))
        size++;
    return add(in, PDX_LEXEME_TERM, size, 0);
}

/* A learned sparse query says a word's weight by repeating it, up to thousands of times. So if
 * copies of the latest lexeme follow it, each before a space, they become one lexeme. But operators
 * bind the first and the last of the row, so those two stay apart. */
static bool take_repeats(lexer *in)
{
    const pdx_lexeme *word = in->last;
    size_t step = word->text.size + 1, copies = 0;
    if ((word->kind != PDX_LEXEME_TEXT && word->kind != PDX_LEXEME_TERM) ||
        (word->text.data != in->start && word->text.data[-1] != ' ') ||
        in->at != word->text.data + word->text.size || in->at == in->end || *in->at != ' ')
        return true;
    for (const uint8_t *at = in->at + 1;
         (size_t)(in->end - at) >= step && memcmp(at, word->text.data, step) == 0; at += step)
        copies++;
    if (copies < 2)
        return true;
    in->at++;
    if (!add(in, word->kind, step - 1, (copies - 2) * step))
        return false;
    in->last->number = (uint32_t)(copies - 1);
    return true;
}

static bool take_lexeme(lexer *in)
{
    if (in->pretokenized)
        return take_piece(in);
    if (take_stored_term(in) || (!in->literal && take_field(in)))
        return true;
    if (pdx_failed(in->query->err))
        return false;
    if (in->literal)
        return take_text(in);
    if (*in->at == '(' || *in->at == ')')
        return take_parenthesis(in);
    const uint8_t *quote = closing_quote(in, in->at);
    if (quote != NULL)
        return take_phrase(in, quote);
    if (is_sign(in))
        return add(in, *in->at == '+' ? PDX_LEXEME_PLUS : PDX_LEXEME_NOT, 1, 0);
    return take_text(in);
}

/* Word processors turn " into U+201C, U+201D or U+201E. */
static bool straighten_quotes(pdx_query *query, pdx_bytes *text)
{
    if (memchr(text->data, 0xE2, text->size) == NULL)
        return true;
    uint8_t *copy = pdx_query_take(query, text->size);
    size_t size = 0;
    for (const uint8_t *at = text->data, *end = at + text->size; copy != NULL && at < end;) {
        bool curly =
            end - at >= 3 && at[0] == 0xE2 && at[1] == 0x80 && at[2] >= 0x9C && at[2] <= 0x9E;
        copy[size++] = curly ? '"' : *at;
        at += curly ? 3 : 1;
    }
    *text = (pdx_bytes){copy, size};
    return copy != NULL;
}

const pdx_lexeme *pdx_lex(pdx_query *query, pdx_bytes text, pdx_syntax_level level)
{
    bool literal = level != PDX_READ_OPERATORS;
    if (!literal && !straighten_quotes(query, &text))
        return NULL;
    lexer in = {query,
                text.data,
                text.data,
                text.data + text.size,
                literal,
                level == PDX_READ_TERMS,
                .head.kind = PDX_LEXEME_END};
    in.last = &in.head;
    in.last_close = literal ? NULL : memrchr(text.data, ')', text.size);
    while (in.at < in.end) {
        if (in.pretokenized ? pdx_is_space(*in.at) : is_space(*in.at))
            in.at++;
        else if (!take_lexeme(&in) || !take_repeats(&in))
            return NULL;
    }
    if (!add(&in, PDX_LEXEME_END, 0, 0))
        return NULL;
    for (; in.open != NULL; in.open = in.open->outer) {
        in.open->previous->next = in.open->next;
        in.open->next->previous = in.open->previous;
    }
    pdx_demote_operators(in.last);
    for (const pdx_lexeme *each = in.head.next; each != in.last && !literal; each = each->next)
        query->flags |= pdx_lexeme_flags(each, text);
    in.head.next->previous = NULL;
    return in.head.next;
}
