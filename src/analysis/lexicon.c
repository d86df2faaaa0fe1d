/* Numbers the tokens of a text, a step of up to PDX_STEP_TOKENS at a time, by one of two paths.
 *
 * The general path takes tokens from the analyzer's scanner. If the analyzer has an `ascii_rule`,
 * the fast path takes a window of ASCII text at once, in which ascii_edges.h finds the tokens. It
 * hands over to the scanner at the start of the first token that it cannot finish, and takes over
 * again when ASCII follows. Invariant: the fast path runs only while the scanner has nothing
 * pending, and both paths keep their place in the scanner.
 *
 * Either path numbers the tokens as they are. term_map.h then maps those numbers to the terms'. */
#include "analysis/lexicon.h"

#include "analysis/filters/term_map.h"
#include "analysis/filters/token_filter.h"
#include "analysis/token_table.h"
#include "base/assert.h"
#include "base/bytes.h"
#include "base/memory.h"

struct pdx_lexicon {
    pdx_token_table table;                        /* numbers the tokens, and their stems */
    pdx_term_map *map;                            /* NULL if every token is its own term */
    pdx_token_key masks[PDX_TOKEN_KEY_BYTES + 1]; /* masks[n] keeps the first n bytes of a key */
    pdx_scanner scanner; /* keeps the place in the text and the position, for both paths */
    bool scanning;       /* the next step takes the general path */
    pdx_edges edges;     /* the tokens of the fast path's window */
};

size_t pdx_lexicon_bytes(const pdx_analyzer *analyzer, size_t capacity)
{
    return sizeof(pdx_lexicon) + pdx_token_table_memory_bytes(capacity) +
           (pdx_filter_is_empty(analyzer) ? 0 : pdx_term_map_memory_bytes(capacity));
}

static bool open_map(pdx_lexicon *lexicon, const pdx_analyzer *analyzer, pdx_error *err)
{
    if (pdx_filter_is_empty(analyzer))
        return true;
    lexicon->map = pdx_term_map_create(analyzer, &lexicon->table, err);
    return lexicon->map != NULL;
}

pdx_lexicon *pdx_lexicon_create(const pdx_analyzer *analyzer, size_t capacity, pdx_error *err)
{
    PDX_ASSERT(capacity >= PDX_LEAST_LEXICON_TERMS && capacity <= PDX_MOST_LEXICON_TERMS);
    pdx_lexicon *lexicon = pdx_alloc(sizeof *lexicon, err);
    if (lexicon == NULL)
        return NULL;
    for (size_t size = 0; size <= PDX_TOKEN_KEY_BYTES; size++)
        memset(&lexicon->masks[size], 0xFF, size);
    const pdx_analyzer_kind *kind = pdx_analyzer_kind_of(analyzer);
    pdx_edges_init(&lexicon->edges, kind->ascii_rule, kind->ascii_exception);
    pdx_scanner_reset(&lexicon->scanner, kind);
    if (pdx_token_table_open(&lexicon->table, capacity, err) && open_map(lexicon, analyzer, err))
        return lexicon;
    pdx_lexicon_free(lexicon);
    return NULL;
}

void pdx_lexicon_free(pdx_lexicon *lexicon)
{
    if (lexicon == NULL)
        return;
    pdx_term_map_free(lexicon->map);
    pdx_token_table_close(&lexicon->table);
    pdx_free(lexicon);
}

/* A step may add each of its tokens and a stem for each. */
bool pdx_lexicon_full(const pdx_lexicon *lexicon)
{
    return !pdx_token_table_has_room(&lexicon->table, 2 * PDX_STEP_TOKENS);
}

void pdx_lexicon_clear(pdx_lexicon *lexicon)
{
    if (lexicon->map != NULL)
        pdx_term_map_clear(lexicon->map);
    pdx_token_table_clear(&lexicon->table);
}

size_t pdx_lexicon_count(const pdx_lexicon *lexicon)
{
    return lexicon->table.count;
}

pdx_bytes pdx_lexicon_term(const pdx_lexicon *lexicon, size_t number)
{
    return pdx_token_numbered(&lexicon->table, number);
}

static bool number_long_ascii(pdx_lexicon *lexicon, const uint8_t *token, size_t size,
                              uint16_t *number, pdx_error *err)
{
    if (size <= PDX_MAX_TERM_BYTES)
        return pdx_token_number(&lexicon->table, (pdx_bytes){token, size}, number, err);
    uint8_t term[PDX_MAX_TERM_BYTES];
    return pdx_token_number(&lexicon->table,
                            (pdx_bytes){term, pdx_token_shorten(token, size, term)}, number, err);
}

/* The key of an ASCII token of up to 16 bytes. It reads 16 bytes whatever the size. */
PDX_INLINE pdx_token_key ascii_key(const pdx_lexicon *lexicon, const uint8_t *token, size_t size)
{
    return (pdx_token_key){pdx_load64(token) & lexicon->masks[size].low,
                           pdx_load64(token + 8) & lexicon->masks[size].high};
}

/* The hottest loop of a build. It takes for each token the number in its home slot, which is nearly
 * always right. It lists the tokens for which that is wrong in `missed` instead of branching on
 * them, so that the look-ups overlap. Returns how many it listed. */
static size_t guess_numbers(const pdx_lexicon *lexicon, pdx_token_step *step, uint16_t *missed)
{
    const uint8_t *text = lexicon->edges.text;
    const uint16_t *slots = lexicon->table.slots;
    const pdx_token_key *keys = lexicon->table.keys;
    const uint16_t *edges = lexicon->edges.offsets;
    unsigned shift = lexicon->table.hash_shift;
    size_t missed_count = 0;
    for (size_t i = 0, count = step->count; i < count; i++) {
        size_t size = (size_t)edges[2 * i + 1] - edges[2 * i];
        missed[missed_count] = (uint16_t)i;
        if (PDX_UNLIKELY(size > PDX_TOKEN_KEY_BYTES)) {
            missed_count++;
            continue;
        }
        pdx_token_key token = ascii_key(lexicon, text + edges[2 * i], size);
        uint16_t number = slots[pdx_token_home_slot(token, shift)];
        step->numbers[i] = number;
        missed_count += !pdx_token_keys_equal(keys[number], token);
    }
    return missed_count;
}

static bool number_ascii(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    const uint8_t *text = lexicon->edges.text;
    uint16_t missed[PDX_STEP_TOKENS];
    size_t count = guess_numbers(lexicon, step, missed);
    for (size_t i = 0; i < count; i++) {
        const uint16_t *edge = lexicon->edges.offsets + 2 * (size_t)missed[i];
        size_t size = (size_t)edge[1] - edge[0];
        uint16_t *number = &step->numbers[missed[i]];
        if (size <= PDX_TOKEN_KEY_BYTES)
            *number =
                pdx_token_number_short(&lexicon->table, ascii_key(lexicon, text + edge[0], size));
        else if (!number_long_ascii(lexicon, text + edge[0], size, number, err))
            return false;
    }
    return true;
}

/* Gives positions to the `count` tokens that the fast path found in `window`, and advances the
 * scanner's position by the gaps between values. */
static void place_ascii(pdx_lexicon *lexicon, pdx_bytes window, size_t count, uint32_t *positions)
{
    const uint16_t *edges = lexicon->edges.offsets;
    uint32_t gap = lexicon->scanner.kind->value_gap;
    uint32_t first = lexicon->scanner.position; /* of token 0, were it after the last gap so far */
    size_t i = 0;
    for (size_t at = 0; gap != 0; at++, first += gap) {
        const uint8_t *separator = memchr(window.data + at, PDX_VALUE_SEPARATOR, window.size - at);
        if (separator == NULL)
            break;
        for (at = (size_t)(separator - window.data); i < count && edges[2 * i] < at; i++)
            positions[i] = first + (uint32_t)i;
    }
    for (; i < count; i++)
        positions[i] = first + (uint32_t)i;
    lexicon->scanner.position = first;
}

/* Moves each word's parts back, so that the first has the position of the word. Returns how many
 * positions that saves. */
static uint32_t stack_parts(const bool *has_parts, size_t count, uint32_t *positions)
{
    uint32_t saved = 0;
    for (size_t i = 0; i < count; saved += has_parts[i++])
        if (positions != NULL)
            positions[i] -= saved;
    return saved;
}

/* The fast path. A token that is cut short by the window, or by a byte that is not ASCII, is left
 * for the next step. */
static bool step_ascii(pdx_lexicon *lexicon, pdx_token_step *step, uint32_t *positions,
                       pdx_error *err)
{
    pdx_scanner *place = &lexicon->scanner;
    PDX_ASSERT(!place->pending);
    pdx_edges *edges = &lexicon->edges;
    const uint8_t *text = place->text.data + place->at;
    size_t left = place->text.size - place->at;
    pdx_edges_find(edges, text, left, place->open_end);
    if (place->kind->finish_ascii != NULL)
        place->kind->finish_ascii(edges, text);
    size_t done = edges->done_bytes;
    place->at += done;
    step->count = edges->count / 2;
    step->last = done == left;
    lexicon->scanning = done == 0 || edges->ascii_bytes < PDX_EDGE_WINDOW_BYTES;
    if (positions != NULL)
        place_ascii(lexicon, (pdx_bytes){text, done}, step->count, positions);
    place->position += (uint32_t)step->count;
    if (edges->any_parts)
        place->position -= stack_parts(edges->has_parts, step->count, positions);
    return number_ascii(lexicon, step, err);
}

/* Whether the fast path can take over, and has at least 8 bytes to be worth it. */
static bool ascii_follows(const pdx_scanner *scanner)
{
    return scanner->kind->ascii_rule != PDX_ASCII_NONE && !scanner->pending &&
           (pdx_load64(scanner->text.data + scanner->at) & 0x8080808080808080U) == 0;
}

/* The general path. A word and its first part always come in the same step. */
static bool step_scanner(pdx_lexicon *lexicon, pdx_token_step *step, uint32_t *positions,
                         pdx_error *err)
{
    pdx_token token = {0};
    step->count = 0;
    step->last = lexicon->edges.any_parts = false;
    while (token.has_parts ||
           (lexicon->scanning && step->count < PDX_STEP_TOKENS - 1 && !pdx_lexicon_full(lexicon))) {
        step->last = !pdx_scanner_next(&lexicon->scanner, &token);
        if (step->last)
            break;
        if (positions != NULL)
            positions[step->count] = token.position;
        lexicon->edges.any_parts |= lexicon->edges.has_parts[step->count] = token.has_parts;
        if (!pdx_token_number(&lexicon->table, token.term, &step->numbers[step->count++], err))
            return false;
        lexicon->scanning = !ascii_follows(&lexicon->scanner);
    }
    return true;
}

/* Replaces the numbers of the step's tokens by those of their terms. A first part that has become
 * the same term as its word is dropped, since a term stands only once at a position. */
static bool filter_step(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    uint16_t *numbers = step->numbers;
    if (!pdx_term_map_apply(lexicon->map, numbers, step->count, err))
        return false;
    for (size_t i = 0; lexicon->edges.any_parts && i < step->count; i++)
        if (lexicon->edges.has_parts[i] && numbers[i] == numbers[i + 1])
            numbers[i + 1] = PDX_STOP_NUMBER;
    size_t stop_count = 0;
    for (size_t i = 0, count = step->count; i < count; i++)
        stop_count += numbers[i] == PDX_STOP_NUMBER;
    step->stop_count = stop_count;
    return true;
}

void pdx_lexicon_start(pdx_lexicon *lexicon, const pdx_lexicon_text *text)
{
    pdx_scanner *scanner = &lexicon->scanner;
    const pdx_analyzer_kind *kind = scanner->kind;
    bool has_fast_path = kind->ascii_rule != PDX_ASCII_NONE;
    PDX_ASSERT(text->before == NULL || text->before->kind == kind);
    if (text->before != NULL)
        *scanner = *text->before;
    else if (scanner->pending || !has_fast_path)
        pdx_scanner_reset(scanner, kind);
    pdx_scanner_feed(scanner, text->text, text->open_end);
    scanner->position = text->position;
    lexicon->scanning = scanner->pending || !has_fast_path || text->text.size == 0;
}

bool pdx_lexicon_step(pdx_lexicon *lexicon, pdx_token_step *step, uint32_t *positions,
                      pdx_error *err)
{
    PDX_ASSERT(!pdx_lexicon_full(lexicon));
    step->stop_count = 0;
    bool ok = lexicon->scanning ? step_scanner(lexicon, step, positions, err)
                                : step_ascii(lexicon, step, positions, err);
    step->next_position = lexicon->scanner.position;
    return ok && (lexicon->map == NULL || filter_step(lexicon, step, err));
}
