/* The top of the input code. It takes records from the parser, file after file, and copies them
 * into batches. It also notices input that yields no document at all. */
#include "input/reader.h"

#include <inttypes.h>

#include "base/memory.h"
#include "input/batch.h"
#include "input/files.h"

struct pdx_reader {
    pdx_reader_options options;
    pdx_files files;           /* the current file and its parser */
    bool in_file;              /* the parser has begun a file, which may have more records */
    bool ended;                /* there are no more files */
    uint64_t documents;        /* the number that are complete in batches */
    uint64_t seen_before_file; /* the records, skipped ones included, of the earlier files */
    bool told_empty_file;      /* the notice about a file without documents has been given */
    /* The document that is on its way into batches, of which it may need several. */
    pdx_bytes id;
    pdx_window *text; /* the part of its text that is in no batch yet; NULL between documents */
};

pdx_reader *pdx_reader_open(const pdx_reader_options *options, pdx_error *err)
{
    pdx_reader *reader = pdx_alloc(sizeof *reader, err);
    if (reader == NULL)
        return NULL;
    reader->options = *options;
    if (pdx_files_open(&reader->files, &reader->options, err))
        return reader;
    pdx_reader_close(reader);
    return NULL;
}

void pdx_reader_close(pdx_reader *reader)
{
    if (reader == NULL)
        return;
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

/* Sets `id` and `text` to the next document. Returns false at the end, and on failure. */
static bool next_document(pdx_reader *reader, pdx_error *err)
{
    pdx_parser *parser = &reader->files.parser;
    while (!reader->ended) {
        if (reader->in_file && !pdx_parser_next(parser, &reader->id, err))
            return false;
        if (reader->in_file && reader->id.data != NULL) {
            reader->text = pdx_parser_replay(parser, &parser->text, err);
            return reader->text != NULL;
        }
        if (reader->in_file)
            tell_if_file_was_empty(reader);
        reader->in_file = pdx_files_next(&reader->files, err);
        reader->ended = !reader->in_file;
    }
    return false;
}

static bool refuse_empty(const pdx_reader *reader, pdx_error *err)
{
    const pdx_reader_options *options = &reader->options;
    pdx_reader_counts counts = pdx_reader_count(reader);
    const char *name = options->input_count == 1 ? options->inputs[0] : "the input";
    name = pdx_is_stdin(name) ? "stdin" : name;
    if (counts.malformed_records + counts.binary_files == 0)
        return pdx_fail(err, PDX_ERR_INPUT, "%s holds no document", name);
    return pdx_fail(err, PDX_ERR_INPUT,
                    "%s holds no document (malformed records: %" PRIu64 ", binary files: %" PRIu64
                    "); check --format, --id-field and --text-field",
                    name, counts.malformed_records, counts.binary_files);
}

bool pdx_reader_fill(pdx_reader *reader, pdx_batch *batch, bool *done, pdx_error *err)
{
    pdx_batch_clear(batch);
    while (!pdx_failed(err) && (reader->text != NULL || next_document(reader, err))) {
        bool repaired = false;
        bool whole = pdx_batch_add(batch, reader->id, reader->text, &repaired, err);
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
    if (*done && reader->documents == 0 && reader->options.shards <= 1)
        return refuse_empty(reader, err);
    return !pdx_failed(err);
}

bool pdx_reader_assist(pdx_reader *reader)
{
    return pdx_prefetch_assist(reader->files.prefetch);
}

pdx_reader_counts pdx_reader_count(const pdx_reader *reader)
{
    const pdx_files *files = &reader->files;
    return (pdx_reader_counts){pdx_files_done_bytes(files), files->total_bytes, reader->documents,
                               files->parser.malformed_records,
                               files->binary_files + files->parser.binary_records};
}
