/* Lists under new docids, against the oracle, with memory for all of a list and for little of it.
 */
#include <stdio.h>
#include <stdlib.h>

#include "base/memory.h"
#include "reorder/renumbered.h"
#include "support/occurrences.h"
#include "support/scratch.h"

enum { DOCUMENTS = 9000, TERMS = 13, LONG_POSTING = 30000 };

/* Term t is in about one document of 2^t. */
typedef struct made_up {
    pdx_postings postings;
    char text[8];           /* the current term */
    uint32_t started;       /* the terms handed out */
    uint32_t doc;           /* the next document to look at */
    uint32_t placed, index; /* the document of the next position, and its place there */
} made_up;

static uint32_t freq_of(uint32_t term, uint32_t doc)
{
    if (term == 1 && doc == 77)
        return LONG_POSTING;
    test_random random = {(uint64_t)doc * TERMS + term};
    bool holds = doc == term || test_random_below(&random, 1U << term) == 0;
    return holds ? 1 + test_random_below(&random, 4) : 0;
}

static uint32_t position_of(uint32_t doc, uint32_t index)
{
    return doc % 3 * 1000000000 + index * (1 + doc % 200);
}

static pdx_bytes spell(char text[8], uint32_t term)
{
    return (pdx_bytes){(const uint8_t *)text, (size_t)snprintf(text, 8, "t%02u", term % 100)};
}

static bool next_term(pdx_postings *postings, pdx_bytes *term, pdx_error *err)
{
    (void)err;
    made_up *self = (made_up *)postings;
    *term = self->started < TERMS ? spell(self->text, self->started++) : (pdx_bytes){0};
    self->doc = self->placed = self->index = 0;
    return true;
}

static bool read_postings(pdx_postings *postings, uint32_t *docs, uint32_t *freqs, size_t capacity,
                          size_t *count, pdx_error *err)
{
    (void)err;
    made_up *self = (made_up *)postings;
    for (*count = 0; *count < capacity / 3 && self->doc < DOCUMENTS; self->doc++) {
        docs[*count] = self->doc;
        freqs[*count] = freq_of(self->started - 1, self->doc);
        *count += freqs[*count] > 0;
    }
    return true;
}

static bool read_positions(pdx_postings *postings, uint32_t *positions, size_t count,
                           pdx_error *err)
{
    (void)err;
    made_up *self = (made_up *)postings;
    for (size_t i = 0; i < count; i++) {
        for (; self->index == freq_of(self->started - 1, self->placed); self->index = 0)
            self->placed++;
        positions[i] = position_of(self->placed, self->index++);
    }
    return true;
}

/* Returns the bytes that went to temporary files besides the order. */
static uint64_t check(pdx_index_options index_options, size_t memory_bytes)
{
    static uint32_t order[DOCUMENTS];
    test_random random = {memory_bytes + index_options};
    for (uint32_t i = 0; i < DOCUMENTS; i++) {
        uint32_t other = test_random_below(&random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
    test_occurrences all = {0};
    char text[8];
    for (uint32_t term = 0; term < TERMS; term++)
        for (uint32_t doc = 0; doc < DOCUMENTS; doc++)
            for (uint32_t i = 0; i < freq_of(term, order[doc]); i++)
                test_occurrences_add(&all, spell(text, term), doc, position_of(order[doc], i));
    pdx_error err = {0};
    pdx_temp_dir dir = {.path = test_dir()};
    pdx_renumbering how = {pdx_temp_create(&dir, &err), DOCUMENTS, index_options, memory_bytes,
                           &dir};
    test_ok(how.order != NULL && pdx_temp_append(how.order, order, sizeof order, NULL, &err), &err);
    made_up source = {.postings = {next_term, read_postings, read_positions}};
    pdx_postings *stream = pdx_renumbered_open(&source.postings, &how, &err);
    test_ok(stream != NULL, &err);
    test_occurrences_check(&all, stream, index_options, &random);
    pdx_renumbered_close(stream);
    pdx_temp_close(how.order);
    test_occurrences_free(&all);
    cr_assert_eq(pdx_memory_live_blocks(), 0);
    return dir.peak_bytes - sizeof order;
}

Test(renumbered, lists_that_fit_stay_in_memory)
{
    for (pdx_index_options options = PDX_INDEX_DOCS; options <= PDX_INDEX_POSITIONS; options++)
        cr_assert_eq(check(options, 4 * PDX_MIB), 0);
}

Test(renumbered, longer_lists_go_through_files)
{
    for (pdx_index_options options = PDX_INDEX_DOCS; options <= PDX_INDEX_POSITIONS; options++)
        cr_assert(check(options, 0) > 0 && check(options, 200 * PDX_KIB) > 0);
}
