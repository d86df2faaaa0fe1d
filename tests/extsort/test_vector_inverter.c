/* Vectors through the inverter and the sorter. The oracle takes a weight as so many occurrences. */
#include <stdio.h>

#include "analysis/spelling.h"
#include "extsort/packet.h"
#include "extsort/sorter.h"
#include "extsort/vector_inverter.h"
#include "support/occurrences.h"
#include "support/scratch.h"

enum { LONGEST = 400 };

typedef struct feeder {
    test_random random;
    pdx_vector_inverter *inverter;
    pdx_sorter *sorter;
    pdx_packet packet;
    uint32_t first_doc; /* of the batch */
    uint32_t doc, length;
    test_occurrences all;
    pdx_error err;
} feeder;

static void end_batch(feeder *feed)
{
    pdx_error *err = &feed->err;
    test_ok(pdx_vector_inverter_flush(feed->inverter, &feed->packet, err) &&
                pdx_sorter_add_packet(feed->sorter, &feed->packet, (pdx_origin){feed->first_doc, 0},
                                      err),
            err);
    pdx_packet_clear(&feed->packet);
    feed->first_doc = feed->doc;
}

/* Terms recur within a vector. A few are too long for the table's keys, or to be stored. */
static void add_entry(feeder *feed)
{
    char text[LONGEST + 8];
    uint8_t stored[PDX_MAX_TERM_BYTES];
    uint32_t number = test_random_below(&feed->random, 1U << test_random_below(&feed->random, 15));
    uint32_t weight = 1 + test_random_below(&feed->random, number % 100 == 99 ? 300 : 3);
    int width = number % 8 == 7 ? (int)(number % LONGEST) : 1;
    pdx_bytes term = {(uint8_t *)text, (size_t)snprintf(text, sizeof text, "#%0*u", width, number)};
    if (!pdx_vector_inverter_add(feed->inverter, term, weight, feed->doc - feed->first_doc,
                                 &feed->packet, &feed->err))
        cr_assert_fail("%s", feed->err.message);
    if (term.size > PDX_MAX_TERM_BYTES)
        term = (pdx_bytes){stored, pdx_token_shorten(term.data, term.size, stored)};
    for (; weight > 0; weight--)
        test_occurrences_add(&feed->all, term, feed->doc, feed->length++);
}

static void check_inversion(size_t batch_bytes, uint32_t batch_entries)
{
    feeder feed = {.random = {batch_bytes + batch_entries}};
    pdx_error *err = &feed.err;
    pdx_temp_dir dir = {.path = test_dir()};
    pdx_sorter_options options = {PDX_INDEX_FREQS, 1 << 20, 1, .temp_dir = &dir};
    feed.sorter = pdx_sorter_create(&options, err);
    feed.inverter = pdx_vector_inverter_create(batch_bytes, err);
    test_ok(feed.sorter != NULL && feed.inverter != NULL, err);
    for (size_t i = 0; i < 12000; i++) {
        add_entry(&feed);
        if (test_random_below(&feed.random, 30) == 0) {
            feed.doc += 1 + test_random_below(&feed.random, i % 50 == 0 ? 100000 : 2);
            feed.length = 0;
        }
        if (test_random_below(&feed.random, batch_entries) == 0)
            end_batch(&feed);
    }
    end_batch(&feed);
    test_ok(pdx_sorter_seal(feed.sorter, err), err);
    pdx_postings *stream = pdx_sorter_merge(feed.sorter, options.memory_bytes, err);
    test_ok(stream != NULL, err);
    test_occurrences_check(&feed.all, stream, PDX_INDEX_FREQS, &feed.random);
    test_occurrences_free(&feed.all);
    pdx_packet_free(&feed.packet);
    pdx_vector_inverter_free(feed.inverter);
    pdx_sorter_free(feed.sorter);
}

Test(vector_inverter, adds_up_weights_wherever_batches_end)
{
    check_inversion(1 << 17, 20);
}

Test(vector_inverter, starts_again_when_its_postings_or_terms_fill_up)
{
    check_inversion(1 << 9, 5000);
    check_inversion(1 << 14, 50000);
}
