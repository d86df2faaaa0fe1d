/* The algorithm of M. F. Porter, "An algorithm for suffix stripping", Program 14(3), 1980, with the
 * changes that its author made later: words of one or two letters stay, `bli` replaces `abli` in
 * step 2, and `logi` is added to it.
 *
 * A stem's measure is how often a consonant follows a vowel in it: 0 for "tree", 1 for "trouble", 2
 * for "private". Five steps each replace at most one suffix, if the stem before it measures enough:
 *
 *     generalizations -> generalization -> generalize -> general -> gener
 *
 * Lucene works on UTF-16 units, and takes each that is not a, e, i, o, u or y for a consonant. So
 * the word is first rewritten with one byte for each unit. Rules change only ASCII letters at the
 * end, or drop the second of two equal units, so the stem maps back to the word's first bytes. */
#include "analysis/anserini/porter.h"

#include "analysis/chars.h"
#include "base/assert.h"

/* Stand for the units that are not ASCII. One that equals the unit before it repeats its byte, and
 * one that differs takes the other byte. */
enum { FOREIGN = 0x80, OTHER_FOREIGN = 0x81 };

typedef struct word {
    uint8_t *letters; /* one for each UTF-16 unit, after 8 zero bytes */
    size_t size;
} word;

/* A rule with an empty suffix ends a list. */
typedef struct rule {
    char suffix[8], replacement[5];
    uint8_t size; /* of the suffix */
} rule;

#define RULE(suffix, replacement)                                                                  \
    {                                                                                              \
        suffix, replacement, sizeof(suffix) - 1                                                    \
    }

/* In each list the first suffix that the word has decides, even if its stem is too short. */
static const rule plurals[] = {RULE("sses", "ss"), RULE("ies", "i"), RULE("ss", "ss"),
                               RULE("s", ""), RULE("", "")};
static const rule step_2[] = {RULE("ational", "ate"), RULE("tional", "tion"),
                              RULE("enci", "ence"),   RULE("anci", "ance"),
                              RULE("izer", "ize"),    RULE("bli", "ble"),
                              RULE("alli", "al"),     RULE("entli", "ent"),
                              RULE("eli", "e"),       RULE("ousli", "ous"),
                              RULE("ization", "ize"), RULE("ation", "ate"),
                              RULE("ator", "ate"),    RULE("alism", "al"),
                              RULE("iveness", "ive"), RULE("fulness", "ful"),
                              RULE("ousness", "ous"), RULE("aliti", "al"),
                              RULE("iviti", "ive"),   RULE("biliti", "ble"),
                              RULE("logi", "log"),    RULE("", "")};
static const rule step_3[] = {RULE("icate", "ic"), RULE("ative", ""),  RULE("alize", "al"),
                              RULE("iciti", "ic"), RULE("ical", "ic"), RULE("ful", ""),
                              RULE("ness", ""),    RULE("", "")};
static const rule step_4[] = {
    RULE("al", ""),   RULE("ance", ""), RULE("ence", ""), RULE("er", ""),    RULE("ic", ""),
    RULE("able", ""), RULE("ible", ""), RULE("ant", ""),  RULE("ement", ""), RULE("ment", ""),
    RULE("ent", ""),  RULE("ion", ""),  RULE("ou", ""),   RULE("ism", ""),   RULE("ate", ""),
    RULE("iti", ""),  RULE("ous", ""),  RULE("ive", ""),  RULE("ize", ""),   RULE("", "")};

/* What the rules ask about the first letters of a word. */
typedef struct shape {
    unsigned measure;
    bool has_vowel;
    unsigned last_vowels; /* a bit for each letter that is a vowel, the last letter's lowest */
} shape;

/* A y is a vowel after a consonant. */
static shape shape_of(const word *self, size_t size)
{
    shape found = {0};
    for (size_t i = 0; i < size; i++) {
        uint8_t letter = self->letters[i];
        bool after_vowel = found.last_vowels & 1;
        bool vowel = letter == 'a' || letter == 'e' || letter == 'i' || letter == 'o' ||
                     letter == 'u' || (letter == 'y' && i > 0 && !after_vowel);
        found.measure += after_vowel && !vowel;
        found.has_vowel |= vowel;
        found.last_vowels = found.last_vowels << 1 | vowel;
    }
    return found;
}

/* Whether the first `size` letters measure 1 and end as "hop" does: in a consonant, a vowel and a
 * consonant other than w, x or y. Such a stem keeps or regains its e. */
static bool is_short(const word *self, size_t size)
{
    shape stem = shape_of(self, size);
    return size >= 3 && stem.measure == 1 && (stem.last_vowels & 7) == 2 &&
           (self->letters[size - 1] < 'w' || self->letters[size - 1] > 'y');
}

PDX_INLINE bool ends(const word *self, const char *suffix)
{
    return memcmp(self->letters + self->size - strlen(suffix), suffix, strlen(suffix)) == 0;
}

/* Compares each suffix with the word's last letters as one number. */
static void apply(word *self, const rule *rules, unsigned least_measure)
{
    uint64_t last_letters = pdx_load64(self->letters + self->size - 8);
    while (rules->size > 0 &&
           last_letters >> (64 - 8 * rules->size) != pdx_load64((const uint8_t *)rules->suffix))
        rules++;
    size_t stem = self->size - rules->size;
    if (rules->size == 0 || (least_measure > 0 && shape_of(self, stem).measure < least_measure))
        return;
    self->size = stem;
    for (const char *letter = rules->replacement; *letter != '\0'; letter++)
        self->letters[self->size++] = (uint8_t)*letter;
}

/* After -ed or -ing has gone: "conflat" becomes "conflate", "hopp" "hop", and "fil" "file". */
static void mend_stem(word *self, bool ends_in_vowel)
{
    uint8_t last = self->letters[self->size - 1];
    if (self->size >= 2 && last == self->letters[self->size - 2] && !ends_in_vowel)
        self->size -= last != 'l' && last != 's' && last != 'z';
    else if (ends(self, "at") || ends(self, "bl") || ends(self, "iz") || is_short(self, self->size))
        self->letters[self->size++] = 'e';
}

static void drop_ed_or_ing(word *self)
{
    if (ends(self, "eed")) {
        self->size -= shape_of(self, self->size - 3).measure > 0;
    } else if (ends(self, "ed") || ends(self, "ing")) {
        size_t size = self->size - (ends(self, "ed") ? 2 : 3);
        shape stem = shape_of(self, size);
        if (!stem.has_vowel)
            return;
        self->size = size;
        mend_stem(self, stem.last_vowels & 1);
    }
}

static void tidy_end(word *self)
{
    if (ends(self, "e")) {
        unsigned measure = shape_of(self, self->size).measure;
        self->size -= measure > 1 || (measure == 1 && !is_short(self, self->size - 1));
    }
    if (ends(self, "ll") && shape_of(self, self->size).measure > 1)
        self->size--;
}

static void stem(word *self)
{
    if (self->size <= 2)
        return;
    apply(self, plurals, 0);
    drop_ed_or_ing(self);
    if (ends(self, "y") && shape_of(self, self->size - 1).has_vowel)
        self->letters[self->size - 1] = 'i';
    apply(self, step_2, 1);
    apply(self, step_3, 1);
    if (!ends(self, "ion") || ends(self, "sion") || ends(self, "tion"))
        apply(self, step_4, 2);
    tidy_end(self);
}

/* Writes a byte for each UTF-16 unit of the text, and returns their number. */
static size_t narrow(pdx_bytes text, uint8_t *letters)
{
    size_t size = 0;
    int32_t before = 0;
    uint8_t foreign = FOREIGN;
    for (size_t at = 0; at < text.size;) {
        int32_t point = pdx_next_point(text, &at);
        if (point > 0xFFFF)
            letters[size++] = foreign ^= FOREIGN ^ OTHER_FOREIGN;
        if (point > 0xFFFF || point != before)
            foreign ^= FOREIGN ^ OTHER_FOREIGN;
        letters[size++] = point < 0x80 ? (uint8_t)point : foreign;
        before = point;
    }
    return size;
}

size_t pdx_porter_stem(uint8_t *text, size_t size_bytes)
{
    PDX_ASSERT(size_bytes > 0 && size_bytes <= PDX_MOST_PORTER_BYTES);
    uint8_t last = text[size_bytes - 1];
    if (last < 'a' || last > 'z') {
        text[size_bytes - 1] = (uint8_t)pdx_lower(last);
        return size_bytes;
    }
    uint8_t padded[8 + PDX_MOST_PORTER_BYTES];
    uint8_t *letters = (uint8_t *)memset(padded, 0, 8) + 8;
    word self = {letters, narrow((pdx_bytes){text, size_bytes}, letters)};
    stem(&self);
    size_t at = 0;
    for (size_t i = 0; i < self.size; i++) {
        if (letters[i] < FOREIGN)
            text[at++] = letters[i];
        else
            i += pdx_next_point((pdx_bytes){text, size_bytes}, &at) > 0xFFFF;
    }
    return at;
}
