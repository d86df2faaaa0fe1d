/* Decomposes a token (NFD), drops the marks that are accents, and composes what is left (NFC).
 *
 * Whether a mark is an accent depends on the letter under it. On Latin and Greek letters every mark
 * is. In Cyrillic only the marks of stress and the dots of ё are, since й, ї and ў are letters in
 * their own right. Hebrew and Arabic lose the vowel points that most writers leave out. Everywhere
 * else a mark is part of the spelling, as the vowels of Devanagari and Thai are, and stays. */
#include "analysis/filters/accents.h"

#include "analysis/chars.h"
#include "analysis/spelling.h"

/* No character decomposes into more code points than twice its bytes. */
enum { MOST_POINTS = 2 * PDX_MAX_TERM_BYTES };
enum { GRAVE = 0x300, ACUTE = 0x301, DIAERESIS = 0x308 };

static bool is_mark(int32_t point)
{
    utf8proc_category_t category = utf8proc_category(point);
    return category >= UTF8PROC_CATEGORY_MN && category <= UTF8PROC_CATEGORY_ME;
}

static bool is_latin_or_greek(int32_t point)
{
    static const int32_t blocks[][2] = {{'A', 'Z'},       {'a', 'z'},       {0xC0, 0x2AF},
                                        {0x370, 0x3FF},   {0x1D00, 0x1DBF}, {0x1E00, 0x1FFF},
                                        {0x2C60, 0x2C7F}, {0xA720, 0xA7FF}};
    return pdx_in_ranges(point, blocks, PDX_COUNT_OF(blocks));
}

/* The Arabic hamza and madda, U+0653 to U+0655, make other letters and are not among them. */
static bool is_vowel_point(int32_t mark)
{
    static const int32_t points[][2] = {{0x591, 0x5C7}, {0x64B, 0x652}, {0x670, 0x670}};
    return pdx_in_ranges(mark, points, PDX_COUNT_OF(points));
}

static bool is_accent(int32_t mark, int32_t letter)
{
    if (letter < 0x400 || letter > 0x52F)
        return is_latin_or_greek(letter) || (letter != 0 && is_vowel_point(mark));
    letter = utf8proc_tolower(letter);
    if (mark == ACUTE)
        return letter != U'г' && letter != U'к'; /* ѓ and ќ are letters of Macedonian */
    return mark == GRAVE || (mark == DIAERESIS && letter == U'е');
}

/* The spelling of a Latin letter whose stroke or ligature Unicode does not decompose, or NULL. */
static const char *plain_spelling(int32_t point)
{
    static const struct {
        int32_t point;
        char plain[3];
    } letters[] = {{U'Æ', "AE"}, {U'Ð', "D"}, {U'Ø', "O"}, {U'ß', "ss"}, {U'æ', "ae"},
                   {U'ð', "d"},  {U'ø', "o"}, {U'Đ', "D"}, {U'đ', "d"},  {U'Ħ', "H"},
                   {U'ħ', "h"},  {U'ı', "i"}, {U'Ł', "L"}, {U'ł', "l"},  {U'Œ', "OE"},
                   {U'œ', "oe"}, {U'Ŧ', "T"}, {U'ŧ', "t"}};
    for (size_t i = 0; i < PDX_COUNT_OF(letters) && letters[i].point <= point; i++)
        if (letters[i].point == point)
            return letters[i].plain;
    return NULL;
}

/* Writes the decomposed `points` to `out` without their accents, and returns how many that made. */
static size_t drop_accents(const int32_t *points, size_t count, int32_t *out)
{
    size_t size = 0;
    int32_t letter = 0; /* the last character that was no mark */
    for (size_t i = 0; i < count; i++) {
        const char *plain = plain_spelling(points[i]);
        bool mark = is_mark(points[i]);
        letter = mark ? letter : points[i];
        if (plain == NULL && !(mark && is_accent(points[i], letter)))
            out[size++] = points[i];
        for (; plain != NULL && *plain != '\0'; plain++)
            out[size++] = (uint8_t)*plain;
    }
    return size;
}

static bool is_ascii(pdx_bytes token)
{
    uint8_t bits = 0;
    for (size_t i = 0; i < token.size; i++)
        bits |= token.data[i];
    return bits < 0x80;
}

pdx_bytes pdx_fold_accents(pdx_bytes token, uint8_t room[PDX_MAX_TERM_BYTES])
{
    if (is_ascii(token) || pdx_term_is_shortened(token))
        return token;
    int32_t points[MOST_POINTS];
    int32_t kept[2 * MOST_POINTS + 1];
    utf8proc_ssize_t count = utf8proc_decompose(token.data, (utf8proc_ssize_t)token.size, points,
                                                MOST_POINTS, UTF8PROC_DECOMPOSE);
    if (count <= 0 || count > MOST_POINTS)
        return token;
    count = (utf8proc_ssize_t)drop_accents(points, (size_t)count, kept);
    utf8proc_ssize_t size = utf8proc_reencode(kept, count, UTF8PROC_COMPOSE | UTF8PROC_STABLE);
    if (size <= 0 || size > PDX_MAX_TERM_BYTES)
        return token;
    return (pdx_bytes){memcpy(room, kept, (size_t)size), (size_t)size};
}
