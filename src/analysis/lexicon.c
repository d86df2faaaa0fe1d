#include "analysis/lexicon.h"

#include "analysis/token_filter.h"
#include "analysis/token_table.h"
#include "base/bytes.h"
#include "base/memory.h"

enum { UNFILTERED = UINT16_MAX };

/* Set in small ASCII letters, and in digits. */
#define CASE_BITS 0x2020202020202020U

struct pdx_lexicon {
    pdx_token_table table;
    uint16_t *filtered; /* by number: the term that the word is indexed as. NULL if always itself */
    pdx_token_key masks[PDX_TOKEN_KEY_BYTES + 1]; /* by size */
    pdx_token_filter filter;
    pdx_scanner scanner; /* keeps the place in the text for both paths */
    bool scanning;       /* the next word is the scanner's */
    pdx_edges edges;
};

size_t pdx_lexicon_memory_bytes(size_t capacity)
{
    return sizeof(pdx_lexicon) + pdx_token_table_memory_bytes(capacity) +
           capacity * sizeof(uint16_t);
}

static bool open_filter(pdx_lexicon *lexicon, const pdx_analyzer *rule, pdx_error *err)
{
    if (!pdx_filter_open(&lexicon->filter, rule, err))
        return false;
    if (lexicon->filter.stops == NULL && lexicon->filter.stemmer == NULL)
        return true;
    lexicon->filtered = pdx_alloc_array(lexicon->table.capacity, sizeof(uint16_t), err);
    if (lexicon->filtered != NULL)
        memset(lexicon->filtered, 0xFF, lexicon->table.capacity * sizeof(uint16_t));
    return lexicon->filtered != NULL;
}

pdx_lexicon *pdx_lexicon_create(const pdx_analyzer *rule, size_t capacity, pdx_error *err)
{
    pdx_lexicon *lexicon = pdx_alloc(sizeof *lexicon, err);
    if (lexicon == NULL)
        return NULL;
    for (size_t size = 0; size <= PDX_TOKEN_KEY_BYTES; size++)
        memset(&lexicon->masks[size], 0xFF, size);
    pdx_edges_init(&lexicon->edges);
    if (pdx_token_table_open(&lexicon->table, capacity, err) && open_filter(lexicon, rule, err))
        return lexicon;
    pdx_lexicon_free(lexicon);
    return NULL;
}

void pdx_lexicon_free(pdx_lexicon *lexicon)
{
    if (lexicon == NULL)
        return;
    pdx_filter_close(&lexicon->filter);
    pdx_token_table_close(&lexicon->table);
    pdx_free(lexicon->filtered);
    pdx_free(lexicon);
}

/* A step may add each of its words and a stem for each. */
bool pdx_lexicon_full(const pdx_lexicon *lexicon)
{
    return !pdx_token_table_has_room(&lexicon->table, 2 * PDX_STEP_TOKENS);
}

void pdx_lexicon_clear(pdx_lexicon *lexicon)
{
    if (lexicon->filtered != NULL)
        memset(lexicon->filtered, 0xFF, lexicon->table.count * sizeof(uint16_t));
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

static bool number_long_ascii(pdx_lexicon *lexicon, const uint8_t *word, size_t size,
                              uint16_t *number, pdx_error *err)
{
    uint8_t folded[PDX_EDGE_WINDOW_BYTES];
    for (size_t at = 0; at < size; at += 8)
        pdx_store64(folded + at, pdx_load64(word + at) | CASE_BITS);
    if (size <= PDX_MAX_TERM_BYTES)
        return pdx_token_number(&lexicon->table, (pdx_bytes){folded, size}, number, err);
    uint8_t term[PDX_MAX_TERM_BYTES];
    return pdx_token_number(&lexicon->table,
                            (pdx_bytes){term, pdx_token_shorten(folded, size, term)}, number, err);
}

PDX_INLINE pdx_token_key ascii_key(const pdx_lexicon *lexicon, const uint8_t *word, size_t size)
{
    return (pdx_token_key){(pdx_load64(word) | CASE_BITS) & lexicon->masks[size].low,
                           (pdx_load64(word + 8) | CASE_BITS) & lexicon->masks[size].high};
}

/* The hottest loop of a build. It tries each word's home slot, and lists the words that are not
 * there instead of branching on them, so that the look-ups overlap. Returns how many it listed. */
static size_t guess_numbers(const pdx_lexicon *lexicon, const uint8_t *text, pdx_token_step *step,
                            uint16_t *missed)
{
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
        pdx_token_key word = ascii_key(lexicon, text + edges[2 * i], size);
        uint16_t number = slots[pdx_token_home_slot(word, shift)];
        step->numbers[i] = number;
        missed_count += !pdx_token_keys_equal(keys[number], word);
    }
    return missed_count;
}

static bool number_ascii(pdx_lexicon *lexicon, const uint8_t *text, pdx_token_step *step,
                         pdx_error *err)
{
    uint16_t missed[PDX_STEP_TOKENS];
    size_t count = guess_numbers(lexicon, text, step, missed);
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

/* A word that the window cuts short waits for the next step. */
static bool step_ascii(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    pdx_scanner *place = &lexicon->scanner;
    pdx_edges *edges = &lexicon->edges;
    const uint8_t *text = place->text.data + place->at;
    size_t left = place->text.size - place->at;
    pdx_edges_find(edges, text, left);
    if (edges->count % 2 != 0 && edges->ascii_bytes == left && !place->open_end)
        edges->offsets[edges->count++] = (uint16_t)left;
    size_t done = edges->count % 2 != 0 ? edges->offsets[edges->count - 1] : edges->ascii_bytes;
    place->at += done;
    step->count = edges->count / 2;
    step->last = done == left;
    lexicon->scanning = done == 0 || edges->ascii_bytes < PDX_EDGE_WINDOW_BYTES;
    return number_ascii(lexicon, text, step, err);
}

static bool ascii_follows(const pdx_scanner *scanner)
{
    return pdx_scanner_idle(scanner) &&
           (pdx_load64(scanner->text.data + scanner->at) & 0x8080808080808080U) == 0;
}

static bool step_scanner(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    step->count = 0;
    step->last = false;
    while (lexicon->scanning && step->count < PDX_STEP_TOKENS && !pdx_lexicon_full(lexicon)) {
        pdx_token word;
        step->last = !pdx_scanner_next(&lexicon->scanner, &word);
        if (step->last)
            break;
        if (!pdx_token_number(&lexicon->table, word.term, &step->numbers[step->count++], err))
            return false;
        lexicon->scanning = !ascii_follows(&lexicon->scanner);
    }
    return true;
}

static bool filter_word(pdx_lexicon *lexicon, uint16_t number, pdx_error *err)
{
    pdx_token word = {.term = pdx_lexicon_term(lexicon, number)};
    uint16_t term = PDX_STOP_NUMBER;
    bool ok = pdx_filter_apply(&lexicon->filter, &word, true, err) &&
              (word.stop || pdx_token_number(&lexicon->table, word.term, &term, err));
    lexicon->filtered[number] = term;
    return ok;
}

static bool filter_step(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    for (size_t i = 0; i < step->count; i++) {
        uint16_t number = step->numbers[i];
        if (lexicon->filtered[number] == UNFILTERED && !filter_word(lexicon, number, err))
            return false;
        step->numbers[i] = lexicon->filtered[number];
        step->stop_count += step->numbers[i] == PDX_STOP_NUMBER;
    }
    return true;
}

void pdx_lexicon_start(pdx_lexicon *lexicon, pdx_bytes text, const pdx_scanner *before,
                       bool open_end)
{
    if (before != NULL)
        lexicon->scanner = *before;
    else
        pdx_scanner_reset(&lexicon->scanner);
    pdx_scanner_feed(&lexicon->scanner, text, open_end);
    lexicon->scanning = before != NULL || text.size == 0;
}

bool pdx_lexicon_step(pdx_lexicon *lexicon, pdx_token_step *step, pdx_error *err)
{
    step->stop_count = 0;
    bool ok = lexicon->scanning ? step_scanner(lexicon, step, err) : step_ascii(lexicon, step, err);
    return ok && (lexicon->filtered == NULL || filter_step(lexicon, step, err));
}
