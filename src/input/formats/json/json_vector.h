/* Reads a JSON object of terms and their weights, such as {"solar": 2.5, "##s": 1}. */
#ifndef PDX_INPUT_FORMATS_JSON_JSON_VECTOR_H
#define PDX_INPUT_FORMATS_JSON_JSON_VECTOR_H

#include "input/formats/json/json.h"
#include "input/formats/parser.h"

/* Reads the object that comes next as the record's vector. False, with json->problem set, if the
 * record is malformed. It uses parser->key. */
bool pdx_json_take_vector(pdx_parser *parser, pdx_json *json);
/* Settles the scale by the vectors in the beginning of a file, if that has any weight. */
void pdx_json_survey_weights(pdx_parser *parser, pdx_bytes sample, pdx_error *err);

#endif
