/* Asks uchardet, Mozilla's detector of encodings, and checks its answer.
 *
 * uchardet always names the likeliest of the languages that it knows. That is nearly always right
 * for running text, but not for a few stray bytes, for names from many countries, or for a language
 * that it lacks: it reads Icelandic as Lithuanian. Such text is Windows-1252 far more often than
 * anything else. So a guess is taken only if the sample reads better in it than in Windows-1252:
 *
 *   - in a script other than Latin, the letters must stand next to each other, as they do in words;
 *   - in the Latin script, nine in ten of the accented letters must belong to one language, and
 *     more of them than do in Windows-1252.
 *
 * For example, the bytes of the Polish "żółć" read "¿ó³æ" in Windows-1252, which no language has.
 */
#include "input/stream/encodings/guess.h"

#include <uchardet.h>
#include <utf8proc.h>

#include "base/ascii.h"
#include "base/memory.h"
#include "input/stream/encodings/utf8.h"
#include "input/stream/library.h"

#define LIBRARY "libuchardet.so.0"

enum {
    LEAST_LETTERS = 8, /* fewer bytes than this are strays */
    LEAST_HALF_BYTES = 64,
    FIRST_NON_LATIN = 0x370,
    FIRST_VIETNAMESE = 0x1EA0, /* the letters with a dot, a hook or two accents */
    LAST_VIETNAMESE = 0x1EF9,
    READING_BYTES = 3 * PDX_GUESS_SAMPLE_BYTES + PDX_CONVERTER_ROOM_BYTES,
};

/* What any language may have besides its letters. */
static const char punctuation[] = "‘’‚“”„«»‹›–—…•·€£¢¥©®™°§¶¡¿´½¼±×µ²ºª\u00A0\u00AD";

/* The small letters beyond ASCII of the languages in the Latin script. */
static const char *const alphabets[] = {
    "àâæçéèêëîïôœùûüÿ",        /* French, Albanian */
    "äöüßé",                   /* German */
    "áéíóúüñ",                 /* Spanish, Irish */
    "áâãàçéêíóôõúü",           /* Portuguese */
    "àèéìíòóùúïüç",            /* Italian, Catalan */
    "éèëïöüáó",                /* Dutch */
    "åäöæøéóòô",               /* Danish, Finnish, Norwegian, Swedish */
    "áéíóúýðþæöø",             /* Icelandic, Faroese */
    "äöõüšž",                  /* Estonian */
    "ąćęłńóśźż",               /* Polish */
    "áčďéěíňóřšťúůýž",         /* Czech */
    "áäčďéíĺľňóôŕšťúýž",       /* Slovak */
    "áéíóöőúüű",               /* Hungarian */
    "čćđšž",                   /* Croatian, Slovene */
    "ăâîșțşţ",                 /* Romanian */
    "çğıİöşüâîû",              /* Turkish */
    "ąčęėįšųūž",               /* Lithuanian */
    "āčēģīķļņšūž",             /* Latvian */
    "àèìòùċġħż",               /* Maltese */
    "ĉĝĥĵŝŭ",                  /* Esperanto */
    "àáâãèéêìíòóôõùúýăđĩũơưạ", /* Vietnamese, where ạ stands for its whole range */
};

/* How a sample reads in one encoding. */
typedef struct reading {
    size_t letters; /* the characters that are neither ASCII nor punctuation */
    size_t invalid; /* those of them that the encoding lacks */
    size_t joined;  /* those of other scripts than Latin that follow another such */
    size_t misfits; /* those that the best-fitting alphabet lacks */
} reading;

static bool lists(const char *characters, int32_t character)
{
    uint8_t bytes[PDX_UTF8_MOST_BYTES + 1] = {0};
    pdx_utf8_put(bytes, (uint32_t)character);
    return strstr(characters, (const char *)bytes) != NULL;
}

static void count_fits(int32_t letter, size_t fits[PDX_COUNT_OF(alphabets)])
{
    if (letter >= FIRST_VIETNAMESE && letter <= LAST_VIETNAMESE)
        letter = FIRST_VIETNAMESE + 1;
    int32_t small = utf8proc_tolower(letter);
    for (size_t i = 0; i < PDX_COUNT_OF(alphabets); i++)
        fits[i] += lists(alphabets[i], small >= 0x80 ? small : letter);
}

/* `text` is valid UTF-8. */
static reading assess(pdx_bytes text)
{
    reading result = {0};
    size_t fits[PDX_COUNT_OF(alphabets)] = {0};
    for (bool after_non_latin = false; text.size > 0;) {
        int32_t character = 0;
        utf8proc_ssize_t size =
            utf8proc_iterate(text.data, (utf8proc_ssize_t)text.size, &character);
        text = pdx_after(text, (size_t)PDX_MAX(size, 1));
        bool letter = character >= 0x80 && !lists(punctuation, character);
        bool non_latin = letter && character >= FIRST_NON_LATIN &&
                         (character < FIRST_VIETNAMESE || character > LAST_VIETNAMESE);
        result.letters += letter;
        result.invalid += character == PDX_REPLACEMENT_CHARACTER;
        result.joined += non_latin && after_non_latin;
        after_non_latin = non_latin;
        if (letter && !non_latin)
            count_fits(character, fits);
    }
    result.misfits = result.letters;
    for (size_t i = 0; i < PDX_COUNT_OF(alphabets); i++)
        result.misfits = PDX_MIN(result.misfits, result.letters - fits[i]);
    return result;
}

static reading read_as_windows1252(pdx_bytes sample, uint8_t *scratch)
{
    size_t size = 0;
    for (size_t i = 0; i < sample.size; i++)
        size += pdx_utf8_put(scratch + size, pdx_windows1252(sample.data[i]));
    return assess((pdx_bytes){scratch, size});
}

static bool reads_better(reading guessed, reading western)
{
    if (guessed.invalid > (guessed.letters + 10) / 20)
        return false;
    return 3 * guessed.joined > guessed.letters ||
           (10 * guessed.misfits <= guessed.letters && guessed.misfits < western.misfits);
}

typedef struct calls {
    __typeof__(uchardet_new) *create;
    __typeof__(uchardet_handle_data) *feed;
    __typeof__(uchardet_data_end) *finish;
    __typeof__(uchardet_get_charset) *answer;
    __typeof__(uchardet_delete) *destroy;
} calls;

/* Opens the converter for the encoding that uchardet names. False if it names none that iconv has.
 */
static bool ask_detector(pdx_bytes sample, pdx_converter *converter, const char **missing,
                         pdx_error *err)
{
    static const pdx_symbol symbols[] = {{"uchardet_new", offsetof(calls, create)},
                                         {"uchardet_handle_data", offsetof(calls, feed)},
                                         {"uchardet_data_end", offsetof(calls, finish)},
                                         {"uchardet_get_charset", offsetof(calls, answer)},
                                         {"uchardet_delete", offsetof(calls, destroy)}};
    calls call = {0};
    *missing = pdx_library_load(LIBRARY, symbols, PDX_COUNT_OF(symbols), &call);
    if (*missing != NULL)
        return false;
    uchardet_t detector = call.create();
    bool fed = call.feed(detector, (const char *)sample.data, sample.size) == 0;
    call.finish(detector);
    const char *label = call.answer(detector);
    bool opened = fed ? !pdx_starts_with(pdx_string(label), "utf") &&
                            pdx_converter_open(converter, label, err)
                      : pdx_fail(err, PDX_ERR_MEMORY, "out of memory in uchardet");
    call.destroy(detector);
    return opened;
}

bool pdx_guess_encoding(pdx_bytes sample, pdx_converter *converter, const char **missing,
                        pdx_error *err)
{
    PDX_ASSERT(sample.size <= PDX_GUESS_SAMPLE_BYTES);
    *missing = NULL;
    pdx_converter_close(converter);
    uint8_t *scratch = pdx_alloc(READING_BYTES, err);
    if (scratch == NULL)
        return false;
    reading western = read_as_windows1252(sample, scratch);
    size_t high_bytes = 0;
    for (size_t i = 0; i < sample.size; i++)
        high_bytes += sample.data[i] >= 0x80;
    /* One odd word can mislead uchardet, so each half of a long sample gets a chance too. */
    const uint8_t *middle = memrchr(sample.data, ' ', sample.size / 2);
    size_t half = middle != NULL ? (size_t)(middle - sample.data) : 0;
    pdx_bytes parts[] = {sample, pdx_after(sample, half), {sample.data, half}};
    size_t tries = half >= LEAST_HALF_BYTES ? PDX_COUNT_OF(parts) : 1;
    bool doubtful = high_bytes >= LEAST_LETTERS && western.misfits > 0;
    for (size_t i = 0; doubtful && i < tries && *missing == NULL && !pdx_failed(err); i++) {
        if (!ask_detector(parts[i], converter, missing, err))
            continue;
        pdx_bytes rest = sample;
        size_t size = pdx_converter_run(converter, &rest, false, scratch, READING_BYTES);
        doubtful = !reads_better(assess((pdx_bytes){scratch, size}), western);
        if (doubtful)
            pdx_converter_close(converter);
    }
    pdx_free(scratch);
    return !pdx_failed(err);
}
