/* Exact Re-Pair, one most frequent pair at a time, as the measure of the approximate one. The real
 * texts are the licences that every Debian system has, among them several versions of three. */
#include <stdio.h>
#include <stdlib.h>

#include "base/compiler.h"
#include "base/memory.h"
#include "codec/docids/forest.h"
#include "codec/stored.h"

enum { SLOT_BITS = 17 };

typedef struct exact {
    uint32_t *symbols;
    size_t count;
    uint64_t keys[1 << SLOT_BITS];
    uint32_t counts[1 << SLOT_BITS];
    uint32_t *slots; /* of the pair that starts at each symbol */
} exact;

static uint32_t slot_of(exact *self, uint64_t key)
{
    uint32_t slot = (uint32_t)(key * 0x9E3779B97F4A7C15U >> (64 - SLOT_BITS));
    while (self->counts[slot] != 0 && self->keys[slot] != key)
        slot = (slot + 1) % (1U << SLOT_BITS);
    self->keys[slot] = key;
    return slot;
}

static uint32_t most_frequent(exact *self, pdx_pair *pair)
{
    const uint32_t *symbols = self->symbols;
    uint32_t best = 0;
    size_t used = 0;
    for (size_t i = 0; i + 1 < self->count; i++) {
        if (symbols[i] == 0 || symbols[i + 1] == 0)
            continue;
        uint32_t slot = self->slots[used++] = slot_of(self, pdx_load64(symbols + i));
        if (++self->counts[slot] > best) {
            best = self->counts[slot];
            *pair = (pdx_pair){symbols[i], symbols[i + 1]};
        }
        i += symbols[i] == symbols[i + 1] && symbols[i] == symbols[i + 2];
    }
    while (used > 0)
        self->counts[self->slots[--used]] = 0;
    return best;
}

static void replace(exact *self, pdx_pair pair, uint32_t symbol)
{
    size_t kept = 0;
    for (size_t i = 0; i < self->count; i++) {
        bool match = self->symbols[i] == pair.left && self->symbols[i + 1] == pair.right;
        self->symbols[kept++] = match ? symbol : self->symbols[i];
        i += match;
    }
    self->count = kept;
}

/* The bits of symbols and dictionary at the best cut. */
static uint64_t exact_bits(const test_lists *all)
{
    enum { MOST_SYMBOLS = 1 << (SLOT_BITS - 1) };
    static uint32_t symbols[MOST_SYMBOLS];
    static uint32_t slots[MOST_SYMBOLS];
    static uint64_t counts[MOST_SYMBOLS];
    static exact self;
    self.symbols = symbols;
    self.slots = slots;
    for (const test_list *list = all->lists; list < all->lists + all->count; list++) {
        cr_assert_lt(self.count + list->length + 2, MOST_SYMBOLS);
        for (uint32_t i = 0; i < list->length; i++)
            symbols[self.count++] = i == 0 ? list->docs[0] + 1 : list->docs[i] - list->docs[i - 1];
        symbols[self.count++] = 0;
    }
    pdx_error err = {0};
    pdx_grammar grammar;
    pdx_pair pair = {0};
    test_ok(pdx_grammar_create(&grammar, MOST_SYMBOLS, &err), &err);
    while (most_frequent(&self, &pair) > 1)
        replace(&self, pair, pdx_grammar_add(&grammar, pair));
    for (size_t i = 0; i < self.count; i++)
        if (symbols[i] >= PDX_RULE)
            counts[symbols[i] - PDX_RULE]++;
    uint64_t *bits =
        pdx_forest_predict(&grammar, counts, self.count - all->count, all->documents, &err);
    uint64_t least = UINT64_MAX;
    for (uint32_t cut = 0; cut <= grammar.rules; cut++)
        least = PDX_MIN(least, bits[cut]);
    pdx_free(bits);
    pdx_grammar_free(&grammar);
    return least;
}

static void compare(test_lists all)
{
    stored index;
    stored_open(&index, &all,
                (pdx_list_writer_options){{PDX_CODEC_REPAIR_FIXED, .bitmaps = PDX_BITMAPS_OFF},
                                          .threads = 1},
                4096);
    uint64_t ours = stored_fixed_bits(&index);
    uint64_t reference = exact_bits(&all);
    cr_log_info("%lu postings: %lu bits, exact %lu", index.summary.postings, ours, reference);
    cr_assert_gt(index.summary.rules, 20);
    cr_assert_leq(100 * ours, 103 * reference, "%lu bits against %lu", ours, reference);
    stored_close(&index);
    test_lists_free(&all);
}

static char *licence(const char *name)
{
    char path[100];
    (void)snprintf(path, sizeof path, "/usr/share/common-licenses/%s", name);
    return test_read(path, NULL);
}

static void compare_licences(const char *const *names, size_t count, unsigned lines)
{
    char *texts[8] = {0};
    for (size_t i = 0; i < count; i++)
        texts[i] = licence(names[i]);
    compare(test_lists_of_texts((const char *const *)texts, count, lines));
    for (size_t i = 0; i < count; i++)
        free(texts[i]);
}

Test(exact, on_different_texts)
{
    compare_licences(
        (const char *[]){"Apache-2.0", "Artistic", "CC0-1.0", "GFDL-1.3", "GPL-3", "MPL-2.0"}, 6,
        3);
}

Test(exact, on_published_versions)
{
    compare_licences(
        (const char *[]){"GPL-1", "GPL-2", "LGPL-2", "LGPL-2.1", "GFDL-1.2", "GFDL-1.3"}, 6, 15);
}

/* Each version blanks or restores a few ranges of the one before. */
Test(exact, on_a_long_history)
{
    enum { VERSIONS = 80, EDIT_BYTES = 300 };
    char *original = licence("GPL-2");
    uint32_t size = (uint32_t)strlen(original);
    char *texts[VERSIONS];
    test_random random = {2};
    for (size_t i = 0; i < VERSIONS; i++) {
        texts[i] = strdup(i == 0 ? original : texts[i - 1]);
        for (int edit = 0; edit < 10; edit++) {
            uint32_t at = test_random_below(&random, size / EDIT_BYTES) * EDIT_BYTES;
            if (edit % 2 == 0)
                memset(texts[i] + at, ' ', EDIT_BYTES);
            else
                memcpy(texts[i] + at, original + at, EDIT_BYTES);
        }
    }
    compare(test_lists_of_texts((const char *const *)texts, VERSIONS, UINT32_MAX));
    for (size_t i = 0; i < VERSIONS; i++)
        free(texts[i]);
    free(original);
}
