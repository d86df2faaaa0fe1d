/* Checks the entries of a vector, and appends them to the record. A document's go to its text, as
 * one value. A query's go to parser->aside, each as a double and then an entry without a weight. */
#include "input/formats/vectors.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "input/stream/encodings/utf8.h"

enum { FRACTIONAL_SCALE = 100, MOST_QUOTED_BYTES = 40 };

void pdx_vector_settle_scale(pdx_parser *parser, bool fractional)
{
    if (parser->weighing.scale != 0)
        return;
    parser->weighing.scale = fractional ? FRACTIONAL_SCALE : 1;
    parser->weighing.by_default = true;
}

void pdx_vector_begin(pdx_parser *parser, pdx_error *err)
{
    static const pdx_field vector = {{(const uint8_t *)"vector", 6}, PDX_SPAN_VECTOR};
    parser->has_vector = true;
    if (parser->options.queries)
        return;
    pdx_vector_settle_scale(parser, false);
    pdx_values_begin(&parser->text, &vector, err);
}

static bool refuse(pdx_parser *parser, pdx_bytes term, const char *fault)
{
    term.size = pdx_utf8_valid_bytes((pdx_bytes){term.data, PDX_MIN(term.size, MOST_QUOTED_BYTES)});
    (void)snprintf(parser->wording, sizeof parser->wording, "the term '%.*s' %s", (int)term.size,
                   (const char *)term.data, fault);
    parser->problem = parser->wording;
    return false;
}

static void append(pdx_text *to, pdx_vector_entry entry, pdx_error *err)
{
    uint8_t head[PDX_ENTRY_HEAD_BYTES];
    pdx_vector_entry_put_head(head, entry);
    pdx_text_add(to, (pdx_bytes){head, sizeof head}, err);
    pdx_text_add(to, entry.term, err);
}

static bool add_to_query(pdx_parser *parser, pdx_bytes term, double weight, pdx_error *err)
{
    if (weight < 0)
        return refuse(parser, term, "has a negative weight");
    if (term.size > 0) {
        pdx_text_add(&parser->aside, (pdx_bytes){(const uint8_t *)&weight, sizeof weight}, err);
        append(&parser->aside, (pdx_vector_entry){term, 0}, err);
    }
    return true;
}

pdx_bytes pdx_vector_take_query_entry(pdx_bytes *rest, double *weight)
{
    memcpy(weight, rest->data, sizeof *weight);
    *rest = pdx_after(*rest, sizeof *weight);
    return pdx_vector_entry_take(rest).term;
}

static bool add_to_document(pdx_parser *parser, pdx_bytes term, double weight, pdx_error *err)
{
    pdx_weighing *weighing = &parser->weighing;
    if (weight < 0 || term.size == 0 || memchr(term.data, 0, term.size) != NULL) {
        weighing->negative += weight < 0;
        weighing->nameless += weight > 0;
        return true;
    }
    uint32_t stored = pdx_vector_quantise(weighing, weight);
    if (stored == 0 && weight * weighing->scale > 1)
        return refuse(parser, term, "has a weight above 2147483647 after --impact-scale");
    weighing->raised += stored == 0;
    append(&parser->text, (pdx_vector_entry){term, PDX_MAX(stored, 1U)}, err);
    return true;
}

bool pdx_vector_add(pdx_parser *parser, pdx_bytes term, double weight, pdx_error *err)
{
    bool repaired = false;
    if (!pdx_utf8_repair(&term, &parser->valid_id, &repaired, err))
        return true; /* the record is not at fault, and the error ends the read */
    if (repaired)
        pdx_parser_tell_repair(parser);
    if (!isfinite(weight))
        return refuse(parser, term, "has a weight that is no finite number");
    if (term.size > PDX_MAX_ENTRY_TERM_BYTES)
        return refuse(parser, term, "is longer than the limit of 4000 bytes");
    if (weight == 0)
        return true;
    return parser->options.queries ? add_to_query(parser, term, weight, err)
                                   : add_to_document(parser, term, weight, err);
}

void pdx_vector_tell_ignored(pdx_parser *parser)
{
    pdx_parser_tell_once(parser, &parser->told_vector,
                         "the record's 'vector' is ignored; --impacts indexes a vector of terms "
                         "and weights in place of the text");
}

static void tell_count(const pdx_parser *parser, const char *what, uint64_t count)
{
    if (count > 0)
        pdx_notice(parser->options.observer, "%s: %" PRIu64, what, count);
}

void pdx_vector_tell_outcome(const pdx_parser *parser, uint64_t documents)
{
    const pdx_weighing *weighing = &parser->weighing;
    if (weighing->by_default && weighing->scale != 1)
        pdx_notice(parser->options.observer,
                   "the weights have fractions, so they are multiplied by a scale of %g and "
                   "rounded; --impact-scale sets another",
                   weighing->scale);
    tell_count(parser,
               "weights with fractions that were rounded to whole numbers, as the scale is 1 (a "
               "build with --impact-scale 100 keeps two decimals)",
               weighing->scale == 1 ? weighing->rounded : 0);
    tell_count(parser,
               "weights that would round to 0, and were raised to the least that is stored (a "
               "larger --impact-scale tells them apart)",
               weighing->raised);
    tell_count(parser, "negative weights, which were left out", weighing->negative);
    tell_count(parser, "terms that are empty or hold a NUL, and were left out", weighing->nameless);
    tell_count(parser, "records without a 'vector', which no query will find",
               documents - weighing->records);
}
