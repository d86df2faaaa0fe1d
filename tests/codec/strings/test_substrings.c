/* Strings cut into substrings must spell themselves again, and a trained table must shorten them.
 */
#include "base/memory.h"
#include "codec/strings/substrings.h"
#include "support/random.h"
#include "support/scratch.h"

/* Returns the substrings added. `held` has the codes of the string before, and then of this one. */
static uint32_t cut_and_check(pdx_substring_cutter *cutter, const uint8_t *text, size_t size_bytes,
                              size_t shared, uint16_t *held)
{
    uint16_t codes[PDX_MAX_CUT_BYTES];
    uint32_t kept = 0;
    uint32_t added = pdx_substring_cut(cutter, text, size_bytes, shared, &kept, codes);
    memcpy(held + kept, codes, added * sizeof *codes);
    size_t at = 0;
    bool same = kept <= PDX_MAX_KEPT_SUBSTRINGS;
    for (size_t i = 0; same && i < kept + added; i++) {
        const pdx_substring *substring = &cutter->substrings[held[i]];
        same = held[i] < cutter->count && at + substring->size <= size_bytes &&
               memcmp(text + at, substring->bytes, substring->size) == 0;
        at += substring->size;
    }
    if (!same || at != size_bytes)
        cr_assert_fail("the substrings spell another string");
    return added;
}

Test(substrings, spell_any_bytes_whether_or_not_the_sample_had_them)
{
    pdx_error err = {0};
    pdx_buffer sample = {0};
    pdx_substring_cutter cutter = {0};
    uint8_t text[PDX_MAX_CUT_BYTES];
    uint16_t held[PDX_MAX_CUT_BYTES];
    test_random random = {3};
    for (uint32_t alphabet = 3; alphabet <= 256; alphabet += 253) {
        size_t size_bytes = 0;
        for (int i = 0; i < 600; i++) {
            size_t shared = i == 300 ? 0 : test_random_below(&random, (uint32_t)size_bytes + 1);
            size_bytes = shared + test_random_below(&random, (uint32_t)(sizeof text - shared) + 1);
            for (size_t at = shared; at < size_bytes; at++)
                text[at] = (uint8_t)test_random_below(&random, i < 300 ? 3 : alphabet);
            if (i == 300)
                test_ok(pdx_substring_cutter_train(&cutter, &sample, &err), &err);
            if (i >= 300)
                cut_and_check(&cutter, text, size_bytes, shared, held);
            else if (!pdx_substring_sample_add(&sample, text, size_bytes, shared, &err))
                cr_assert_fail("%s", err.message);
        }
        cr_assert_gt(cutter.count, PDX_BYTE_SUBSTRINGS);
        pdx_substring_cutter_free(&cutter);
        pdx_buffer_free(&sample);
    }
    cr_assert_eq(pdx_memory_live_blocks(), 0);
}

/* Twelve bits hold three hexadecimal digits, so 40 of them need 13.3 substrings at best. */
Test(substrings, come_close_to_the_entropy_of_hashes)
{
    enum { SAMPLED = 6000, TRIED = 1000, DIGITS = 40 };
    pdx_error err = {0};
    pdx_buffer sample = {0};
    pdx_substring_cutter cutter = {0};
    uint8_t text[DIGITS];
    uint16_t held[DIGITS];
    test_random random = {4};
    uint32_t added = 0;
    for (int i = 0; i < SAMPLED + TRIED; i++) {
        for (size_t at = 0; at < DIGITS; at++)
            text[at] = (uint8_t) "0123456789abcdef"[test_random_below(&random, 16)];
        if (i == SAMPLED)
            test_ok(!pdx_failed(&err) && pdx_substring_cutter_train(&cutter, &sample, &err), &err);
        if (i >= SAMPLED)
            added += cut_and_check(&cutter, text, DIGITS, 0, held);
        else
            pdx_substring_sample_add(&sample, text, DIGITS, 0, &err);
    }
    cr_assert_lt(added, 15 * TRIED);
    pdx_substring_cutter_free(&cutter);
    pdx_buffer_free(&sample);
}
