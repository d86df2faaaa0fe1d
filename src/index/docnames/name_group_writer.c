/* Writes a group of n names. Each part starts a byte.
 *
 *   +------+-----------+-----------+------+-------+
 *   | head | [numbers] | n endings | runs | codes |
 *   +------+-----------+-----------+------+-------+
 *
 *   head      the kind; the runs less 1; the widths of kept, added, length and an ending
 *   run       the substrings kept, the substrings added, and its names less 1
 *   codes     those of all added substrings
 *
 *   numbers   | head | first | [base] | [slope] | n lows | highs |
 *   head      the least digits less 1; the width of a low; the bytes of the highs
 *
 * In a packed group a number is `first` plus its low. In an ascending group each name has a
 * *step*: within a run, how much its number grew, less `slope`; at the start of a later run, its
 * number less `base`; and 0 for the first name, whose number is `first`. The running sums of the
 * steps are stored as Elias and Fano do: the low bits of each in an array, and the rest as that
 * many 0 bits in all before its 1 bit in `highs`. So any number follows from two sums. If all
 * steps are 0, as for a counter, there are no lows and no highs.
 *
 *   names   a#7 a#17 a#29 b#0 b#11    first 7, base 0, slope 10
 *   steps   0   0    2    0   1       sums 0 0 2 2 3 */
#include "index/docnames/name_group_writer.h"

#include "base/compiler.h"

/* Fewer names with numbers than this, before one without, are not worth a group of their own. */
enum { LEAST_NUMBERED = 16 };
/* The first names settle the least digits of a group, which ends before a name that has fewer. */
enum { SURVEYED = 128 };
/* A reader passes the runs before its own, so few runs are faster. A group ends after FEW_RUNS if
 * it has by then ENOUGH_NAMES to share the cost of its head and its first stem. */
enum { FEW_RUNS = 12, ENOUGH_NAMES = 96 };

typedef struct run {
    uint32_t first;       /* its first name */
    uint32_t stem_bytes;  /* the size of its stem */
    uint32_t shared;      /* the bytes of that which the stem before it has too */
    uint32_t kept, added; /* its substrings, once it is cut */
} run;

/* A group in the making, of the names at the front of the queue. */
typedef struct plan {
    const pdx_queued_name *names;
    uint32_t count;        /* of names */
    unsigned least_digits; /* of their numbers; 0 if they are taken to have none */
    uint32_t run_count;
    run runs[PDX_GROUP_MAX_RUNS + 1]; /* the one after the last has only `first` */
    /* What `measure` finds. */
    pdx_group_kind kind;
    uint32_t code_count;
    unsigned kept_bits, added_bits, length_bits, ending_bits, low_bits;
    uint64_t first, base, slope;
    size_t high_bytes;
} plan;

/* Moves the queue to the start of its arrays. */
static void close_up(pdx_group_writer *writer)
{
    size_t bytes =
        writer->front < writer->end ? writer->names[writer->front].at : writer->text_bytes;
    writer->end -= writer->front;
    writer->text_bytes -= bytes;
    memmove(writer->names, writer->names + writer->front, writer->end * sizeof *writer->names);
    memmove(writer->text, writer->text + bytes, writer->text_bytes);
    for (size_t i = 0; i < writer->end; i++)
        writer->names[i].at -= (uint32_t)bytes;
    writer->front = 0;
}

void pdx_group_writer_add(pdx_group_writer *writer, const uint8_t *name, size_t size_bytes,
                          size_t shared)
{
    PDX_ASSERT(!pdx_group_writer_is_full(writer) && size_bytes <= PDX_MAX_CUT_BYTES);
    if (writer->front > 0)
        close_up(writer);
    uint8_t ending = pdx_endings_find(&writer->endings, name, size_bytes);
    size_t size = size_bytes - writer->endings.table[ending].size;
    size_t digits = 0;
    size_t significant = 1;
    uint64_t number = 0;
    for (uint64_t unit = 1; digits < PDX_MIN(size, (size_t)PDX_NUMBER_MAX_DIGITS) &&
                            pdx_is_digit(name[size - 1 - digits]);
         unit *= 10) {
        uint64_t digit = name[size - ++digits] - (uint64_t)'0';
        number += digit * unit;
        significant = digit != 0 ? digits : significant;
    }
    writer->names[writer->end++] =
        (pdx_queued_name){number,          (uint32_t)writer->text_bytes,
                          (uint16_t)size,  (uint16_t)shared,
                          (uint8_t)digits, (uint8_t)(digits - PDX_MIN(digits, significant)),
                          ending};
    memcpy(writer->text + writer->text_bytes, name, size);
    writer->text_bytes += size;
}

/* Leading zeros that least_digits does not bring back stay in the stem. */
static uint32_t stem_bytes_of(const pdx_queued_name *name, unsigned least_digits)
{
    unsigned significant = (unsigned)name->digits - name->zeros;
    return name->size - (least_digits == 0 ? 0 : PDX_MAX(significant, least_digits));
}

/* Decides whether the group has numbers, and finds its runs. */
static void find_runs(const pdx_group_writer *writer, plan *group)
{
    const pdx_queued_name *names = group->names = writer->names + writer->front;
    size_t count = pdx_group_writer_count(writer);
    PDX_ASSERT(count > 0);
    size_t numbered = 0;
    unsigned least_digits = PDX_NUMBER_MAX_DIGITS;
    for (; numbered < PDX_MIN(count, (size_t)SURVEYED) && names[numbered].digits > 0; numbered++)
        least_digits = PDX_MIN(least_digits, names[numbered].digits);
    if (numbered < PDX_MIN(count, (size_t)LEAST_NUMBERED))
        least_digits = 0;
    uint32_t runs = 0;
    uint32_t at = 0;
    for (uint32_t last_bytes = 0; at < count && names[at].digits >= least_digits; at++) {
        uint32_t stem_bytes = stem_bytes_of(&names[at], least_digits);
        uint32_t shared = PDX_MIN(PDX_MIN(stem_bytes, last_bytes), names[at].shared);
        if (at > 0 && shared == stem_bytes && shared == last_bytes)
            continue;
        if (runs == PDX_GROUP_MAX_RUNS || (runs >= FEW_RUNS && at >= ENOUGH_NAMES))
            break;
        group->runs[runs++] = (run){at, stem_bytes, .shared = shared};
        last_bytes = stem_bytes;
    }
    group->least_digits = least_digits;
    group->run_count = runs;
    group->count = group->runs[runs].first = at;
}

bool pdx_group_writer_sample(pdx_group_writer *writer, pdx_buffer *sample, pdx_error *err)
{
    plan group;
    find_runs(writer, &group);
    for (const run *next = group.runs; next < group.runs + group.run_count; next++)
        if (!pdx_substring_sample_add(sample, writer->text + group.names[next->first].at,
                                      next->stem_bytes, next->shared, err))
            return false;
    writer->front += group.count;
    return true;
}

/* Leaves the group its first `count` names, at least one. */
static void shorten(plan *group, uint32_t count)
{
    PDX_ASSERT(count > 0 && group->run_count > 0);
    while (group->run_count > 1 && group->runs[group->run_count - 1].first >= count)
        group->run_count--;
    group->count = group->runs[group->run_count].first = count;
}

/* Cuts the stems into substrings, until these alone are more than `most_codes`. */
static void cut_stems(pdx_group_writer *writer, plan *group, size_t most_codes)
{
    size_t codes = 0;
    run *next = group->runs;
    for (; next < group->runs + group->run_count && codes <= most_codes; next++) {
        next->added =
            pdx_substring_cut(&writer->cutter, writer->text + group->names[next->first].at,
                              next->stem_bytes, next->shared, &next->kept, writer->codes + codes);
        codes += next->added;
    }
    shorten(group, next->first);
}

static size_t varint_bytes(uint64_t value)
{
    return pdx_log2(value | 1) / 7 + 1;
}

/* Sets `base` and `slope` as large as they can be, and gives the sum of all steps. Returns false if
 * a number falls within a run. */
static bool find_steps(plan *group, uint64_t *sum)
{
    const pdx_queued_name *names = group->names;
    uint64_t base = UINT64_MAX;
    uint64_t slope = UINT64_MAX;
    *sum = 0;
    for (const run *next = group->runs; next < group->runs + group->run_count; next++) {
        uint64_t start = names[next->first].number;
        for (size_t i = next->first + 1; i < next[1].first; i++) {
            if (names[i].number < names[i - 1].number)
                return false;
            slope = PDX_MIN(slope, names[i].number - names[i - 1].number);
        }
        base = next > group->runs ? PDX_MIN(base, start) : base;
        *sum += names[next[1].first - 1].number - (next > group->runs ? 0 : start);
    }
    group->base = base == UINT64_MAX ? 0 : base;
    group->slope = slope == UINT64_MAX ? 0 : slope;
    *sum -= group->base * (group->run_count - 1) + group->slope * (group->count - group->run_count);
    return true;
}

/* Chooses the smaller way to code the numbers, and returns its size. */
static size_t measure_numbers(plan *group)
{
    const pdx_queued_name *names = group->names;
    uint64_t count = group->count;
    uint64_t least = UINT64_MAX;
    uint64_t most = 0;
    for (size_t i = 0; i < count; i++) {
        least = PDX_MIN(least, names[i].number);
        most = PDX_MAX(most, names[i].number);
    }
    group->kind = PDX_GROUP_PACKED;
    group->first = least;
    group->low_bits = pdx_bit_width(most - least);
    group->high_bytes = 0;
    size_t packed = varint_bytes(least) + pdx_bits_to_bytes(count * group->low_bits);
    uint64_t sum = 0;
    if (!find_steps(group, &sum))
        return packed;
    /* With this width the highs have fewer than two 0 bits for each name. */
    unsigned low_bits = pdx_log2(sum / count | 1);
    size_t high_bytes = sum == 0 ? 0 : pdx_bits_to_bytes(count + (sum >> low_bits));
    size_t ascending = varint_bytes(names->number) + varint_bytes(group->base) +
                       varint_bytes(group->slope) + pdx_bits_to_bytes(count * low_bits) +
                       high_bytes;
    if (packed <= ascending)
        return packed;
    group->kind = PDX_GROUP_ASCENDING;
    group->first = names->number;
    group->low_bits = low_bits;
    group->high_bytes = high_bytes;
    return ascending;
}

/* Finds the widths of all fields, and returns the size of the group. */
static size_t measure(plan *group, unsigned code_bits)
{
    uint32_t kept = 0;
    uint32_t added = 0;
    uint32_t lengths = 0;
    uint32_t endings = 0;
    group->code_count = 0;
    for (const run *next = group->runs; next < group->runs + group->run_count; next++) {
        kept |= next->kept;
        added |= next->added;
        lengths |= next[1].first - next->first - 1;
        group->code_count += next->added;
    }
    for (size_t i = 0; i < group->count; i++)
        endings |= group->names[i].ending;
    group->kind = PDX_GROUP_PLAIN;
    group->kept_bits = pdx_bit_width(kept);
    group->added_bits = pdx_bit_width(added);
    group->length_bits = pdx_bit_width(lengths);
    group->ending_bits = pdx_bit_width(endings);
    uint64_t run_bits = group->kept_bits + group->added_bits + group->length_bits;
    return PDX_GROUP_HEAD_BYTES +
           (group->least_digits == 0 ? 0 : PDX_GROUP_HEAD_BYTES + measure_numbers(group)) +
           pdx_bits_to_bytes((uint64_t)group->count * group->ending_bits) +
           pdx_bits_to_bytes(group->run_count * run_bits) +
           pdx_bits_to_bytes((uint64_t)group->code_count * code_bits);
}

static void put_sums(const plan *group, pdx_bit_writer *out)
{
    const pdx_queued_name *names = group->names;
    uint8_t highs[3 * PDX_GROUP_MAX_NAMES / 8] = {0};
    uint64_t sum = 0;
    for (const run *next = group->runs; next < group->runs + group->run_count; next++) {
        uint64_t expected = next == group->runs ? group->first : group->base;
        for (size_t i = next->first; i < next[1].first; i++) {
            sum += names[i].number - expected;
            expected = names[i].number + group->slope;
            uint64_t one = i + (sum >> group->low_bits);
            PDX_ASSERT(one / 8 < group->high_bytes);
            highs[one / 8] |= (uint8_t)(1U << one % 8);
            pdx_bits_put(out, pdx_low_bits(sum, group->low_bits), group->low_bits);
        }
    }
    pdx_bits_align(out);
    memcpy(out->at, highs, group->high_bytes);
    out->at += group->high_bytes;
}

static void put_numbers(const plan *group, pdx_bit_writer *out)
{
    const pdx_queued_name *names = group->names;
    pdx_bits_put(out, group->least_digits - 1, PDX_HEAD_DIGITS_BITS);
    pdx_bits_put(out, group->low_bits, PDX_HEAD_LOW_BITS);
    pdx_bits_put(out, group->high_bytes, PDX_HEAD_HIGH_BITS);
    pdx_bits_align(out);
    out->at = pdx_varint_put(out->at, group->first);
    if (group->kind == PDX_GROUP_ASCENDING) {
        out->at = pdx_varint_put(pdx_varint_put(out->at, group->base), group->slope);
        if (group->high_bytes > 0)
            put_sums(group, out);
        return;
    }
    for (size_t i = 0; i < group->count; i++)
        pdx_bits_put(out, names[i].number - group->first, group->low_bits);
    pdx_bits_align(out);
}

/* Returns the end of the group. */
static uint8_t *put_group(const pdx_group_writer *writer, const plan *group, unsigned code_bits,
                          uint8_t *data)
{
    pdx_bit_writer out = pdx_bits_writer(data);
    pdx_bits_put(&out, group->kind, PDX_HEAD_KIND_BITS);
    pdx_bits_put(&out, group->run_count - 1, PDX_HEAD_RUNS_BITS);
    pdx_bits_put(&out, group->kept_bits, PDX_HEAD_WIDTH_BITS);
    pdx_bits_put(&out, group->added_bits, PDX_HEAD_WIDTH_BITS);
    pdx_bits_put(&out, group->length_bits, PDX_HEAD_WIDTH_BITS);
    pdx_bits_put(&out, group->ending_bits, PDX_HEAD_WIDTH_BITS);
    if (group->kind != PDX_GROUP_PLAIN)
        put_numbers(group, &out);
    for (size_t i = 0; group->ending_bits > 0 && i < group->count; i++)
        pdx_bits_put(&out, group->names[i].ending, group->ending_bits);
    pdx_bits_align(&out);
    for (const run *next = group->runs; next < group->runs + group->run_count; next++) {
        pdx_bits_put(&out, next->kept, group->kept_bits);
        pdx_bits_put(&out, next->added, group->added_bits);
        pdx_bits_put(&out, next[1].first - next->first - 1, group->length_bits);
    }
    pdx_bits_align(&out);
    for (size_t i = 0; i < group->code_count; i++)
        pdx_bits_put(&out, writer->codes[i], code_bits);
    pdx_bits_align(&out);
    return out.at;
}

size_t pdx_group_writer_write(pdx_group_writer *writer, uint8_t *out, size_t room_bytes,
                              size_t *size_bytes)
{
    unsigned code_bits = pdx_log2(writer->cutter.count - 1) + 1;
    plan group;
    find_runs(writer, &group);
    PDX_ASSERT(code_bits >= 8); /* the cutter is trained */
    cut_stems(writer, &group, 8 * room_bytes / code_bits);
    /* Names are of much the same size, so shrinking in proportion soon fits. */
    while ((*size_bytes = measure(&group, code_bits)) > room_bytes) {
        if (group.count == 1)
            return 0;
        shorten(&group, (uint32_t)PDX_MAX(group.count * room_bytes / *size_bytes, 1));
    }
    const uint8_t *end = put_group(writer, &group, code_bits, out);
    PDX_ASSERT(end == out + *size_bytes);
    writer->front += group.count;
    return group.count;
}
