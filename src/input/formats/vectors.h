/* A record's vector of term weights. A query's weights are kept as they are. A document's are
 * multiplied by a scale and rounded half up, but never to 0:
 *
 *     scale 100:   2.504 gives 250     0.001 gives 1     0 and -1 give no entry */
#ifndef PDX_INPUT_FORMATS_VECTORS_H
#define PDX_INPUT_FORMATS_VECTORS_H

#include "input/formats/parser.h"
#include "input/vector_entry.h"

/* Chooses the scale, unless it is given or chosen already. A format calls this before the first
 * entry of a file, and says whether the file's beginning has weights that are not whole numbers. */
void pdx_vector_settle_scale(pdx_parser *parser, bool fractional);
/* Begins the record's vector, which lasts until the next value or the end of the record. */
void pdx_vector_begin(pdx_parser *parser, pdx_error *err);
/* Adds an entry. False if that makes the record malformed, and parser->problem then says why. */
bool pdx_vector_add(pdx_parser *parser, pdx_bytes term, double weight, pdx_error *err);
/* Warns, once, that the record has a vector which is not read. */
void pdx_vector_tell_ignored(pdx_parser *parser);
/* At the end of the input, says what was done to the weights of so many documents. */
void pdx_vector_tell_outcome(const pdx_parser *parser, uint64_t documents);

/* What is stored for a document's weight, or 0 if it is out of the ordinary, and must be left to
 * pdx_vector_add. */
static inline uint32_t pdx_vector_quantise(pdx_weighing *weighing, double weight)
{
    double scaled = weight * weighing->scale;
    if (!(scaled >= 0.5 && scaled < PDX_MAX_ENTRY_WEIGHT + 0.5))
        return 0;
    uint32_t stored = (uint32_t)(scaled + 0.5);
    weighing->rounded += stored != scaled;
    return stored;
}

/* Removes the first entry from *rest, which is what parser->aside holds of a query's vector. */
pdx_bytes pdx_vector_take_query_entry(pdx_bytes *rest, double *weight);

#endif
