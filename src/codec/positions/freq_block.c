/* Chooses the form of a frequency block, writes it and reads it. */
#include "codec/positions/freq_block.h"

enum {
    RUNS_MARK = 7,
    RUNS_MARK_BITS = 3,
    RUNS_HEAD_BITS = 8, /* at least */
};

static void put_plain(pdx_bit_writer *out, const uint32_t *freqs, size_t count)
{
    uint32_t values[PDX_GOLOMB_VALUES];
    for (size_t i = 0; i < count; i++)
        values[i] = freqs[i] - 1;
    pdx_bits_put(out, 0, 1);
    pdx_golomb_block_put(out, values, count);
}

static void put_sparse(pdx_bit_writer *out, const uint32_t *freqs, size_t count)
{
    uint32_t values[PDX_GOLOMB_VALUES], gaps[PDX_GOLOMB_VALUES];
    uint32_t above = 0;
    for (uint32_t i = 0, ones = 0; i < count; i++) {
        gaps[above] = ones;
        values[above] = freqs[i] - 2;
        above += freqs[i] > 1;
        ones = (ones + 1) & -(uint32_t)(freqs[i] == 1);
    }
    pdx_bits_put(out, 1, 1);
    pdx_gamma_put(out, above);
    if (above > 0) {
        pdx_golomb_block_put(out, gaps, above);
        pdx_golomb_block_put(out, values, above);
    }
}

static void put_runs(pdx_bit_writer *out, const uint32_t *freqs, size_t count)
{
    uint32_t starts[PDX_GOLOMB_VALUES + 1] = {0}, lengths[PDX_GOLOMB_VALUES];
    uint32_t values[PDX_GOLOMB_VALUES], steps[PDX_GOLOMB_VALUES];
    uint32_t runs = 1, value_bits = 0, step_bits = 0;
    for (uint32_t i = 1; i < count; i++) {
        starts[runs] = i;
        runs += freqs[i] != freqs[i - 1];
    }
    values[0] = steps[0] = freqs[0] - 1;
    for (uint32_t run = 1; run < runs; run++) {
        const uint32_t *freq = freqs + starts[run];
        lengths[run - 1] = starts[run] - starts[run - 1] - 1;
        values[run] = freq[0] - 1;
        steps[run] = pdx_zigzag(freq[0] - freq[-1]) - 1;
        value_bits += pdx_golomb_bits(values[run]);
        step_bits += pdx_golomb_bits(steps[run]);
    }
    pdx_bits_put(out, RUNS_MARK, RUNS_MARK_BITS);
    pdx_bits_put(out, step_bits < value_bits, 1);
    pdx_gamma_put(out, runs - 1);
    if (runs > 1)
        pdx_golomb_block_put(out, lengths, runs - 1);
    pdx_golomb_block_put(out, step_bits < value_bits ? steps : values, runs);
}

void pdx_freqs_put(pdx_bit_writer *out, const uint32_t *freqs, size_t count)
{
    PDX_ASSERT(out->pending_bits == 0);
    uint8_t *start = out->at;
    uint32_t above = freqs[0] > 1, changes = 0;
    uint64_t total = freqs[0], unrest = 0;
    for (size_t i = 1; i < count; i++) {
        above += freqs[i] > 1;
        changes += freqs[i] != freqs[i - 1];
        total += freqs[i];
        unrest += pdx_zigzag(freqs[i] - freqs[i - 1]);
    }
    /* Listing a frequency costs what about four cost in the plain block, and a head six. */
    if (above == 0 || 4 * above + 20 < count)
        put_sparse(out, freqs, count);
    else
        put_plain(out, freqs, count);
    pdx_bits_align(out);

    /* Runs decode more slowly, so they must save a quarter. That takes few changes or small ones.
     */
    size_t most_bytes = (size_t)(out->at - start) * 3 / 4;
    if (RUNS_HEAD_BITS + changes * (2 * unrest < total ? 2 : 5) > 8 * most_bytes)
        return;
    uint8_t trial[2 * PDX_GOLOMB_MAX_BYTES + PDX_BITS_SLACK];
    pdx_bit_writer runs = pdx_bits_writer(trial);
    put_runs(&runs, freqs, count);
    size_t size_bytes = pdx_bits_to_bytes(pdx_bits_written(&runs));
    if (size_bytes <= most_bytes) {
        memcpy(start, trial, size_bytes);
        out->at = start + size_bytes;
    }
}

/* Reads the exp-Golomb block at `bit`, each number plus 1, and moves past it. */
PDX_INLINE bool get_list(const uint8_t *data, uint32_t *bit, uint32_t size_bytes, uint32_t count,
                         uint32_t *values)
{
    pdx_golomb_block block;
    if (*bit > 8 * size_bytes || !pdx_golomb_block_open(&block, data, *bit, count) ||
        block.end > 8 * size_bytes)
        return false;
    *bit = block.end;
    return pdx_golomb_block_values(&block, data, values);
}

PDX_INLINE bool get_sparse(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                           uint32_t *freqs)
{
    uint32_t steps[PDX_GOLOMB_VALUES], excess[PDX_GOLOMB_VALUES];
    uint32_t bit = 1;
    uint64_t head = pdx_bits_peek(data, bit);
    uint32_t above = pdx_gamma_take(&head, &bit);
    if (above > count || (above > 0 && !(get_list(data, &bit, size_bytes, above, steps) &&
                                         get_list(data, &bit, size_bytes, above, excess))))
        return false;
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++)
        freqs[i] = 1;
    for (uint32_t i = 0, place = UINT32_MAX; i < above; i++) {
        place += steps[i];
        if (place >= count || excess[i] == UINT32_MAX)
            return false;
        freqs[place] = excess[i] + 1;
    }
    return true;
}

PDX_INLINE bool get_runs(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    enum { FILLED = 16 }; /* a run is written in whole steps of this many */
    uint32_t lengths[PDX_GOLOMB_VALUES], values[PDX_GOLOMB_VALUES];
    uint32_t filled[PDX_GOLOMB_VALUES + FILLED];
    uint32_t bit = RUNS_MARK_BITS + 1;
    bool by_steps = data[0] >> RUNS_MARK_BITS & 1;
    uint64_t head = pdx_bits_peek(data, bit);
    uint32_t last = pdx_gamma_take(&head, &bit);
    if (last >= count || (last > 0 && !get_list(data, &bit, size_bytes, last, lengths)) ||
        !get_list(data, &bit, size_bytes, last + 1, values))
        return false;
    for (uint32_t run = 0, at = 0, freq = 0; run <= last; run++) {
        uint32_t length = run < last ? lengths[run] : count - at;
        freq = by_steps && run > 0 ? freq + pdx_unzigzag(values[run]) : values[run];
        if (freq == 0 || length - 1 >= count - at)
            return false;
        for (size_t done = 0; done < length; done += FILLED)
            for (size_t i = 0; i < FILLED; i++)
                filled[at + done + i] = freq;
        at += length;
    }
    for (uint32_t i = count; i < PDX_GOLOMB_VALUES; i++)
        filled[i] = 1;
    memcpy(freqs, filled, PDX_GOLOMB_VALUES * sizeof *freqs);
    return true;
}

PDX_INLINE bool get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    uint32_t bit = 1, least = UINT32_MAX;
    if ((data[0] & RUNS_MARK) == RUNS_MARK)
        return get_runs(data, size_bytes, count, freqs);
    if (data[0] & 1)
        return get_sparse(data, size_bytes, count, freqs);
    if (!get_list(data, &bit, size_bytes, count, freqs))
        return false;
    for (uint32_t i = count; i < PDX_GOLOMB_VALUES; i++)
        freqs[i] = 1;
    for (uint32_t i = 0; i < PDX_GOLOMB_VALUES; i++)
        least = PDX_MIN(least, freqs[i]);
    return least > 0;
}

PDX_TARGET_AVX2 static bool get_fast(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                                     uint32_t *freqs)
{
    return get(data, size_bytes, count, freqs);
}

bool pdx_freqs_get(const uint8_t *data, uint32_t size_bytes, uint32_t count, uint32_t *freqs)
{
    return pdx_cpu_is_fast() ? get_fast(data, size_bytes, count, freqs)
                             : get(data, size_bytes, count, freqs);
}

bool pdx_freqs_pick(const uint8_t *data, uint32_t size_bytes, uint32_t count,
                    const uint32_t *places, size_t picked, uint32_t *freqs)
{
#if PDX_X86
    pdx_golomb_block block;
    return !(data[0] & 1) && pdx_cpu_is_fast() && pdx_golomb_block_open(&block, data, 1, count) &&
           block.end <= 8 * size_bytes &&
           pdx_golomb_block_pick_avx2(&block, data, places, picked, freqs);
#else
    (void)data, (void)size_bytes, (void)count, (void)places, (void)picked, (void)freqs;
    return false;
#endif
}
