/* Reads a name out of a group.
 *
 * The stem is front-coded, but the stems before it are never spelled out. Passing a run only
 * notes, in starts[kept], where its added codes begin. Substring p of the current stem was added
 * by the latest run that kept at most p. Since later runs have later codes, its code is the one
 * after that of substring p - 1, or starts[p] if that is later still:
 *
 *   run   keeps   adds codes   starts afterwards   the stem's codes
 *   0     0       0 1 2 3      0 . . .             0 1 2 3
 *   1     3       4 5          0 . . 4             0 1 2 4 5
 *   2     1       6 7 8        0 6 . 4             0 6 7 8
 *
 * So both loops, over the runs and over the substrings, are free of branches on the data. */
#include "index/docnames/name_group.h"

#include "base/compiler.h"
#include "codec/docids/sink.h"

#define EACH_BYTE 0x0101010101010101U
#define TEN_TO_8 100000000U

PDX_INLINE unsigned take_field(uint64_t *head, unsigned width)
{
    unsigned value = (unsigned)pdx_low_bits(*head, width);
    *head >>= width;
    return value;
}

PDX_INLINE uint64_t take_head(pdx_scan *scan)
{
    const uint8_t *bytes = pdx_scan_bytes(scan, PDX_GROUP_HEAD_BYTES);
    return bytes == NULL ? 0 : pdx_load32(bytes);
}

PDX_INLINE const uint8_t *take_array(pdx_scan *scan, uint64_t count, unsigned width)
{
    return pdx_scan_bytes(scan, pdx_bits_to_bytes(count * width));
}

PDX_INLINE void open_numbers(pdx_group_reader *group, pdx_scan *scan, uint32_t names)
{
    uint64_t head = take_head(scan);
    group->least_digits = take_field(&head, PDX_HEAD_DIGITS_BITS) + 1;
    group->low_bits = take_field(&head, PDX_HEAD_LOW_BITS);
    group->high_bytes = take_field(&head, PDX_HEAD_HIGH_BITS);
    scan->bad |= group->low_bits > PDX_BITS_MAX_FIELD;
    group->run_base = pdx_scan_varint(scan);
    if (group->kind == PDX_GROUP_ASCENDING) {
        group->base = pdx_scan_varint(scan);
        group->slope = pdx_scan_varint(scan);
    }
    group->lows = take_array(scan, names, group->low_bits);
    group->highs = pdx_scan_bytes(scan, group->high_bytes);
    group->high_byte = group->ones_passed = 0;
}

bool pdx_group_open(pdx_group_reader *group, const uint8_t *data, size_t size_bytes, uint32_t names)
{
    pdx_scan scan = pdx_scan_of(data, size_bytes);
    uint64_t head = take_head(&scan);
    group->kind = (pdx_group_kind)take_field(&head, PDX_HEAD_KIND_BITS);
    group->run_count = take_field(&head, PDX_HEAD_RUNS_BITS) + 1;
    group->kept_bits = take_field(&head, PDX_HEAD_WIDTH_BITS);
    group->added_bits = take_field(&head, PDX_HEAD_WIDTH_BITS);
    group->length_bits = take_field(&head, PDX_HEAD_WIDTH_BITS);
    group->ending_bits = take_field(&head, PDX_HEAD_WIDTH_BITS);
    if (group->kind != PDX_GROUP_PLAIN)
        open_numbers(group, &scan, names);
    group->counting = group->kind == PDX_GROUP_ASCENDING && group->slope == 1 &&
                      group->high_bytes == 0 && group->ending_bits == 0;
    group->endings = take_array(&scan, names, group->ending_bits);
    group->runs = take_array(&scan, group->run_count,
                             group->kept_bits + group->added_bits + group->length_bits);
    group->codes = scan.at;
    group->code_bytes = (uint32_t)(scan.end - scan.at);
    group->counter_index = UINT32_MAX;
    group->runs_passed = group->run_end = group->codes_passed = group->stem_substrings = 0;
    memset(group->starts, 0, sizeof group->starts);
    return !scan.bad && 1U << group->kept_bits <= PDX_COUNT_OF(group->starts);
}

/* Moves to the run of name `index`. A run that keeps no more than the stem before it has, and adds
 * only codes that exist, cannot lead spell_stem out of the array. */
PDX_INLINE bool pass_runs(pdx_group_reader *group, uint32_t index)
{
    const uint8_t *runs = group->runs;
    unsigned kept_bits = group->kept_bits;
    unsigned added_bits = group->added_bits;
    unsigned length_bits = group->length_bits;
    unsigned run_bits = kept_bits + added_bits + length_bits;
    uint32_t run = group->runs_passed;
    uint32_t codes = group->codes_passed;
    uint32_t end = group->run_end;
    uint32_t substrings = group->stem_substrings;
    uint32_t length = 0;
    do {
        uint64_t fields = pdx_bits_peek(runs, (uint64_t)run * run_bits);
        uint32_t kept = take_field(&fields, kept_bits);
        uint32_t added = take_field(&fields, added_bits);
        if (PDX_UNLIKELY(run++ == group->run_count || kept > substrings))
            return false;
        length = take_field(&fields, length_bits) + 1;
        group->starts[kept] = (uint16_t)codes;
        substrings = kept + added;
        codes += added;
        end += length;
    } while (end <= index);
    group->runs_passed = run;
    group->codes_passed = codes;
    group->run_start = end - length;
    group->run_end = end;
    group->stem_substrings = substrings;
    return codes * group->model->code_bits <= 8 * group->code_bytes;
}

PDX_INLINE bool spell_stem(pdx_group_reader *group)
{
    const pdx_substring *substrings = group->model->substrings;
    const uint8_t *codes = group->codes;
    unsigned code_bits = group->model->code_bits;
    size_t size = 0;
    size_t next = 0;
    for (size_t place = 0, count = group->stem_substrings; place < count; place++) {
        /* `starts` wraps around harmlessly: an entry that was used before is behind `next`. */
        next = PDX_MAX(next, group->starts[place % PDX_COUNT_OF(group->starts)]);
        const pdx_substring *substring =
            &substrings[pdx_bits_get(codes, next++ * code_bits, code_bits)];
        uint8_t *out = group->text + size;
        size += substring->size;
        memcpy(out, substring, sizeof *substring);
        if (PDX_UNLIKELY(size > PDX_MAX_CUT_BYTES))
            return false;
    }
    group->stem_bytes = (uint32_t)size;
    return true;
}

PDX_INLINE unsigned count_ones(uint64_t word, bool fast)
{
    return fast ? (unsigned)__builtin_popcountll(word) : pdx_count_ones(word);
}

/* Element `index` of the Elias-Fano sequence, which is not before the last one asked for. Its high
 * part is the number of 0 bits before its 1 bit. Clears *ok if there is no such bit. */
PDX_INLINE uint64_t sum_at(pdx_group_reader *group, uint32_t index, bool fast, bool *ok)
{
    if (group->high_bytes == 0)
        return 0;
    uint64_t word = pdx_load64(group->highs + group->high_byte);
    for (unsigned ones; group->ones_passed + (ones = count_ones(word, fast)) <= index;) {
        group->ones_passed += ones;
        group->high_byte += 8;
        if (PDX_UNLIKELY(group->high_byte >= group->high_bytes)) {
            group->high_bytes = 0;
            *ok = false;
            return 0;
        }
        word = pdx_load64(group->highs + group->high_byte);
    }
    uint64_t high =
        8 * group->high_byte + pdx_select_one(word, index - group->ones_passed, fast) - index;
    return high << group->low_bits |
           pdx_bits_get(group->lows, (uint64_t)index * group->low_bits, group->low_bits);
}

/* Writes a number below 10^8 with at least `least_digits` digits, from 1 to 8, and returns how many
 * it took. It splits the number into halves, quarters and digits, all lanes at once. */
PDX_INLINE size_t spell_digits(uint8_t *out, uint32_t number, unsigned least_digits)
{
    uint64_t halves = number / 10000 | (uint64_t)(number % 10000) << 32;
    uint64_t hundreds = halves * 10486 >> 20 & 0x0000007F0000007FU;
    uint64_t quarters = hundreds | (halves - 100 * hundreds) << 16;
    uint64_t tens = quarters * 103 >> 10 & 0x000F000F000F000FU;
    uint64_t digits = tens | (quarters - 10 * tens) << 8;
    unsigned zeros = (unsigned)__builtin_ctzll(digits | (uint64_t)1 << 8 * (8 - least_digits)) / 8;
    pdx_store64(out, (digits + '0' * EACH_BYTE) >> 8 * zeros);
    return 8 - zeros;
}

/* For a number below 10^16. */
PDX_INLINE size_t spell_number(uint8_t *out, uint64_t number, unsigned least_digits)
{
    if (number < TEN_TO_8 && least_digits <= 8)
        return spell_digits(out, (uint32_t)number, least_digits);
    size_t size = spell_digits(out, (uint32_t)(number / TEN_TO_8), PDX_MAX(least_digits, 9) - 8);
    return size + spell_digits(out + size, (uint32_t)(number % TEN_TO_8), 8);
}

PDX_INLINE size_t read_name(pdx_group_reader *group, uint32_t index, bool fast)
{
    bool ok = true;
    if (index >= group->run_end) {
        if (!pass_runs(group, index) || !spell_stem(group))
            return SIZE_MAX;
        if (group->kind == PDX_GROUP_ASCENDING && group->run_start > 0)
            group->run_base = group->base - sum_at(group, group->run_start - 1, fast, &ok);
    }
    size_t size = group->stem_bytes;
    if (group->kind != PDX_GROUP_PLAIN) {
        uint64_t number = group->run_base;
        if (group->kind == PDX_GROUP_ASCENDING)
            number += group->slope * (index - group->run_start) + sum_at(group, index, fast, &ok);
        else
            number += pdx_bits_get(group->lows, (uint64_t)index * group->low_bits, group->low_bits);
        if (!ok || number >= (uint64_t)TEN_TO_8 * TEN_TO_8)
            return SIZE_MAX;
        size += spell_number(group->text + size, number, group->least_digits);
    }
    uint64_t place =
        pdx_bits_get(group->endings, (uint64_t)index * group->ending_bits, group->ending_bits);
    if (place >= group->model->ending_count)
        return SIZE_MAX;
    const pdx_ending *ending = &group->model->endings[place];
    group->number_end = (uint32_t)size;
    group->text_bytes = (uint32_t)size + ending->size;
    group->counter_index = group->counting && index + 1 < group->run_end ? index + 1 : UINT32_MAX;
    memcpy(group->text + size, ending, sizeof *ending);
    return group->text_bytes;
}

PDX_TARGET_AVX2 static size_t read_fast(pdx_group_reader *group, uint32_t index)
{
    return read_name(group, index, true);
}

__attribute__((noinline)) static size_t read_portably(pdx_group_reader *group, uint32_t index)
{
    return read_name(group, index, false);
}

size_t pdx_group_read(pdx_group_reader *group, uint32_t index)
{
    if (index == group->counter_index && group->text[group->number_end - 1] != '9') {
        group->text[group->number_end - 1]++;
        group->counter_index = index + 1 < group->run_end ? index + 1 : UINT32_MAX;
        return group->text_bytes;
    }
    return pdx_cpu_is_fast() ? read_fast(group, index) : read_portably(group, index);
}
