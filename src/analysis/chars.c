/* Classifies and normalises characters with utf8proc's tables. The normal form is that of Unicode
 * Standard Annex 15 with case folding: decompose (NFKD), put the marks in canonical order, fold,
 * and compose. utf8proc's routine for whole strings allocates, so this file works on short arrays
 * of code points. */
#include "analysis/chars.h"

#include "base/assert.h"
#include "base/compiler.h"

_Atomic pdx_char pdx_remembered_chars[PDX_REMEMBERED_CHARS];

enum { NFKD = UTF8PROC_DECOMPOSE | UTF8PROC_COMPAT };

/* A Hangul syllable is composed of an initial, a vowel and perhaps a final. Of each 28 consecutive
 * syllables, the first has no final. */
enum {
    FIRST_INITIAL_JAMO = 0x1100,
    LAST_INITIAL_JAMO = 0x1112,
    FIRST_VOWEL_JAMO = 0x1161,
    LAST_VOWEL_JAMO = 0x1175,
    FIRST_FINAL_JAMO = 0x11A8,
    LAST_FINAL_JAMO = 0x11C2,
    FIRST_SYLLABLE = 0xAC00,
    LAST_SYLLABLE = 0xD7A3,
    SYLLABLES_PER_VOWEL = 28,
};

/* Decomposes each code point into `out`, and returns how many that made. */
static size_t decompose(const int32_t *points, size_t count, int options, int32_t *out,
                        size_t capacity)
{
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        utf8proc_ssize_t room = (utf8proc_ssize_t)(capacity - size);
        utf8proc_ssize_t made =
            utf8proc_decompose_char(points[i], out + size, room, (utf8proc_option_t)options, NULL);
        if (made > 0 && made <= room)
            size += (size_t)made;
    }
    return size;
}

static int combining_class(int32_t point)
{
    return utf8proc_get_property(point)->combining_class;
}

/* Canonical ordering: a stable insertion sort of each run of marks by combining class. */
static void order_marks(int32_t *points, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        int32_t point = points[i];
        int rank = combining_class(point);
        size_t at = i;
        for (; at > 0 && rank != 0 && combining_class(points[at - 1]) > rank; at--)
            points[at] = points[at - 1];
        points[at] = point;
    }
}

static size_t drop_dots_above(int32_t *points, size_t count)
{
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (points[i] != 0x307)
            points[kept++] = points[i];
    return kept;
}

/* Marks are ordered before folding, because folding turns the mark U+0345 into a letter. */
size_t pdx_cluster_normalize(const int32_t *cluster, size_t count, bool plain_i,
                             int32_t out[PDX_MAX_NORMAL_CLUSTER])
{
    PDX_ASSERT(count > 0 && count <= PDX_MAX_CLUSTER);
    int32_t parts[PDX_MAX_CLUSTER * 4];
    count = decompose(cluster, count, NFKD, parts, PDX_COUNT_OF(parts));
    order_marks(parts, count);
    count = decompose(parts, count, NFKD | UTF8PROC_CASEFOLD, out, PDX_MAX_NORMAL_CLUSTER);
    if (plain_i && out[0] == 'i')
        count = drop_dots_above(out, count);
    return (size_t)utf8proc_normalize_utf32(out, (utf8proc_ssize_t)count,
                                            UTF8PROC_COMPOSE | UTF8PROC_STABLE);
}

bool pdx_in_ranges(int32_t point, const int32_t (*ranges)[2], size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (point >= ranges[i][0] && point <= ranges[i][1])
            return true;
    return false;
}

/* For letters and numbers only: the blocks hold punctuation too. */
static bool is_han_or_kana(int32_t point)
{
    static const int32_t blocks[][2] = {{0x3005, 0x30FF},  {0x31F0, 0x31FF},   {0x3400, 0x9FFF},
                                        {0xF900, 0xFAFF},  {0x16FE3, 0x16FE3}, {0x1AFF0, 0x1B16F},
                                        {0x20000, 0x3FFFF}};
    return pdx_in_ranges(point, blocks, PDX_COUNT_OF(blocks));
}

/* For letters only: the digits of these scripts form numbers like any others. */
static bool is_paired(int32_t point)
{
    static const int32_t blocks[][2] = {
        {0x0E00, 0x0EFF},                                     /* Thai and Lao */
        {0x1000, 0x109F}, {0xA9E0, 0xA9FF}, {0xAA60, 0xAA7F}, /* Myanmar */
        {0x1780, 0x17FF},                                     /* Khmer */
        {0x1100, 0x11FF}, {0xA960, 0xA97F}, {0xAC00, 0xD7FF}, /* Hangul */
    };
    return pdx_in_ranges(point, blocks, PDX_COUNT_OF(blocks));
}

static pdx_char_kind kind_of(int32_t point)
{
    const utf8proc_property_t *property = utf8proc_get_property(point);
    if (property->category >= UTF8PROC_CATEGORY_MN && property->category <= UTF8PROC_CATEGORY_ME)
        return property->ignorable ? PDX_CHAR_IGNORED : PDX_CHAR_MARK;
    if (property->category == UTF8PROC_CATEGORY_CF && property->ignorable &&
        point != PDX_ZERO_WIDTH_SPACE)
        return PDX_CHAR_INVISIBLE;
    if (property->category < UTF8PROC_CATEGORY_LU || property->category > UTF8PROC_CATEGORY_NO)
        return PDX_CHAR_SEPARATOR;
    if (point >= FIRST_VOWEL_JAMO && point <= LAST_FINAL_JAMO)
        return PDX_CHAR_JAMO;
    if (property->category <= UTF8PROC_CATEGORY_LO && is_paired(point))
        return PDX_CHAR_PAIRED;
    return is_han_or_kana(point) ? PDX_CHAR_IDEOGRAPH : PDX_CHAR_LETTER;
}

static pdx_char make_char(int32_t point, pdx_char_kind kind, bool normal)
{
    return (pdx_char){(uint32_t)point & 0xFFFFFF, (uint32_t)kind & 0x7F, normal};
}

/* A character counts as normal if it normalises to one code point, and that cannot compose with the
 * character before it. */
static pdx_char work_out(int32_t point)
{
    int32_t parts[PDX_MAX_CHAR_PARTS] = {0};
    int32_t normal[PDX_MAX_NORMAL_CLUSTER];
    size_t count = decompose(&point, 1, NFKD, parts, PDX_COUNT_OF(parts));
    pdx_char_kind first = kind_of(parts[0]);
    bool joins_previous = first == PDX_CHAR_MARK || first == PDX_CHAR_JAMO;
    if (!joins_previous && pdx_cluster_normalize(&point, 1, false, normal) == 1)
        return make_char(normal[0], kind_of(normal[0]), true);
    return make_char(point, count == 1 && parts[0] == point ? first : PDX_CHAR_EXPANDING, false);
}

pdx_char pdx_char_describe(int32_t point)
{
    pdx_char found = work_out(point);
    if (point < PDX_REMEMBERED_CHARS)
        atomic_store_explicit(&pdx_remembered_chars[point], found, memory_order_relaxed);
    return found;
}

/* The parts of a symbol or a fraction stand apart from their neighbours: "Linux™" holds "linux",
 * and "1½" does not hold "11". */
size_t pdx_char_expand(int32_t point, int32_t parts[PDX_MAX_CHAR_PARTS])
{
    bool apart = kind_of(point) == PDX_CHAR_SEPARATOR ||
                 utf8proc_get_property(point)->decomp_type == UTF8PROC_DECOMP_TYPE_FRACTION;
    if (!apart)
        return decompose(&point, 1, NFKD, parts, PDX_MAX_CHAR_PARTS);
    size_t count = decompose(&point, 1, NFKD, parts + 1, PDX_MAX_CHAR_PARTS - 2);
    parts[0] = parts[count + 1] = ' ';
    return count + 2;
}

bool pdx_jamo_composes(const int32_t *cluster, size_t count, int32_t jamo)
{
    if (count == 0)
        return false;
    int32_t last = cluster[count - 1];
    if (jamo < FIRST_FINAL_JAMO)
        return jamo <= LAST_VOWEL_JAMO && last >= FIRST_INITIAL_JAMO && last <= LAST_INITIAL_JAMO;
    if (count == 2)
        return last >= FIRST_VOWEL_JAMO && last <= LAST_VOWEL_JAMO;
    return last >= FIRST_SYLLABLE && last <= LAST_SYLLABLE &&
           (last - FIRST_SYLLABLE) % SYLLABLES_PER_VOWEL == 0;
}

bool pdx_text_has_space(pdx_bytes text)
{
    static const int32_t others[][2] = {
        {PDX_ZERO_WIDTH_SPACE, PDX_ZERO_WIDTH_SPACE}, {0x3001, 0x3002}, {0xFF0C, 0xFF0C}};
    for (size_t at = 0; at < text.size;) {
        int32_t point = pdx_next_point(text, &at);
        utf8proc_category_t category = utf8proc_category(point);
        if ((category >= UTF8PROC_CATEGORY_ZS && category <= UTF8PROC_CATEGORY_ZP) ||
            pdx_in_ranges(point, others, PDX_COUNT_OF(others)))
            return true;
    }
    return false;
}
