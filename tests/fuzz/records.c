/* Fuzzes the parsers of JSON, TREC, WARC, HTML, XML and topics: they must find the same records
 * however the bytes arrive. The first byte chooses the parser and the second the size of a read. */
#include <xxhash.h>

#include "fuzzing.h"
#include "input/formats/format.h"
#include "input/formats/parser.h"
#include "input/queries/topics.h"

typedef struct drip {
    pdx_source source;
    pdx_bytes rest;
    size_t step_bytes;
} drip;

static size_t read_drip(pdx_source *source, uint8_t *out, size_t capacity, pdx_error *err)
{
    (void)err;
    drip *self = (drip *)source;
    size_t size = PDX_MIN(PDX_MIN(capacity, self->step_bytes), self->rest.size);
    memcpy(out, self->rest.data, size);
    self->rest = pdx_after(self->rest, size);
    return size;
}

static uint64_t hash_records(uint8_t choice, pdx_bytes content, size_t step_bytes)
{
    const pdx_syntax *const syntaxes[] = {pdx_jsonl_format.syntax, pdx_trec_format.syntax,
                                          pdx_warc_format.syntax,  pdx_html_format.syntax,
                                          &pdx_topics_syntax,      pdx_xml_format.syntax};
    const pdx_syntax *syntax = syntaxes[(choice & 7) % PDX_COUNT_OF(syntaxes)];
    pdx_temp_dir dir = {.path = P_tmpdir};
    pdx_error err = {0};
    pdx_input input = {.name = "input"};
    pdx_parser parser;
    pdx_parser_init(&parser, &(pdx_parser_options){.queries = syntax == &pdx_topics_syntax,
                                                   .id_field = choice & 8 ? "m.id" : NULL,
                                                   .text_fields = choice & 16 ? "title,m.t" : NULL,
                                                   .record_name = choice & 32 ? "r,page" : NULL,
                                                   .temp_dir = &dir});
    drip *source = pdx_alloc(sizeof *source, &err);
    *source = (drip){{read_drip, NULL}, content, step_bytes};
    require(pdx_input_push(&input, &source->source, &err));
    require(pdx_parser_begin(&parser, syntax, &input, &err));
    uint64_t hash = 0;
    for (pdx_bytes id; pdx_parser_next(&parser, &id, &err) && id.data != NULL;) {
        pdx_bytes text = pdx_text_held(&parser.text);
        hash = XXH3_64bits_withSeed(id.data, id.size, hash + parser.place);
        hash = XXH3_64bits_withSeed(text.data, text.size, hash);
    }
    hash += parser.malformed_records + err.code;
    pdx_parser_free(&parser);
    pdx_input_free(&input);
    return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2)
        return 0;
    pdx_bytes content = {data + 2, size - 2};
    require(hash_records(data[0], content, SIZE_MAX) ==
            hash_records(data[0], content, 1U + data[1] % 16));
    require(pdx_memory_live_blocks() == 0);
    return 0;
}
