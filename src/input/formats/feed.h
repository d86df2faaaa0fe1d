/* Documents that a program hands over in memory. They travel to the reader through a channel, in a
 * form that never leaves the process, and are read as JSON records with the same keys would be. */
#ifndef PDX_INPUT_FORMATS_FEED_H
#define PDX_INPUT_FORMATS_FEED_H

#include "input/formats/parser.h"
#include "input/stream/channel.h"

/* A document is its id, any number of fields, perhaps a vector with its terms, and its end. Each
 * call returns false if the channel takes no more. */
bool pdx_feed_id(pdx_channel *channel, pdx_bytes id);
bool pdx_feed_field(pdx_channel *channel, pdx_bytes name, pdx_bytes text);
bool pdx_feed_vector(pdx_channel *channel);
bool pdx_feed_term(pdx_channel *channel, pdx_bytes term, double weight);
bool pdx_feed_end(pdx_channel *channel);

extern const pdx_syntax pdx_feed_syntax;

#endif
