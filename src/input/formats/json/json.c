/* A recursive-descent reader of JSON (RFC 8259). It also accepts what common writers emit: NaN
 * and Infinity, a comma before a closing bracket, and control characters inside strings.
 *
 * A fault must cost only its own record. So a string ends with its line at the latest, and an
 * object that is indented like a record is entered only if the current record is seen to close
 * after it:
 *
 *     {"id": "a", "tags": [        cut short, so the object on the next line is not its item
 *     {"id": "b", "text": "two"}   but the next record */
#include "input/formats/json/json.h"

#include "input/formats/gaps.h"

static bool broken(pdx_json *json, const char *problem)
{
    json->problem = problem;
    return false;
}

int pdx_json_skip_space(pdx_json *json)
{
    int next = pdx_window_peek(json->in, json->err);
    for (; pdx_is_space(next); next = pdx_window_peek(json->in, json->err)) {
        json->in->at++;
        if (next == '\n')
            json->indent = 0;
        else if (json->indent != PDX_JSON_MID_LINE)
            json->indent++;
    }
    return next;
}

/* The number in the escape \uXXXX that comes next, or -1. */
static int peek_code_unit(pdx_json *json)
{
    if (!pdx_window_has(json->in, "\\u", 2, json->err) || !pdx_window_need(json->in, 6, json->err))
        return -1;
    int unit = 0;
    for (size_t i = 2; i < 6; i++) {
        int digit = pdx_hex_value(json->in->at[i]);
        if (digit < 0)
            return -1;
        unit = unit * 16 + digit;
    }
    return unit;
}

/* Consumes an escape and returns its character, or -1 if it is invalid. Two escapes that are a
 * UTF-16 surrogate pair give one character. */
static int take_escape(pdx_json *json)
{
    static const char meanings[128] = {['"'] = '"',  ['\\'] = '\\', ['/'] = '/',  ['b'] = '\b',
                                       ['f'] = '\f', ['n'] = '\n',  ['r'] = '\r', ['t'] = '\t'};
    pdx_window *in = json->in;
    if (pdx_window_need(in, 2, json->err) && in->at[1] < 128 && meanings[in->at[1]] != 0) {
        in->at += 2;
        return meanings[in->at[-1]];
    }
    int unit = peek_code_unit(json);
    if (unit < 0)
        return -1;
    in->at += 6;
    int low = unit >> 10 == 0xD800 >> 10 ? peek_code_unit(json) : 0;
    if (low < 0xDC00 || low > 0xDFFF)
        return unit;
    in->at += 6;
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
}

/* Moves the string that comes next to `to`, which may be NULL, with its escapes decoded. */
static bool take_string(pdx_json *json, pdx_text *to)
{
    pdx_window *in = json->in;
    pdx_json_step(json);
    for (;;) {
        int stop = pdx_text_take_before(to, in, '"', '\\', '\n', json->err);
        if (stop == '"') {
            in->at++;
            return true;
        }
        if (stop != '\\')
            return broken(json, "a JSON string is not closed");
        int character = take_escape(json);
        if (character < 0)
            return broken(json, "a JSON string has an invalid escape");
        if (to != NULL)
            pdx_text_add_character(to, (uint32_t)character, json->err);
    }
}

/* Reads a number, which is kept as it is spelled, or a literal such as null, which adds no text.
 * In a field that is only stored, the others do. NaN and Infinity are what Python writes. */
static bool take_scalar(pdx_json *json, pdx_text *to)
{
    static const char *const literals[] = {"null", "true", "false", "NaN", "Infinity", "-Infinity"};
    pdx_window *in = json->in;
    for (size_t i = 0; !pdx_is_digit(pdx_window_peek(in, json->err)) && i < PDX_COUNT_OF(literals);
         i++)
        if (pdx_window_has(in, literals[i], strlen(literals[i]), json->err)) {
            if (i > 0 && to != NULL && pdx_values_only_stored(to->values))
                pdx_text_add(to, pdx_string(literals[i]), json->err);
            in->at += strlen(literals[i]) - 1;
            pdx_json_step(json);
            return true;
        }
    bool digits = false;
    for (int next = pdx_window_peek(in, json->err); next > 0 && strchr("0123456789.-+eE", next);
         next = pdx_window_peek(in, json->err)) {
        digits |= pdx_is_digit(next);
        if (to != NULL)
            pdx_text_add_character(to, (uint32_t)next, json->err);
        pdx_json_step(json);
    }
    return digits || broken(json, "a JSON value is missing or misspelled");
}

/* Looks ahead for the brackets that close the record. A record that outruns the window is taken
 * on trust. */
static bool record_closes(pdx_json *json)
{
    pdx_window *in = json->in;
    bool quoted = false;
    uint8_t previous = 0;
    for (size_t at = 0, depth = json->depth; at < PDX_WINDOW_BYTES; at++) {
        if (!pdx_window_need(in, at + 1, json->err) || depth > PDX_JSON_MOST_DEPTH)
            return false;
        uint8_t byte = in->at[at];
        if (quoted ? byte == '\n' : byte == '{' && previous == '}')
            return false;
        at += quoted && byte == '\\';
        quoted ^= byte == '"';
        if (quoted || pdx_is_space(byte))
            continue;
        depth += byte == '{' || byte == '[';
        depth -= byte == '}' || byte == ']';
        if (depth == 0)
            return byte == '}';
        previous = byte;
    }
    return true;
}

bool pdx_json_enter(pdx_json *json)
{
    /* An object that stands where records do may be the next one, after one that was cut short. */
    if (json->depth > 0 && json->indent <= json->record_indent && !json->closes) {
        json->closes = record_closes(json);
        if (!json->closes)
            return broken(json, "a JSON object is not closed");
    }
    pdx_json_step(json);
    return ++json->depth <= PDX_JSON_MOST_DEPTH ||
           broken(json, "JSON is nested deeper than the limit of 256 levels");
}

/* Moves to the next item of an array or object, past its comma. False on a fault, and also after
 * the last item, where it consumes `closer`. */
static bool next_item(pdx_json *json, bool first, int closer)
{
    int next = pdx_json_peek(json);
    if (!first && next == ',') {
        pdx_json_step(json);
        next = pdx_json_peek(json);
    } else if (!first && next != closer) {
        return broken(json, closer == '}' ? "a comma or } is missing in a JSON object"
                                          : "a comma or ] is missing in a JSON array");
    }
    if (next != closer)
        return true;
    PDX_ASSERT(json->depth > 0);
    pdx_json_step(json);
    json->depth--;
    return false;
}

bool pdx_json_member(pdx_json *json, bool first, pdx_text *key)
{
    if (!next_item(json, first, '}'))
        return false;
    if (pdx_json_peek(json) != '"')
        return broken(json, "a key in double quotes is missing in a JSON object");
    if (!take_string(json, key))
        return false;
    if (pdx_json_peek(json) != ':')
        return broken(json, "a colon is missing after a JSON key");
    pdx_json_step(json);
    return true;
}

bool pdx_json_value(pdx_json *json, pdx_text *to)
{
    int next = pdx_json_peek(json);
    if (next != '{' && next != '[') {
        if (to != NULL)
            pdx_text_gap(to, json->err);
        if (to != NULL && to->values != NULL)
            to->values->required = next == '"';
        return next == '"' ? take_string(json, to) : take_scalar(json, to);
    }
    if (!pdx_json_enter(json))
        return false;
    for (bool first = true;
         next == '{' ? pdx_json_member(json, first, NULL) : next_item(json, first, ']');
         first = false)
        if (!pdx_json_value(json, to))
            return false;
    return json->problem == NULL;
}

bool pdx_json_is_short(pdx_json *json, size_t most_bytes)
{
    pdx_window *in = json->in;
    int next = pdx_json_peek(json);
    for (size_t at = 1; at <= most_bytes + 1 && pdx_window_need(in, at + 1, json->err); at++) {
        uint8_t byte = in->at[at];
        if (next == '"' ? byte == '"' || byte == '\n' : byte == ',' || byte == '}')
            return next != '{' && next != '[';
        at += byte == '\\';
    }
    return false;
}
