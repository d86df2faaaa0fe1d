/* The top of the input code. It takes records from the parser, file after file, and copies them
 * into batches. It also notices input that yields no document at all. */
#include "input/reader.h"

#include <inttypes.h>

#include "base/memory.h"
#include "input/batch.h"
#include "input/files.h"
#include "input/formats/feed.h"
#include "input/formats/vectors.h"

struct pdx_reader {
    pdx_reader_options options;
    pdx_files files;           /* the current file and its parser */
    bool in_file;              /* the parser has begun a file, which may have more records */
    bool ended;                /* there are no more files */
    bool finished;             /* the warnings about the whole input have been given */
    uint64_t documents;        /* the number that are complete in batches */
    uint64_t seen_before_file; /* the records, skipped ones included, of the earlier files */
    bool told_empty_file;      /* the notice about a file without documents has been given */
    /* The document that is on its way into batches, of which it may need several. */
    pdx_bytes id;
    pdx_window *text; /* the part of its text that is in no batch yet; NULL between documents */
};

/* Makes the parser record values, if the options call for spans. */
static bool prepare_spans(pdx_reader *reader, pdx_error *err)
{
    const pdx_reader_options *options = &reader->options;
    bool stores = options->name_fields || options->stored_fields != NULL;
    if (!stores && !options->vectors && options->fields == NULL)
        return true;
    PDX_ASSERT(!options->vectors || options->fields == NULL);
    reader->files.parser.weighing.scale = options->impact_scale;
    return pdx_parser_record_values(&reader->files.parser,
                                    &(pdx_field_options){.indexed = options->fields,
                                                         .texts = options->text_fields,
                                                         .stored = options->stored_fields,
                                                         .only_stored = options->vectors,
                                                         .none = options->vectors && !stores,
                                                         .observer = options->observer},
                                    err);
}

static pdx_reader *create(const pdx_reader_options *options, pdx_error *err)
{
    pdx_reader *reader = pdx_alloc(sizeof *reader, err);
    if (reader == NULL)
        return NULL;
    reader->options = *options;
    PDX_ASSERT(options->feed == NULL || options->input_count == 0);
    if (pdx_files_open(&reader->files, &reader->options, err) && prepare_spans(reader, err))
        return reader;
    pdx_reader_close(reader);
    return NULL;
}

void pdx_reader_close(pdx_reader *reader)
{
    if (reader == NULL)
        return;
    if (reader->options.feed != NULL)
        pdx_input_pop(&reader->files.input, 0);
    pdx_files_close(&reader->files);
    pdx_free(reader);
}

static uint64_t seen_records(const pdx_reader *reader)
{
    const pdx_parser *parser = &reader->files.parser;
    return reader->documents + parser->malformed_records + parser->binary_records;
}

/* Warns of a file that had bytes but no record, since it may have been read in the wrong format.
 * Two cases need no warning: a shard's part of a file may well be empty, and a lone file without
 * documents ends in an error. */
static void tell_if_file_was_empty(pdx_reader *reader)
{
    const pdx_files *files = &reader->files;
    bool alone = files->file.named && files->archive == NULL && reader->options.input_count == 1;
    if (seen_records(reader) == reader->seen_before_file && !reader->told_empty_file && !alone &&
        reader->options.shards <= 1 && pdx_window_offset(files->parser.in) > 0) {
        pdx_notice(
            reader->options.observer,
            "%s holds no document in the format it is read as; others like it are not listed",
            files->input.name);
        reader->told_empty_file = true;
    }
    reader->seen_before_file = seen_records(reader);
}

/* Starts the parser on the next file. A feed is the only one. False at the end, and on failure. */
static bool next_file(pdx_reader *reader, pdx_error *err)
{
    pdx_files *files = &reader->files;
    if (reader->options.feed == NULL) {
        if (reader->in_file)
            tell_if_file_was_empty(reader);
        return pdx_files_next(files, err);
    }
    files->input.name = "the input";
    return !reader->in_file &&
           pdx_input_push(&files->input, pdx_channel_source(reader->options.feed, err), err) &&
           pdx_parser_begin(&files->parser, &pdx_feed_syntax, &files->input, err);
}

/* Sets `id` and `text` to the next document. Returns false at the end, and on failure. */
static bool next_document(pdx_reader *reader, pdx_error *err)
{
    pdx_parser *parser = &reader->files.parser;
    while (!reader->ended) {
        if (reader->in_file && !pdx_parser_next(parser, &reader->id, err))
            return false;
        if (reader->in_file && reader->id.data != NULL) {
            parser->weighing.records += parser->has_vector;
            reader->text = pdx_parser_replay(parser, &parser->text, err);
            return reader->text != NULL;
        }
        reader->in_file = next_file(reader, err);
        reader->ended = !reader->in_file;
    }
    return false;
}

/* Gives a shard the scale of weights that a reader of the whole input chooses at its first vector.
 * That reader is silent, and leaves faults to the shards that they lie in. */
static bool share_scale(pdx_reader *shard, pdx_error *err)
{
    pdx_reader_options whole = shard->options;
    whole.shard = whole.shards = whole.threads = 0;
    whole.prefetch_bytes = 0;
    whole.strict = false;
    whole.observer = NULL;
    pdx_reader *reader = create(&whole, err);
    if (reader == NULL)
        return false;
    while (reader->files.parser.weighing.scale == 0 && next_document(reader, err))
        continue;
    double scale = reader->files.parser.weighing.scale;
    pdx_reader_close(reader);
    shard->files.parser.weighing = (pdx_weighing){scale, .by_default = true};
    return !pdx_failed(err);
}

pdx_reader *pdx_reader_open(const pdx_reader_options *options, pdx_error *err)
{
    pdx_reader *reader = create(options, err);
    if (reader == NULL || !options->vectors || options->impact_scale != 0 || options->shards <= 1 ||
        share_scale(reader, err))
        return reader;
    pdx_reader_close(reader);
    return NULL;
}

static const char *input_name(const pdx_reader_options *options)
{
    const char *name = options->input_count == 1 ? options->inputs[0] : "the input";
    return pdx_is_stdin(name) ? "stdin" : name;
}

static bool refuse_empty(const pdx_reader *reader, pdx_error *err)
{
    pdx_reader_counts counts = pdx_reader_count(reader);
    const char *name = input_name(&reader->options);
    if (counts.malformed_records + counts.binary_files == 0)
        return pdx_fail(err, PDX_ERR_INPUT, "%s holds no document", name);
    bool has_files = reader->options.feed == NULL;
    return pdx_fail(err, PDX_ERR_INPUT,
                    "%s holds no document (malformed records: %" PRIu64 ", binary files: %" PRIu64
                    "); check %s--text-field",
                    name, counts.malformed_records, counts.binary_files,
                    has_files ? "--format, --id-field and " : "");
}

/* Says what only the whole input can show. A shard may be empty, or lack vectors. */
static bool finish(pdx_reader *reader, pdx_error *err)
{
    const pdx_reader_options *options = &reader->options;
    const pdx_parser *parser = &reader->files.parser;
    if (reader->finished || pdx_failed(err))
        return !pdx_failed(err);
    reader->finished = true;
    if (parser->text.values != NULL && seen_records(reader) > 0)
        pdx_field_tell_missing(parser->text.values->table);
    bool adds_nothing = options->feed != NULL && options->adding && seen_records(reader) == 0;
    if (reader->documents == 0)
        return options->shards > 1 || adds_nothing || refuse_empty(reader, err);
    if (options->vectors && parser->weighing.records == 0 && options->shards <= 1)
        return pdx_fail(err, PDX_ERR_INPUT,
                        "no record of %s has a 'vector' of terms and weights, which an index of "
                        "impacts (--impacts) needs",
                        input_name(options));
    if (options->vectors)
        pdx_vector_tell_outcome(parser, reader->documents);
    return true;
}

bool pdx_reader_fill(pdx_reader *reader, pdx_batch *batch, bool *done, pdx_error *err)
{
    pdx_batch_clear(batch);
    while (!pdx_failed(err) && (reader->text != NULL || next_document(reader, err))) {
        bool repaired = false;
        pdx_values *values = reader->files.parser.text.values;
        bool whole =
            values != NULL
                ? pdx_batch_add_values(batch, reader->id, reader->text, values, &repaired, err)
                : pdx_batch_add(batch, reader->id, reader->text, &repaired, err);
        if (repaired)
            pdx_parser_tell_repair(&reader->files.parser);
        if (!whole)
            break;
        reader->text = NULL;
        reader->documents++;
    }
    size_t count = 0;
    pdx_batch_pieces(batch, &count);
    *done = count == 0;
    return *done ? finish(reader, err) : !pdx_failed(err);
}

bool pdx_reader_assist(pdx_reader *reader)
{
    return pdx_prefetch_assist(reader->files.prefetch);
}

pdx_reader_counts pdx_reader_count(const pdx_reader *reader)
{
    const pdx_files *files = &reader->files;
    double scale = files->parser.weighing.scale;
    return (pdx_reader_counts){pdx_files_done_bytes(files),
                               files->total_bytes,
                               reader->documents,
                               files->parser.malformed_records,
                               files->binary_files + files->parser.binary_records,
                               scale != 0 ? scale : 1};
}
