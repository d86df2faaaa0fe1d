/* Transposing and bisecting a shuffled collection of families of near-copies. */
#include <stdlib.h>
#include <string.h>

#include "base/compiler.h"
#include "reorder/bisection.h"
#include "reorder/transpose.h"
#include "support/random.h"
#include "support/scratch.h"

enum { DOCUMENTS = 9001, FAMILIES = 450, TERMS = PDX_RECORD_MAX_TERMS + 500, FAMILY_TERMS = 24 };
/* One document has no term, and one has all. */
enum { EMPTY_DOC = 5, FULL_DOC = 4000 };

static uint32_t family[DOCUMENTS];
static uint8_t holds[TERMS][DOCUMENTS / 8 + 1];
static pdx_error err;

static void make_collection(void)
{
    test_random random = {1};
    for (uint32_t doc = 0; doc < DOCUMENTS; doc++) {
        family[doc] = test_random_below(&random, FAMILIES);
        test_random kin = {family[doc] + 2};
        for (uint32_t i = 0; doc != EMPTY_DOC && i < FAMILY_TERMS + 2; i++) {
            uint32_t term = test_random_below(i < FAMILY_TERMS ? &kin : &random, TERMS >> i % 8);
            holds[term][doc / 8] |= (uint8_t)(1 << doc % 8);
        }
    }
    for (uint32_t term = 0; term < TERMS; term++)
        holds[term][FULL_DOC / 8] |= 1 << FULL_DOC % 8;
}

TestSuite(bisection, .init = make_collection);

static size_t list_of(uint32_t term, uint32_t *docs)
{
    size_t count = 0;
    for (uint32_t byte = 0; byte < sizeof holds[term]; byte++)
        for (unsigned bits = holds[term][byte]; bits != 0; bits &= bits - 1)
            docs[count++] = byte * 8 + (uint32_t)__builtin_ctz(bits);
    return count;
}

static pdx_part transpose(const pdx_reorder_budget *budget, pdx_temp_dir *dir)
{
    static uint32_t docs[DOCUMENTS];
    pdx_transposer *transposer = pdx_transposer_create(DOCUMENTS, budget, dir, &err);
    pdx_temp *file = pdx_temp_create(dir, &err);
    test_ok(!pdx_failed(&err), &err);
    for (uint32_t term = 0; term < TERMS; term++)
        pdx_transposer_count(transposer, docs, list_of(term, docs));
    bool ok = pdx_transposer_plan(transposer, &err);
    for (uint32_t term = 0; ok && term < TERMS; term++)
        ok = pdx_transposer_add(transposer, term, docs, list_of(term, docs), &err);
    pdx_part whole;
    test_ok(ok && pdx_transposer_finish(transposer, file, NULL, &whole, &err), &err);
    pdx_transposer_free(transposer);
    return whole;
}

static const pdx_reorder_budget ample = {.bundles_bytes = PDX_MIB,
                                         .range_bytes = 4 * PDX_MIB,
                                         .terms_bytes = 16 * PDX_MIB,
                                         .part_bytes = 16 * PDX_MIB,
                                         .pages_bytes = 16 * PDX_MIB};

Test(bisection, the_forward_index_has_each_posting_once)
{
    static uint32_t docs[DOCUMENTS], sizes[DOCUMENTS], seen_in[TERMS];
    for (uint32_t term = 0; term < TERMS; term++)
        for (size_t i = list_of(term, docs); i-- > 0;)
            sizes[docs[i]]++;
    for (int tight = 0; tight < 2; tight++) {
        pdx_temp_dir dir = {.path = test_dir()};
        pdx_part whole =
            transpose(tight ? &(pdx_reorder_budget){.bundles_bytes = 4096} : &ample, &dir);
        pdx_temp *file = whole.file;
        cr_assert(whole.documents == DOCUMENTS && whole.terms == TERMS &&
                  pdx_part_pages(&whole) > 2);
        test_ok(pdx_part_load(&whole, &err), &err);
        memset(seen_in, 0xFF, sizeof seen_in);
        size_t wrong = 0;
        for (uint32_t doc = 0; doc < DOCUMENTS; doc++) {
            const pdx_record *record = pdx_part_record(&whole, doc);
            wrong += record->doc != doc ||
                     record->count != PDX_MIN(sizes[doc], (uint32_t)PDX_RECORD_MAX_TERMS);
            for (uint32_t i = 0; i < record->count; i++) {
                wrong += !(holds[record->terms[i]][doc / 8] >> doc % 8 & 1) ||
                         seen_in[record->terms[i]] == doc;
                seen_in[record->terms[i]] = doc;
            }
        }
        cr_assert_eq(wrong, 0);
        pdx_free(whole.values);
        pdx_free(whole.starts);
        pdx_temp_close(file);
    }
}

/* Returns how many times the forward index's size was written to its file in all. */
static double bisect(size_t part_bytes, unsigned threads, uint32_t *order)
{
    pdx_temp_dir dir = {.path = test_dir()};
    pdx_bisection_options options = {ample, .threads = threads};
    options.budget.part_bytes = part_bytes;
    pdx_part whole = transpose(&ample, &dir);
    pdx_temp *file = pdx_temp_create(&dir, &err);
    test_ok(file != NULL && pdx_bisect(&whole, &options, file, &err) &&
                pdx_temp_read(file, 0, order, DOCUMENTS * sizeof *order, &err),
            &err);
    cr_assert_eq(pdx_temp_size(file), DOCUMENTS * sizeof *order);
    double written = (double)pdx_temp_size(whole.file) / (double)whole.until;
    pdx_temp_close(file);
    pdx_temp_close(whole.file);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
    return written;
}

Test(bisection, near_copies_become_neighbours)
{
    static uint32_t order[DOCUMENTS];
    static bool seen[DOCUMENTS];
    bisect(ample.part_bytes, 1, order);
    size_t changes = 0, repeats = 0;
    for (size_t i = 0; i < DOCUMENTS; i++) {
        cr_assert_lt(order[i], DOCUMENTS);
        repeats += seen[order[i]];
        seen[order[i]] = true;
        changes += i > 0 && family[order[i]] != family[order[i - 1]];
    }
    /* As given, nearly every document starts another family. */
    cr_assert(repeats == 0 && changes < (size_t)2 * FAMILIES, "%zu changes", changes);
}

Test(bisection, the_order_is_the_same_on_disk_and_with_any_threads)
{
    static uint32_t right[DOCUMENTS], order[DOCUMENTS];
    cr_assert_eq(bisect(ample.part_bytes, 1, right), 1);
    const struct {
        size_t part_bytes;
        unsigned threads;
    } ways[] = {{ample.part_bytes, 3}, {ample.part_bytes, 64}, {400 * PDX_KIB, 1}, {0, 4}};
    for (size_t i = 0; i < PDX_COUNT_OF(ways); i++) {
        double written = bisect(ways[i].part_bytes, ways[i].threads, order);
        cr_assert_eq(written > 2, ways[i].part_bytes < ample.part_bytes);
        cr_assert_eq(memcmp(order, right, sizeof order), 0, "way %zu", i);
    }
}

Test(bisection, survives_each_failed_allocation_on_disk)
{
    for (uint64_t n = 1;; n += 1 + n / 8) {
        pdx_temp_dir dir = {.path = test_dir()};
        pdx_bisection_options options = {ample, .threads = 2};
        options.budget.part_bytes = 700 * PDX_KIB;
        pdx_part whole = transpose(&ample, &dir);
        pdx_temp *file = pdx_temp_create(&dir, &err);
        pdx_error failure = {0};
        pdx_memory_fail_nth(n);
        bool ok = pdx_bisect(&whole, &options, file, &failure);
        bool spared = pdx_memory_fail_nth(0) != 0;
        pdx_temp_close(file);
        pdx_temp_close(whole.file);
        cr_assert(ok == spared && (ok || failure.code == PDX_ERR_MEMORY) &&
                  pdx_memory_live_blocks() == 0);
        if (ok)
            break;
    }
}
