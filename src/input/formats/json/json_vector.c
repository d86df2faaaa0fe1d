/* A collection has hundreds of millions of entries, nearly all a short ASCII term and a plain
 * number. Those are taken straight from the window. Any other entry, and one near the end of the
 * window, goes through the general reader of JSON, which gives the same result. */
#include "input/formats/json/json_vector.h"

#include <math.h>

#include "input/formats/vectors.h"

enum {
    PLAIN_TERM_BYTES = 2 * sizeof(pdx_lanes), /* a plain entry's term is shorter than this */
    PLAIN_ENTRY_BYTES = 80,                   /* and the whole entry than this */
};

/* A number is digits * 10^exponent. */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

/* Returns how many digits begin the 8 bytes at `at`, and gives their value. It has no branch, since
 * their number cannot be predicted: digits are joined in pairs, then fours, then all eight. */
PDX_INLINE unsigned leading_digits(const uint8_t *at, uint64_t *value)
{
    const uint64_t each = 0x0101010101010101;
    uint64_t word = pdx_load64(at) ^ '0' * each;
    uint64_t others = (word | (word + (0x80 - 10) * each)) & 0x80 * each;
    unsigned count = others != 0 ? (unsigned)__builtin_ctzll(others) / 8 : 8;
    word = word << (32 - 4 * count) << (32 - 4 * count);
    word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FF;
    word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFF;
    *value = (word * 10000 + (word >> 32)) & UINT32_MAX;
    return count;
}

/* Adds the digits at `at` to the number, and returns where they end. */
PDX_INLINE const uint8_t *take_digits(const uint8_t *at, const uint8_t *end, decimal *number,
                                      bool fraction)
{
    static const uint64_t shifts[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    const uint64_t full = 100000000000000000; /* later digits hardly change a double */
    while (end - at >= 8 && number->digits < full / shifts[7]) {
        uint64_t value = 0;
        unsigned count = leading_digits(at, &value);
        number->digits = number->digits * shifts[count] + value;
        number->exponent -= fraction ? (int)count : 0;
        at += count;
        if (count < 8)
            return at;
    }
    for (; at < end && pdx_is_digit(*at); at++) {
        bool fits = number->digits < full;
        number->digits = fits ? number->digits * 10 + (uint64_t)(*at - '0') : number->digits;
        number->exponent += !fits - fraction;
    }
    return at;
}

static double value_of(decimal number)
{
    static const double powers[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                    1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                    1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (number.exponent <= 0 && -number.exponent < (int)PDX_COUNT_OF(powers))
        return (double)number.digits / powers[-number.exponent];
    return number.digits == 0 ? 0 : (double)number.digits * pow(10, number.exponent);
}

/* Reads digits and perhaps a fraction, and returns where they end. strtod would obey the locale. */
PDX_INLINE const uint8_t *take_decimal(const uint8_t *at, const uint8_t *end, decimal *number)
{
    at = take_digits(at, end, number, false);
    return at < end && *at == '.' ? take_digits(at + 1, end, number, true) : at;
}

/* NaN unless the whole text is a number. */
static double parse_number(pdx_bytes text)
{
    enum { MOST_EXPONENT = 9999 };
    bool negative = pdx_starts_with(text, "-");
    const uint8_t *end = text.data + text.size;
    decimal number = {0};
    pdx_bytes rest = pdx_span(take_decimal(text.data + negative, end, &number), end);
    if (rest.data == text.data + negative)
        return NAN;
    if (rest.size > 0) {
        uint64_t power = 0;
        bool down = pdx_starts_with(rest, "e-");
        size_t prefix = down || pdx_starts_with(rest, "e+") ? 2 : 1;
        if (!pdx_starts_with(rest, "e") || !pdx_parse_decimal(pdx_after(rest, prefix), &power))
            return NAN;
        number.exponent += (down ? -1 : 1) * (int)PDX_MIN(power, MOST_EXPONENT);
    }
    return negative ? -value_of(number) : value_of(number);
}

/* Reads the value of a member through parser->key. *weight is NaN if it is no number. */
static bool take_weight(pdx_parser *parser, pdx_json *json, double *weight)
{
    int first = pdx_json_peek(json);
    pdx_text_clear(&parser->key);
    bool sound = pdx_json_value(json, first == '-' || pdx_is_digit(first) ? &parser->key : NULL);
    *weight = parse_number(pdx_text_held(&parser->key));
    return sound;
}

/* How many bytes at `at`, up to PLAIN_TERM_BYTES, are printable ASCII and no quote or backslash. */
PDX_INLINE size_t plain_bytes(const uint8_t *at)
{
    for (size_t size = 0; size < PLAIN_TERM_BYTES; size += sizeof(pdx_lanes)) {
        pdx_lanes lanes = pdx_lanes_load(at + size);
        pdx_lane_words hits =
            (pdx_lane_words)((lanes == '"') | (lanes == '\\') | (lanes - ' ' >= 0x80 - ' '));
        if ((hits[0] | hits[1]) != 0)
            return size + (size_t)(hits[0] != 0 ? __builtin_ctzll(hits[0])
                                                : 64 + __builtin_ctzll(hits[1])) /
                              8;
    }
    return PLAIN_TERM_BYTES;
}

/* Reads a comma and a plain entry from the PLAIN_ENTRY_BYTES at `at`. Returns where it ends, or
 * NULL if it is not plain. `spaced` says that a space follows the comma and the colon. */
PDX_INLINE const uint8_t *take_plain(const uint8_t *at, bool spaced, pdx_weighing *weighing,
                                     pdx_vector_entry *entry)
{
    const uint8_t *end = at + PLAIN_ENTRY_BYTES - 1;
    const uint8_t *quote = at + 1 + spaced;
    if (*at != ',' || (spaced && at[1] != ' ') || *quote != '"')
        return NULL;
    entry->term = (pdx_bytes){quote + 1, plain_bytes(quote + 1)};
    at = entry->term.data + entry->term.size;
    if (entry->term.size == 0 || at[0] != '"' || at[1] != ':' || (spaced && at[2] != ' '))
        return NULL;
    at += 2 + spaced;
    if (!pdx_is_digit(*at))
        return NULL;
    decimal number = {0};
    at = take_decimal(at, end, &number);
    if (*at != ',' && *at != '}')
        return NULL;
    entry->weight = pdx_vector_quantise(
        weighing, number.exponent == 0 ? (double)(int64_t)number.digits : value_of(number));
    return entry->weight != 0 ? at : NULL;
}

/* Takes the plain entries that come next, and gathers them before it appends them to the text. */
static void take_plain_entries(pdx_parser *parser, pdx_json *json)
{
    uint8_t gathered[4096];
    size_t size = 0;
    pdx_weighing weighing = parser->weighing; /* a copy, which the stores below cannot alias */
    const uint8_t *at = json->in->at;
    bool spaced = pdx_window_size(json->in) > 1 && at[1] == ' ';
    for (const uint8_t *end = json->in->end; end - at >= PLAIN_ENTRY_BYTES;) {
        pdx_vector_entry entry;
        const uint8_t *next = take_plain(at, spaced, &weighing, &entry);
        if (next == NULL)
            break;
        at = next;
        pdx_vector_entry_put_head(gathered + size, entry);
        memcpy(gathered + size + PDX_ENTRY_HEAD_BYTES, entry.term.data, PLAIN_TERM_BYTES);
        size += PDX_ENTRY_HEAD_BYTES + entry.term.size;
        if (size > sizeof gathered - PDX_ENTRY_HEAD_BYTES - PLAIN_TERM_BYTES) {
            pdx_text_add(&parser->text, (pdx_bytes){gathered, size}, json->err);
            size = 0;
        }
    }
    json->in->at = at;
    parser->weighing = weighing;
    pdx_text_add(&parser->text, (pdx_bytes){gathered, size}, json->err);
}

/* Reads the weight of the term that parser->key holds, and adds the two. */
static bool take_entry(pdx_parser *parser, pdx_json *json)
{
    uint8_t bytes[PDX_MAX_ENTRY_TERM_BYTES + 1];
    pdx_bytes term = pdx_text_held(&parser->key);
    term.size = PDX_MIN(term.size, sizeof bytes);
    term.data = memcpy(bytes, term.data, term.size);
    double weight = 0;
    if (!take_weight(parser, json, &weight))
        return false;
    if (pdx_vector_add(parser, term, weight, json->err))
        return true;
    json->problem = parser->problem;
    return false;
}

bool pdx_json_take_vector(pdx_parser *parser, pdx_json *json)
{
    if (!pdx_json_enter(json))
        return false;
    pdx_vector_begin(parser, json->err);
    pdx_text_clear(&parser->key);
    for (bool first = true; pdx_json_member(json, first, &parser->key); first = false) {
        if (!take_entry(parser, json))
            return false;
        if (!parser->options.queries)
            take_plain_entries(parser, json);
        pdx_text_clear(&parser->key);
    }
    return json->problem == NULL;
}

/* A quote inside a string is escaped, so the pattern can only be a key. */
void pdx_json_survey_weights(pdx_parser *parser, pdx_bytes sample, pdx_error *err)
{
    bool weighted = false;
    bool fractional = false;
    while (!fractional && (sample = pdx_find_after(sample, "\"vector\"")).data != NULL) {
        pdx_window in = pdx_window_of(sample);
        pdx_json json = {.in = &in, .err = err, .indent = PDX_JSON_MID_LINE, .closes = true};
        if (pdx_json_peek(&json) != ':')
            continue;
        pdx_json_step(&json);
        if (pdx_json_peek(&json) != '{' || !pdx_json_enter(&json))
            continue;
        double weight = 0;
        for (bool first = true; pdx_json_member(&json, first, NULL) &&
                                take_weight(parser, &json, &weight) && in.at < in.end;
             first = false) {
            weighted |= weight > 0;
            fractional |= weight > 0 && weight != floor(weight);
        }
        sample = pdx_window_bytes(&in);
    }
    if (weighted)
        pdx_vector_settle_scale(parser, fractional);
}
