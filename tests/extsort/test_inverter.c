#include <stdlib.h>

#include "analysis/kinds.h"
#include "base/compiler.h"
#include "base/memory.h"
#include "extsort/inverter.h"
#include "extsort/packet.h"
#include "extsort/sorter.h"
#include "support/occurrences.h"
#include "support/scratch.h"

/* Feeds documents to a sorter in batches of random sizes, cut between any two characters. */
typedef struct feeder {
    test_random random;
    pdx_inverter *inverter;
    pdx_sorter *sorter;
    pdx_packet packet;
    pdx_origin origin;
    const pdx_analyzer_kind *kind;
    pdx_lexicon_text next;
    uint32_t doc;
    pdx_scanner at_cut;
    pdx_error err;
} feeder;

static void end_batch(feeder *feed)
{
    pdx_error *err = &feed->err;
    test_ok(pdx_inverter_flush(feed->inverter, &feed->packet, err), err);
    test_ok(pdx_sorter_add_packet(feed->sorter, &feed->packet, feed->origin, err), err);
    pdx_packet_clear(&feed->packet);
    feed->origin.position = feed->next.position + (feed->doc == 0 ? feed->origin.position : 0);
    feed->origin.doc += feed->doc;
    feed->doc = feed->next.position = 0;
}

/* Returns how many tokens were not stop words. */
static uint32_t feed_piece(feeder *feed, pdx_bytes text, bool open_end)
{
    pdx_token_counts counts;
    feed->next.text = text;
    feed->next.open_end = open_end;
    test_ok(pdx_inverter_add(feed->inverter, &feed->next, feed->doc, &feed->packet, &counts,
                             &feed->err),
            &feed->err);
    feed->next.position += counts.positions;
    if (feed->next.before == NULL)
        pdx_scanner_reset(&feed->at_cut, feed->kind);
    pdx_scanner_skip(&feed->at_cut, text);
    feed->next.before = open_end ? &feed->at_cut : NULL;
    if (open_end)
        end_batch(feed);
    return counts.length;
}

static uint32_t feed_document(feeder *feed, pdx_bytes text, uint32_t cut_percent)
{
    uint32_t length = 0;
    while (text.size > 0 && test_random_below(&feed->random, 100) < cut_percent) {
        size_t size = test_random_below(&feed->random, (uint32_t)text.size);
        size >>= test_random_below(&feed->random, 12);
        while ((text.data[size] & 0xC0) == 0x80)
            size--;
        length += feed_piece(feed, (pdx_bytes){text.data, size}, true);
        text = (pdx_bytes){text.data + size, text.size - size};
    }
    return length + feed_piece(feed, text, false);
}

static void feed_documents(feeder *feed, const pdx_analyzer *analyzer, uint32_t seed,
                           test_occurrences *all)
{
    pdx_error err = {0};
    pdx_buffer text = {0};
    for (uint32_t count = 0, doc = 0; count < 60; count++) {
        text.size = 0;
        test_random_text(&feed->random, test_random_below(&feed->random, 2U << count % 15),
                         (const uint32_t[]){0, 3, 70, 100}[seed % 4], &text);
        test_ok(pdx_buffer_reserve(&text, 32, &err), &err);
        memset(text.data + text.size, seed % 2 ? 'x' : 0xC3, 32);
        pdx_bytes bytes = {text.data, text.size};
        uint32_t position = 0;
        cr_assert_eq(feed_document(feed, bytes, seed % 5 == 0 ? 0 : 80),
                     test_occurrences_add_text(all, analyzer, bytes, doc, &position));
        uint32_t skipped = count % 20 == 9 ? 65530 : 0;
        doc += 1 + skipped;
        feed->doc += 1 + skipped;
        feed->next.position = 0;
    }
    end_batch(feed);
    pdx_buffer_free(&text);
}

static void check_inversion(const pdx_analyzer *analyzer, uint32_t seed)
{
    pdx_temp_dir dir = {.path = test_dir()};
    pdx_sorter_options options = {.index_options = (pdx_index_options)(seed % 3),
                                  .memory_bytes = 4000 + 1500 * seed,
                                  .temp_dir = &dir,
                                  .fan_in = 2 + seed % 7};
    feeder feed = {.random = {seed}, .kind = pdx_analyzer_kind_of(analyzer)};
    pdx_error *err = &feed.err;
    feed.inverter =
        pdx_inverter_create(analyzer, options.index_options, seed % 2 ? 4096 : 65536, err);
    feed.sorter = pdx_sorter_create(&options, err);
    test_ok(!pdx_failed(err), err);
    test_occurrences all = {0};
    feed_documents(&feed, analyzer, seed, &all);
    test_ok(pdx_sorter_seal(feed.sorter, err), err);
    pdx_postings *stream = pdx_sorter_merge(feed.sorter, options.memory_bytes, err);
    test_ok(stream, err);
    test_occurrences_check(&all, stream, options.index_options, &feed.random);
    cr_assert_gt(pdx_sorter_count(feed.sorter).runs, 1);
    test_occurrences_free(&all);
    pdx_packet_free(&feed.packet);
    pdx_inverter_free(feed.inverter);
    pdx_sorter_free(feed.sorter);
}

Test(inverter, agrees_with_the_tokenizer)
{
    for (uint32_t seed = 0; seed < 24; seed++)
        check_inversion(NULL, seed);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

Test(inverter, agrees_in_version_1)
{
    pdx_error err = {0};
    pdx_analyzer *analyzer = pdx_analyzer_with_kind(pdx_analyzer_kind_find("standard", 1),
                                                    &(pdx_analyzer_settings){0}, NULL, &err);
    test_ok(analyzer, &err);
    for (uint32_t seed = 0; seed < 12; seed++)
        check_inversion(analyzer, seed);
    pdx_analyzer_free(analyzer);
}

Test(inverter, agrees_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    cr_assert_not(pdx_cpu_has_avx2());
    for (uint32_t seed = 0; seed < 12; seed++)
        check_inversion(NULL, seed);
}

/* "run" is a stop word, yet the stem of words that are not. */
Test(inverter, agrees_with_stems_and_stop_words)
{
    static const char stored[] = "\007english\003\003run\003the\003工\010standard\002";
    pdx_error err = {0};
    pdx_scan scan = pdx_scan_of(stored, sizeof stored - 1);
    pdx_analyzer *analyzer = pdx_analyzer_read(&scan, &err);
    test_ok(analyzer, &err);
    for (uint32_t seed = 0; seed < 12; seed++)
        check_inversion(analyzer, seed);
    pdx_analyzer_free(analyzer);
}

Test(inverter, agrees_for_each_analyzer)
{
    static const pdx_analyzer_settings all[] = {{.name = "anserini"},
                                                {.name = "code", .language = "english"},
                                                {.name = "whitespace", .fold_accents = true}};
    pdx_error err = {0};
    for (uint32_t i = 0; i < PDX_COUNT_OF(all); i++) {
        pdx_analyzer *analyzer = pdx_analyzer_from(&all[i], NULL, &err);
        test_ok(analyzer, &err);
        for (uint32_t seed = 1; seed <= 3; seed++)
            check_inversion(analyzer, seed);
        pdx_analyzer_free(analyzer);
    }
}

/* An analyzer unlike the standard one: each capital letter is a token, and so is a digit right
 * after one, at the same position. */
static bool next_capital(pdx_scanner *scanner, pdx_token *token)
{
    bool *after_capital = (bool *)scanner->state;
    while (scanner->at < scanner->text.size) {
        const uint8_t *at = scanner->text.data + scanner->at++;
        bool capital = *at >= 'A' && *at <= 'Z';
        bool stacked = *at >= '0' && *at <= '9' && *after_capital;
        *after_capital = capital;
        if (capital || stacked) {
            scanner->position += capital;
            *token = (pdx_token){
                {at, 1}, scanner->at - 1, scanner->at, .position = scanner->position - 1};
            return true;
        }
    }
    return false;
}

static size_t last_byte(const pdx_scanner *scanner)
{
    return scanner->text.size > 0 ? scanner->text.size - 1 : 0;
}

Test(inverter, agrees_for_another_kind_of_analyzer)
{
    static const pdx_analyzer_kind capitals = {
        .name = "capitals", .version = 1, .next = next_capital, .last_boundary = last_byte};
    pdx_error err = {0};
    pdx_analyzer *analyzer =
        pdx_analyzer_with_kind(&capitals, &(pdx_analyzer_settings){0}, NULL, &err);
    test_ok(analyzer, &err);
    for (uint32_t seed = 0; seed < 3; seed++)
        check_inversion(analyzer, seed);
    pdx_analyzer_free(analyzer);
}
