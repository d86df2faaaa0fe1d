/* One list's frequencies and positions, written to a file and read back, whole and damaged. */
#include <stdlib.h>

#include "base/memory.h"
#include "codec/positions/freq_writer.h"
#include "codec/positions/position_cursor.h"
#include "support/random.h"
#include "support/scratch.h"

enum { MOST_POSTINGS = 400, MOST_GAPS = 1 << 21, HUGE_FREQ = 1 << 24, BLOCK_BYTES = 512 };

/* How the postings of a list are drawn. */
typedef struct recipe {
    uint32_t postings;
    uint32_t most_freq; /* of a posting that is drawn afresh */
    uint32_t versions;  /* one posting in so many is; the others edit the one before */
    uint32_t edits;     /* they do so fewer than this many times */
    unsigned gap_bits;
} recipe;

static struct {
    pdx_postings source;
    uint32_t count, freqs[MOST_POSTINGS], firsts[MOST_POSTINGS + 1];
    uint32_t positions[MOST_GAPS + HUGE_FREQ];
    size_t given;
} list;

static pdx_error err;
static pdx_freq_store store;
static pdx_freq_ref ref;
static pdx_fetch fetch;
static pdx_freq_cursor freq_cursor;
static pdx_position_cursor cursor;
static uint32_t *room;

static uint32_t random_gap(test_random *random, recipe how)
{
    return test_random_below(random, 1U << test_random_below(random, how.gap_bits + 1));
}

/* Changes a gap a little, inserts some, deletes some, or repeats some from elsewhere. */
static uint32_t edit(test_random *random, recipe how, uint32_t *gaps, uint32_t count)
{
    uint32_t at = test_random_below(random, count), kind = test_random_below(random, 6);
    uint32_t most = 1U << test_random_below(random, 6), size = PDX_MIN(count - at, most);
    uint32_t from = test_random_below(random, count);
    if (kind < 3) {
        gaps[at] += test_random_below(random, 9);
        gaps[at] -= PDX_MIN(gaps[at], 4U);
        return count;
    }
    if (kind == 3 && size < count) {
        memmove(gaps + at, gaps + at + size, (count - at - size) * sizeof *gaps);
        return count - size;
    }
    if (count > 2 * how.most_freq)
        return count;
    memmove(gaps + at + size, gaps + at, (count - at) * sizeof *gaps);
    for (uint32_t i = 0; i < size; i++)
        gaps[at + i] = kind == 4 ? random_gap(random, how) : gaps[from + i];
    return count + size;
}

static void draw(test_random *random, recipe how)
{
    static uint32_t gaps[MOST_GAPS];
    uint32_t freq = 0;
    for (list.count = 0; list.count < how.postings; list.count++) {
        if (freq == 0 || test_random_below(random, how.versions) == 0) {
            freq =
                1 + test_random_below(random, 1 + (how.most_freq >> test_random_below(random, 5)));
            for (uint32_t i = 0; i < freq; i++)
                gaps[i] = random_gap(random, how);
        }
        for (uint32_t left = test_random_below(random, how.edits); left > 0; left--)
            freq = edit(random, how, gaps, freq);
        uint32_t first = list.firsts[list.count];
        if (first + freq > MOST_GAPS)
            return;
        for (uint32_t i = 0, least = 0; i < freq; least = list.positions[first + i++] + 1)
            list.positions[first + i] = least + gaps[i];
        list.freqs[list.count] = freq;
        list.firsts[list.count + 1] = first + freq;
    }
}

static bool give_positions(pdx_postings *self, uint32_t *positions, size_t count, pdx_error *error)
{
    (void)self;
    (void)error;
    memcpy(positions, list.positions + list.given, count * sizeof *positions);
    list.given += count;
    return true;
}

/* It gives just what was asked for, so that a sanitizer sees any access beyond that. */
static uint32_t *get_room(void *context, size_t numbers)
{
    (void)context;
    free(room);
    return room = malloc(numbers * sizeof *room);
}

/* Writes the list, `step` postings at a time, and opens it. Returns a hash of the file. */
static uint64_t store_list(uint32_t step)
{
    pdx_temp_dir temp = {.path = test_dir()};
    pdx_freq_summary summary;
    uint32_t docs[MOST_POSTINGS];
    test_remove(test_path("positions"));
    pdx_block_writer *out = pdx_block_writer_create(test_path("positions"), BLOCK_BYTES, &err);
    pdx_freq_writer *writer = pdx_freq_writer_create(
        (pdx_freq_options){.index_options = PDX_INDEX_POSITIONS}, out, &temp, &err);
    bool ok = !pdx_failed(&err);
    list.source.read_positions = give_positions;
    list.given = 0;
    for (uint32_t doc = 0; doc < list.count; doc++) {
        docs[doc] = doc;
        ok = ok && pdx_freq_writer_lengths(writer, &list.freqs[doc], &err);
    }
    ok = ok && pdx_freq_writer_begin(writer, PDX_MIB, &err);
    for (uint32_t at = 0; ok && at < list.count; at += step)
        ok = pdx_freq_writer_add(writer, docs + at, list.freqs + at, PDX_MIN(step, list.count - at),
                                 &list.source, &err);
    test_ok(ok && pdx_freq_writer_end_list(writer, &ref, &err) &&
                pdx_freq_writer_finish(writer, &summary, &err) &&
                pdx_block_writer_finish(out, &err),
            &err);
    uint64_t digest = pdx_block_writer_digest(out);
    pdx_block_file *file = pdx_block_file_open(test_path("positions"), BLOCK_BYTES,
                                               pdx_block_writer_count(out), false, &err);
    test_ok(file != NULL && pdx_freq_store_open(&store, file, list.count, &summary, &err) &&
                pdx_fetch_open_alone(&fetch, BLOCK_BYTES, PDX_MIB, &err),
            &err);
    pdx_freq_writer_free(writer);
    pdx_block_writer_free(out);
    return digest;
}

static void close_list(void)
{
    pdx_fetch_close_alone(&fetch);
    pdx_block_file_close(store.file);
}

static bool span_is_right(const pdx_position_batch *batch, pdx_position_span span, uint32_t ordinal)
{
    const uint32_t *sums = batch->sums + span.at, *right = list.positions + list.firsts[ordinal];
    bool same = span.count == list.freqs[ordinal];
    for (uint32_t i = 0; same && i < span.count; i++)
        same = sums[i + 1] - sums[0] - 1 == right[i];
    return same;
}

/* Reads a posting piece by piece, and sometimes leaves it early. */
static bool pieces_are_right(test_random *random, uint32_t ordinal)
{
    uint32_t positions[PDX_GOLOMB_VALUES], freq = list.freqs[ordinal];
    uint32_t wanted = test_random_below(random, 4) == 0 ? test_random_below(random, freq) : freq;
    size_t done = 0, part = 0;
    bool same = true;
    pdx_position_cursor_seek(&cursor, ordinal);
    for (; same && done < wanted; done += part) {
        part = pdx_position_cursor_copy(&cursor, positions, 1 + test_random_below(random, 128));
        same = part > 0 && done + part <= freq &&
               memcmp(positions, list.positions + list.firsts[ordinal] + done,
                      part * sizeof *positions) == 0;
    }
    return same && (done < freq || pdx_position_cursor_copy(&cursor, positions, 1) == 0);
}

/* Reads about one posting in `sparseness`, in every way that there is. */
static bool reads_back(test_random *random, uint32_t sparseness)
{
    static pdx_position_batch batch;
    uint32_t ordinals[MOST_POSTINGS], freqs[MOST_POSTINGS];
    size_t count = 0;
    bool same = true;
    for (uint32_t ordinal = 0; ordinal < list.count; ordinal++)
        if (test_random_below(random, sparseness) == 0)
            ordinals[count++] = ordinal;
    pdx_freq_cursor_open(&freq_cursor, &store, &fetch, false, &err);
    pdx_freq_cursor_start(&freq_cursor, &ref, list.count);
    pdx_position_cursor_open(&cursor, &freq_cursor, get_room, NULL);
    pdx_freq_cursor_gather(&freq_cursor, ordinals, count, freqs);
    for (size_t i = 0; i < count; i++)
        same &= freqs[i] == list.freqs[ordinals[i]];
    for (size_t at = 0, part = 0; at < count; at += PDX_MAX(part, 1U)) {
        size_t most = 1 + test_random_below(random, (uint32_t)(count - at));
        uint32_t most_positions = most % 2 ? PDX_BATCH_SUMS : UINT32_MAX, positions = 0;
        part = most % 3 == 0
                   ? 0
                   : pdx_position_cursor_read(&cursor, ordinals + at, most, most_positions, &batch);
        for (size_t i = 0; i < part; positions += batch.spans[i++].count)
            same &= span_is_right(&batch, batch.spans[i], ordinals[at + i]);
        if (part > most || positions > most_positions)
            cr_assert_fail("the batch is too large");
        same &= part > 0 || pieces_are_right(random, ordinals[at]);
    }
    pdx_position_cursor_release(&cursor);
    pdx_freq_cursor_release(&freq_cursor);
    return same;
}

static void check_round_trips(void)
{
    static const uint32_t most_freqs[] = {0, 2, 9, 70, 900, 3 * PDX_MOST_COPIED};
    test_random random = {1};
    for (unsigned trial = 0; trial < 90; trial++) {
        recipe how = {1 + test_random_below(&random, MOST_POSTINGS), most_freqs[trial % 6],
                      .versions = 1U << test_random_below(&random, 9),
                      .edits = 1 + (1U << test_random_below(&random, 7)) / 2,
                      .gap_bits = trial % 6 < 3 ? 26 - trial % 17 : 1 + trial % 13};
        if (how.most_freq > PDX_MOST_COPIED)
            how.postings = how.postings / 8 + 1;
        draw(&random, how);
        uint64_t digest = store_list(MOST_POSTINGS);
        close_list();
        cr_assert_eq(store_list(1 + test_random_below(&random, 9)), digest, "trial %u", trial);
        for (uint32_t sparseness = 1; sparseness < 100; sparseness *= 6)
            cr_assert(reads_back(&random, sparseness) && !pdx_failed(&err), "trial %u: %s", trial,
                      err.message);
        close_list();
    }
}

Test(positions, come_back_however_they_repeat)
{
    check_round_trips();
}

Test(positions, so_they_do_without_avx2)
{
    cr_assert_eq(setenv("PAIRDEX_PORTABLE", "1", 1), 0);
    check_round_trips();
}

/* The posting stands among 99 others, which are all alike or all different. */
Test(positions, so_does_a_posting_of_millions)
{
    test_random random = {4};
    for (uint32_t step = 0; step <= 1000; step += 1000) {
        for (list.count = 0; list.count < 100; list.count++) {
            uint32_t freq = list.count == 50 ? HUGE_FREQ : 5, first = list.firsts[list.count];
            for (uint32_t i = 0; i < freq; i++)
                list.positions[first + i] = i * (freq == 5 ? 9 + list.count % 2 * step : 2);
            list.freqs[list.count] = freq;
            list.firsts[list.count + 1] = first + freq;
        }
        store_list(MOST_POSTINGS);
        cr_assert(reads_back(&random, 1) && reads_back(&random, 9) && !pdx_failed(&err));
        cr_assert(cursor.huge && cursor.edited == (step == 0));
        close_list();
    }
}

static pdx_freq_ref sizes_for(recipe how)
{
    test_random random = {2};
    draw(&random, how);
    store_list(MOST_POSTINGS);
    close_list();
    return ref;
}

static double bits_per_position(recipe how)
{
    pdx_freq_ref sizes = sizes_for(how);
    return 8 * (double)sizes.position_bytes / (double)sizes.occurrences;
}

Test(positions, versions_cost_what_their_edits_do)
{
    double fresh = bits_per_position((recipe){MOST_POSTINGS, 900, 1, 1, 10});
    cr_assert_lt(bits_per_position((recipe){MOST_POSTINGS, 900, 100, 1, 10}), fresh / 25);
    cr_assert_lt(bits_per_position((recipe){MOST_POSTINGS, 900, 100, 5, 10}), fresh / 5);
    cr_assert_lt(sizes_for((recipe){MOST_POSTINGS, 900, 20, 1, 10}).freq_bytes,
                 sizes_for((recipe){MOST_POSTINGS, 900, 1, 1, 10}).freq_bytes / 4);
}

/* Flips bits in the cached blocks, where no checksum protects them. Returns how many of the flips
 * gave an error; the others may give wrong numbers, but no more than were asked for. */
static size_t flip_each_bit(test_random *random, pdx_extent extent)
{
    pdx_view view = {&fetch, store.file, extent, .kind = PDX_BLOCK_POSITION};
    size_t refused = 0, available = 0;
    for (uint64_t bit = 0; bit < 8 * extent.size_bytes; bit++) {
        if (pdx_view_at(&view, bit / 8, &available, &err) == NULL)
            cr_assert_fail("%s", err.message);
        uint8_t *byte = view.frames[view.held - 1]->data + bit / 8 % store.file->payload_bytes;
        *byte ^= (uint8_t)(1 << bit % 8);
        (void)reads_back(random, bit % 3 == 0 ? 7 : 1);
        *byte ^= (uint8_t)(1 << bit % 8);
        if (pdx_failed(&err) && err.code != PDX_ERR_CORRUPT)
            cr_assert_fail("%s", err.message);
        refused += pdx_failed(&err);
        err.code = PDX_OK;
    }
    pdx_view_release(&view);
    return refused;
}

Test(positions, flipped_bits_give_errors_and_no_crash)
{
    static const recipe recipes[] = {{140, 12, 20, 2, 9}, {40, 200, 40, 9, 6}, {140, 5, 1, 1, 9}};
    test_random random = {3};
    for (size_t i = 0; i < PDX_COUNT_OF(recipes); i++) {
        draw(&random, recipes[i]);
        store_list(MOST_POSTINGS);
        cr_assert_gt(flip_each_bit(&random, store.summary.freqs), store.summary.freqs.size_bytes);
        cr_assert_gt(flip_each_bit(&random, store.summary.positions),
                     store.summary.positions.size_bytes);
        cr_assert(reads_back(&random, 1));
        close_list();
    }
}
