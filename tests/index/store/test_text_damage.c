/* Stores whose checksums are right and whose contents are not, and deltas on their own. */
#include <zstd.h>

#include "base/compiler.h"
#include "index/store/delta.h"
#include "stored_text.h"

#define NO_TEXT "\xFA"
#define VALUE "\xFB"
#define FIELD "\xFC"
#define DELTA "\xFD"
#define MORE "\xFE"
#define END "\xFF"
#define BYTES(text) ((pdx_bytes){(const uint8_t *)(text), sizeof(text) - 1})

/* A change to the one entry of the directory. */
typedef struct entry_error {
    uint64_t key, offset_and_size;
} entry_error;

/* Checks a store of two documents, with 8 bytes of values, that is this one frame. */
static pdx_code check_frame(pdx_bytes frame, entry_error error)
{
    test_store self;
    uint8_t packed[256];
    test_store_create(&self, "text", 512);
    size_t size = ZSTD_compress(packed, sizeof packed, frame.data, frame.size, 1);
    uint64_t entry[] = {error.key, size + error.offset_and_size};
    pdx_text_summary *summary = &self.summary;
    summary->plain_bytes = 8;
    test_ok(pdx_block_writer_extent(self.out, packed, size, &summary->frames, &self.err) &&
                pdx_block_writer_extent(self.out, entry, 16, &summary->directory, &self.err) &&
                pdx_block_writer_extent(self.out, entry, 8, &summary->fences, &self.err),
            &self.err);
    test_store_open(&self, 2);
    bool sound = pdx_text_store_check(self.store, NULL, &self.err);
    cr_assert(sound ? !pdx_failed(&self.err) : strstr(self.err.message, "text: block") != NULL);
    test_store_close(&self);
    return self.err.code;
}

Test(text_damage, malformed_frames_are_refused)
{
    const pdx_bytes sound[] = {
        BYTES("abcd" END "efgh" END),
        BYTES("ab" MORE END "cd" VALUE "ef" FIELD "\1\0t" VALUE "gh" END NO_TEXT END),
        BYTES("abcd" END DELTA "\1\0"
              "\1x\2\0" END),
    };
    const pdx_bytes malformed[] = {
        BYTES("abcdefgh" END),                         /* a document is missing */
        BYTES("abcd" END NO_TEXT "efgh" END),          /* text without a field */
        BYTES("abcd" END "efgh"),                      /* no end */
        BYTES("abcd" END "efgh" MORE END),             /* a unit is missing */
        BYTES("abcd" END "efghi" END),                 /* more text than the summary says */
        BYTES("abcd" END "efg\xC3" END),               /* not UTF-8 */
        BYTES("abcd" END "ef" NO_TEXT "gh" END),       /* a mark out of place */
        BYTES("abcd" END "efgh" FIELD "\1" END),       /* a number cut short */
        BYTES("abcd" END "efgh" FIELD "\1\0name" END), /* a name without a value */
        BYTES("abcd" END DELTA "\0\0"
              "\0\0\0" END), /* its own base */
        BYTES("abcd" END DELTA "\2\0"
              "\0\0\0" END), /* a base before the first document */
        BYTES("abcd" END DELTA "\1\1"
              "\0\0\0" END), /* a base that does not exist */
        BYTES("abcd" END DELTA "\1\0"
              "\0\2\4" END), /* a copy past the base's end */
        BYTES("abcd" END DELTA "\1\0"
              "\0\1\4" END), /* a copy before its start */
        BYTES("abcd" END DELTA "\1\0"
              "\5efgh" END), /* bytes cut short */
        BYTES("ab" MORE END DELTA "\0\0"
              "\0\0\0" END DELTA "\1\1"
              "\0\0\4" END), /* a chain */
    };
    const entry_error entries[] = {{1, 0}, {0, 1}, {0, UINT64_MAX}, {0, 1 << 16}, {0, 40000}};
    for (size_t i = 0; i < PDX_COUNT_OF(sound); i++)
        cr_expect_eq(check_frame(sound[i], (entry_error){0}), PDX_OK, "sound %zu", i);
    for (size_t i = 0; i < PDX_COUNT_OF(malformed); i++)
        cr_expect_eq(check_frame(malformed[i], (entry_error){0}), PDX_ERR_CORRUPT, "frame %zu", i);
    for (size_t i = 0; i < PDX_COUNT_OF(entries); i++)
        cr_expect_eq(check_frame(sound[0], entries[i]), PDX_ERR_CORRUPT, "entry %zu", i);
}

Test(text_damage, a_wrong_summary_is_refused)
{
    test_texts texts = {.random = {1}};
    test_store self;
    pdx_buffer text = {0};
    test_texts_words(&texts, &text, 1200000);
    test_texts_value(&texts, 0, text.data, text.size);
    test_texts_end(&texts);
    test_store_create(&self, "text", 512);
    test_store_write(&self, &texts, 1);
    cr_assert_gt(self.summary.dictionary_bytes, 0);
    enum { NUMBERS = sizeof self.summary / sizeof(uint64_t) };
    static const uint64_t changes[] = {UINT64_MAX, (uint64_t)1 << 40, (uint64_t)1 << 63};
    for (size_t i = 0; i < NUMBERS * PDX_COUNT_OF(changes); i++) {
        uint64_t numbers[NUMBERS];
        pdx_text_summary wrong;
        pdx_error err = {0};
        memcpy(numbers, &self.summary, sizeof numbers);
        numbers[i % NUMBERS] += changes[i / NUMBERS];
        memcpy(&wrong, numbers, sizeof wrong);
        pdx_text_store *store = pdx_text_store_open(self.file, &wrong, 1, &err);
        cr_expect(store == NULL || !pdx_text_store_check(store, NULL, &err), "change %zu", i);
        cr_expect_eq(err.code, PDX_ERR_CORRUPT, "change %zu: %s", i, err.message);
        pdx_text_store_close(store);
    }
    test_store_close(&self);
    pdx_buffer_free(&text);
    test_texts_free(&texts);
}

/* Fills `unit` with stretches of the base and new bytes, and returns its size. */
static size_t mix(test_random *random, pdx_bytes base, uint8_t *unit, uint32_t letters)
{
    size_t size = 0, from = 0;
    for (uint32_t edits = 1 + test_random_below(random, 6); edits > 0; edits--) {
        for (uint32_t fresh = test_random_below(random, 2) * test_random_below(random, 40);
             fresh > 0; fresh--)
            unit[size++] = (uint8_t)('a' + test_random_below(random, letters));
        from = test_random_below(random, 2) ? from : test_random_below(random, (uint32_t)base.size);
        size_t part = PDX_MIN(base.size - from, 600U);
        memcpy(unit + size, base.data + from, part);
        size += part;
        from += part;
    }
    return size;
}

/* The buffers are as small as allowed, so that the sanitizers see any overrun. */
Test(delta, gives_its_unit_back_and_survives_damage)
{
    static pdx_delta_table table;
    static uint8_t old[2000], unit[4096], out[PDX_UNIT_BYTES];
    test_random random = {9};
    size_t coded = 0;
    for (uint32_t round = 0; round < 2000; round++) {
        uint32_t letters = 1 + round % 20;
        pdx_bytes base = {old, 1 + test_random_below(&random, sizeof old)};
        for (size_t i = 0; i < base.size; i++)
            old[i] = (uint8_t)('a' + test_random_below(&random, letters));
        pdx_unit own = {pdx_unit_key(round + 70, 3), {unit, mix(&random, base, unit, letters)}};
        uint8_t *bytes = malloc(own.bytes.size / 2 + 1);
        size_t size = pdx_delta_encode(&table, (pdx_unit){pdx_unit_key(9, round), base}, own, bytes,
                                       own.bytes.size / 2);
        pdx_scan delta = pdx_scan_of(bytes, size), damaged = delta;
        if (size > 0) {
            coded++;
            if (pdx_delta_base(&delta, own.key) != pdx_unit_key(9, round) ||
                pdx_delta_apply(&delta, base, out) != own.bytes.size || delta.bad ||
                memcmp(out, unit, own.bytes.size) != 0 || memchr(bytes, PDX_MARK_END, size) != NULL)
                cr_assert_fail("round %u", round);
            bytes[test_random_below(&random, (uint32_t)size)] = (uint8_t)test_random_next(&random);
            (void)pdx_delta_base(&damaged, own.key);
            (void)pdx_delta_apply(&damaged, base, out);
        }
        free(bytes);
    }
    cr_assert_gt(coded, 1700);
}

Test(delta, that_would_pass_the_size_of_a_unit_is_refused)
{
    static uint8_t old[20000], out[PDX_UNIT_BYTES];
    pdx_scan twice = pdx_scan_of("\0\0\0"
                                 "\0\x7F\x70\x09\0",
                                 8);
    cr_assert_eq(pdx_delta_apply(&twice, (pdx_bytes){old, sizeof old}, out), sizeof old);
    cr_assert(twice.bad);
}
