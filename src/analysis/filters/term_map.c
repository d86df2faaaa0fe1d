/* Two levels remember what the token filter made of a token. An array by number answers all but a
 * token's first occurrence since the table was cleared, which happens at each batch. A cache by
 * spelling outlives that, and answers most first occurrences.
 *
 * The cache is set-associative, with a set in one cache line and its most recent entry first. A
 * term nearly always starts as its token does, so an entry holds only how it ends:
 *
 *     token        kept   ending
 *     running      3               run
 *     happy        4      i        happi
 *     the          0               (a stop word)
 *
 * A token of over 16 bytes, or one whose term differs by more, is filtered again in each batch. */
#include "analysis/filters/term_map.h"

#include "analysis/filters/token_filter.h"
#include "base/assert.h"
#include "base/bits.h"
#include "base/memory.h"

enum { UNMAPPED = UINT16_MAX }; /* in `terms`: not worked out yet */
enum { WAYS = 3, LINE_BYTES = 64, TOKENS_PER_SET = 4 };

typedef struct change {
    uint8_t kept;      /* how many of the token's first bytes the term has */
    uint8_t ending[3]; /* the rest of the term, padded with zeros */
} change;

typedef struct cache_set {
    _Alignas(LINE_BYTES) pdx_token_key tokens[WAYS]; /* all zero in an empty entry */
    change changes[WAYS];
} cache_set;

struct pdx_term_map {
    pdx_token_filter filter;
    pdx_token_table *table;
    uint16_t *terms;    /* for each token's number, the number of its term */
    void *cache_memory; /* holds `sets`, which start at a cache line */
    cache_set *sets;
    unsigned hash_shift; /* turns a 64-bit hash into the number of a set */
};

static size_t cache_bytes(size_t capacity)
{
    return (capacity / TOKENS_PER_SET + 1) * sizeof(cache_set);
}

size_t pdx_term_map_memory_bytes(size_t capacity)
{
    return sizeof(pdx_term_map) + capacity * sizeof(uint16_t) + cache_bytes(capacity);
}

static bool allocate(pdx_term_map *map, size_t capacity, pdx_error *err)
{
    map->terms = pdx_alloc_array(capacity, sizeof *map->terms, err);
    map->cache_memory = pdx_alloc(cache_bytes(capacity), err);
    if (map->terms == NULL || map->cache_memory == NULL)
        return false;
    memset(map->terms, 0xFF, capacity * sizeof *map->terms);
    map->sets = (void *)((uint8_t *)map->cache_memory + -(uintptr_t)map->cache_memory % LINE_BYTES);
    map->hash_shift = 64 - pdx_log2(capacity / TOKENS_PER_SET);
    return true;
}

pdx_term_map *pdx_term_map_create(const pdx_analyzer *analyzer, pdx_token_table *table,
                                  pdx_error *err)
{
    pdx_term_map *map = pdx_alloc(sizeof *map, err);
    if (map == NULL)
        return NULL;
    map->table = table;
    if (pdx_filter_open(&map->filter, analyzer, err) && allocate(map, table->capacity, err))
        return map;
    pdx_term_map_free(map);
    return NULL;
}

void pdx_term_map_free(pdx_term_map *map)
{
    if (map == NULL)
        return;
    pdx_filter_close(&map->filter);
    pdx_free(map->terms);
    pdx_free(map->cache_memory);
    pdx_free(map);
}

void pdx_term_map_clear(pdx_term_map *map)
{
    memset(map->terms, 0xFF, map->table->count * sizeof *map->terms);
}

static cache_set *set_of(const pdx_term_map *map, pdx_token_key token)
{
    return &map->sets[pdx_token_home_slot(token, map->hash_shift)];
}

/* Makes this the set's first entry, in place of the one at `way`. */
static void put_first(cache_set *set, size_t way, pdx_token_key token, change made)
{
    for (; way > 0; way--) {
        set->tokens[way] = set->tokens[way - 1];
        set->changes[way] = set->changes[way - 1];
    }
    set->tokens[0] = token;
    set->changes[0] = made;
}

/* False if the term is too unlike the token, or too long for a key. A stop word's term is empty. */
static bool find_change(pdx_bytes token, pdx_bytes term, change *made)
{
    *made = (change){0};
    while (made->kept < PDX_MIN(token.size, term.size) &&
           token.data[made->kept] == term.data[made->kept])
        made->kept++;
    if (term.size > PDX_MIN(made->kept + sizeof made->ending, (size_t)PDX_TOKEN_KEY_BYTES))
        return false;
    memcpy(made->ending, term.data + made->kept, term.size - made->kept);
    return true;
}

static uint16_t number_changed(pdx_token_table *table, uint16_t number, change made)
{
    if (made.kept == 0 && made.ending[0] == 0)
        return PDX_STOP_NUMBER;
    uint8_t bytes[2 * PDX_TOKEN_KEY_BYTES] = {0};
    pdx_token_key term;
    memcpy(bytes, &table->keys[number], sizeof term);
    if (made.ending[0] == 0 && bytes[made.kept] == 0)
        return number;
    memset(bytes + made.kept, 0, sizeof term);
    memcpy(bytes + made.kept, made.ending, sizeof made.ending);
    memcpy(&term, bytes, sizeof term);
    return pdx_token_number_short(table, term);
}

/* Runs the filter, and offers the result to the token's set, which is NULL for a long token. */
static bool filter_token(pdx_term_map *map, uint16_t number, cache_set *set, pdx_error *err)
{
    pdx_bytes spelling = pdx_token_numbered(map->table, number);
    pdx_token token = {.term = spelling};
    if (!pdx_filter_apply(&map->filter, &token, true, err))
        return false;
    token.term.size = token.stop ? 0 : token.term.size;
    change made;
    if (set != NULL && find_change(spelling, token.term, &made))
        put_first(set, WAYS - 1, map->table->keys[number], made);
    map->terms[number] = token.stop ? PDX_STOP_NUMBER : number;
    return token.stop || pdx_term_order(spelling, token.term) == 0 ||
           pdx_token_number(map->table, token.term, &map->terms[number], err);
}

static bool map_token(pdx_term_map *map, uint16_t number, pdx_error *err)
{
    pdx_token_key token = map->table->keys[number];
    cache_set *set = token.high < PDX_LONG_TOKEN_TAG ? set_of(map, token) : NULL;
    for (size_t way = 0; set != NULL && way < WAYS; way++)
        if (pdx_token_keys_equal(set->tokens[way], token)) {
            put_first(set, way, token, set->changes[way]);
            map->terms[number] = number_changed(map->table, number, set->changes[0]);
            return true;
        }
    return filter_token(map, number, set, err);
}

/* The first pass does not branch on the new tokens but lists them, and the second asks for all
 * their sets, so that the waits for memory overlap. */
bool pdx_term_map_apply(pdx_term_map *map, uint16_t *numbers, size_t count, pdx_error *err)
{
    PDX_ASSERT(count <= PDX_MOST_WINDOW_TOKENS);
    uint16_t places[PDX_MOST_WINDOW_TOKENS];
    size_t new_count = 0;
    for (size_t i = 0; i < count; i++) {
        uint16_t term = map->terms[numbers[i]];
        places[new_count] = (uint16_t)i;
        new_count += term == UNMAPPED;
        numbers[i] = term == UNMAPPED ? numbers[i] : term;
    }
    for (size_t i = 0; i < new_count; i++)
        __builtin_prefetch(set_of(map, map->table->keys[numbers[places[i]]]));
    for (size_t i = 0; i < new_count; i++) {
        uint16_t *number = &numbers[places[i]];
        if (map->terms[*number] == UNMAPPED && !map_token(map, *number, err))
            return false;
        *number = map->terms[*number];
    }
    return true;
}
