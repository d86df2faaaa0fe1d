/* A multiway external merge sort (Knuth, The Art of Computer Programming, volume 3, section 5.4).
 *
 * Fragments gather in a table (table.h) until the budget is used up. The table is then sorted by
 * term and spilled as a run (run.h). At the end the runs are merged (merge.h), and the last merge
 * is decoded as a stream of postings (stream.h).
 *
 * Invariant: input comes in docid order, and the runs stay in the order they were spilled, since
 * only neighbours are merged. So only terms are ever compared: a term's list is its records, one
 * after another, in the order of their runs. */
#include "extsort/sorter.h"

#include "base/assert.h"
#include "base/budget.h"
#include "base/memory.h"
#include "base/threads.h"
#include "extsort/packet.h"
#include "extsort/stream.h"
#include "extsort/table.h"

enum { ADDED_POSTINGS = 512 }; /* the most that pdx_sorter_add puts in one fragment */

/* Nothing else runs during the last spill, so it is cut into parts: ranges of its terms, which
 * threads write as separate runs, each to its own files. */
enum { MOST_PARTS = 3, LEAST_PART_TERMS = 256 };

/* The bounds on a run's buffer. With less, a merge would spend its time seeking; with more, it
 * would leave the processor's cache. */
#define LEAST_READ_BYTES (8 * PDX_KIB)
#define MOST_BUFFER_BYTES (128 * PDX_KIB)

struct pdx_sorter {
    pdx_sorter_options options;
    pdx_sorter_counts counts;
    pdx_table table; /* the run being gathered */
    pdx_run_files
        files[MOST_PARTS];     /* for each part; only the last spill uses more than the first */
    pdx_run parts[MOST_PARTS]; /* the runs that the spill under way writes */
    size_t part_count;
    pdx_buffer runs;      /* a pdx_run for each run on disk, in docid order */
    pdx_merge merge;      /* the merge under way */
    pdx_postings *stream; /* the decoder of the last merge */
};

static size_t file_count(const pdx_sorter *sorter)
{
    return sorter->options.index_options == PDX_INDEX_POSITIONS ? 2 : 1;
}

/* The size of each file's buffer, when so many readers or writers of runs share the memory. */
static size_t buffer_bytes(const pdx_sorter *sorter, size_t memory_bytes, size_t users)
{
    size_t each = memory_bytes / PDX_MAX(users, 1U);
    each = (each - PDX_MIN(each, (size_t)PDX_MERGE_RUN_BYTES)) / file_count(sorter);
    return PDX_CLAMP(each, (size_t)PDX_LEAST_RUN_BUFFER_BYTES, MOST_BUFFER_BYTES);
}

static size_t spill_buffer_bytes(const pdx_sorter *sorter)
{
    return buffer_bytes(sorter, pdx_budget_spill(sorter->options.memory_bytes), 1);
}

static bool create_files(const pdx_sorter *sorter, pdx_run_files *files, pdx_error *err)
{
    files->records = pdx_temp_create(sorter->options.temp_dir, err);
    if (files->records != NULL && sorter->options.index_options == PDX_INDEX_POSITIONS)
        files->positions = pdx_temp_create(sorter->options.temp_dir, err);
    return !pdx_failed(err);
}

pdx_sorter *pdx_sorter_create(const pdx_sorter_options *options, pdx_error *err)
{
    pdx_sorter *sorter = pdx_alloc(sizeof *sorter, err);
    if (sorter == NULL)
        return NULL;
    sorter->options = *options;
    size_t spill_bytes = file_count(sorter) * spill_buffer_bytes(sorter);
    sorter->table.index_options = options->index_options;
    sorter->table.memory_bytes = PDX_MAX(options->memory_bytes, spill_bytes) - spill_bytes;
    if (create_files(sorter, sorter->files, err))
        return sorter;
    pdx_sorter_free(sorter);
    return NULL;
}

void pdx_sorter_free(pdx_sorter *sorter)
{
    if (sorter == NULL)
        return;
    pdx_free(sorter->stream);
    pdx_merge_close(&sorter->merge);
    pdx_buffer_free(&sorter->runs);
    for (size_t i = 0; i < MOST_PARTS; i++) {
        pdx_temp_close(sorter->files[i].records);
        pdx_temp_close(sorter->files[i].positions);
    }
    pdx_table_clear(&sorter->table);
    pdx_free(sorter);
}

pdx_sorter_counts pdx_sorter_count(const pdx_sorter *sorter)
{
    return sorter->counts;
}

static bool write_part(void *context, size_t part, unsigned thread, pdx_error *err)
{
    (void)thread;
    pdx_sorter *sorter = context;
    pdx_run_files *files = &sorter->files[part];
    size_t terms = sorter->table.term_count;
    size_t each_bytes = PDX_MAX(spill_buffer_bytes(sorter) / sorter->part_count,
                                (size_t)PDX_LEAST_RUN_BUFFER_BYTES);
    pdx_run_writer out = {0};
    bool ok = (part == 0 || create_files(sorter, files, err)) &&
              pdx_run_writer_open(&out, files, each_bytes, err) &&
              pdx_table_write(&sorter->table, terms * part / sorter->part_count,
                              terms * (part + 1) / sorter->part_count, &out, err) &&
              pdx_run_writer_finish(&out, &sorter->parts[part], err);
    pdx_run_writer_close(&out);
    return ok;
}

/* Writes the table to disk as so many runs, and empties it. */
static bool spill(pdx_sorter *sorter, size_t parts, pdx_error *err)
{
    PDX_ASSERT(parts >= 1 && parts <= MOST_PARTS);
    sorter->part_count = parts;
    pdx_table_sort(&sorter->table, sorter->options.threads);
    bool ok = pdx_parallel_for(sorter->options.threads, parts, write_part, sorter, err);
    pdx_table_clear(&sorter->table);
    sorter->counts.runs++;
    return ok && pdx_buffer_append(&sorter->runs, sorter->parts, parts * sizeof(pdx_run), err);
}

/* Adds up to PDX_TABLE_GROUP fragments, and spills whenever the table is full. */
static bool add_group(pdx_sorter *sorter, const pdx_fragment *fragments, size_t count,
                      pdx_error *err)
{
    for (size_t done = 0, taken = 0; done < count; done += taken)
        if (!pdx_table_add(&sorter->table, fragments + done, count - done, &taken, err) ||
            (done + taken < count && !spill(sorter, 1, err)))
            return false;
    return true;
}

bool pdx_sorter_add_packet(pdx_sorter *sorter, const pdx_packet *packet, pdx_origin origin,
                           pdx_error *err)
{
    pdx_fragment group[PDX_TABLE_GROUP];
    pdx_packet_reader in = pdx_packet_open(packet, origin, sorter->options.index_options);
    while (!pdx_packet_ended(&in)) {
        size_t count = 0;
        while (count < PDX_TABLE_GROUP && !pdx_packet_ended(&in))
            pdx_packet_next(&in, &group[count++]);
        if (!add_group(sorter, group, count, err))
            return false;
    }
    return true;
}

bool pdx_sorter_add(pdx_sorter *sorter, pdx_bytes term, const uint32_t *docs, const uint32_t *freqs,
                    size_t count, pdx_error *err)
{
    if (term.size > PDX_MAX_TERM_BYTES || sorter->options.index_options == PDX_INDEX_POSITIONS)
        return pdx_fail(err, PDX_ERR_USAGE, "cannot sort a list with a long term or positions");
    uint8_t list[ADDED_POSTINGS * 2 * 5];
    for (size_t from = 0; from < count; from += ADDED_POSTINGS) {
        size_t until = PDX_MIN(from + ADDED_POSTINGS, count);
        uint8_t *at = list;
        for (size_t i = from; i < until; i++) {
            if (i > from)
                at = pdx_varint_put(at, docs[i] - docs[i - 1]);
            if (sorter->options.index_options != PDX_INDEX_DOCS)
                at = pdx_varint_put(at, freqs[i]);
        }
        pdx_fragment fragment = {term, docs[from], docs[until - 1],
                                 .list = {list, (size_t)(at - list)}};
        if (!add_group(sorter, &fragment, 1, err))
            return false;
    }
    return true;
}

bool pdx_sorter_seal(pdx_sorter *sorter, pdx_error *err)
{
    size_t parts = PDX_MIN(sorter->options.threads, sorter->table.term_count / LEAST_PART_TERMS);
    return sorter->table.term_count == 0 ||
           spill(sorter, PDX_CLAMP(parts, 1U, (size_t)MOST_PARTS), err);
}

static pdx_run *runs_of(const pdx_sorter *sorter)
{
    return (pdx_run *)(void *)sorter->runs.data;
}

static size_t run_count(const pdx_sorter *sorter)
{
    return sorter->runs.size / sizeof(pdx_run);
}

/* How many runs one merge may read, when one more buffer is needed for its output. */
static size_t fan_in(const pdx_sorter *sorter, size_t memory_bytes)
{
    size_t users = memory_bytes / (file_count(sorter) * LEAST_READ_BYTES + PDX_MERGE_RUN_BYTES);
    size_t runs = sorter->options.fan_in != 0 ? sorter->options.fan_in : PDX_MAX(users, 1U) - 1;
    return PDX_MAX(runs, 2U);
}

static bool merge_group(pdx_sorter *sorter, const pdx_run *runs, size_t count, size_t memory_bytes,
                        pdx_run *merged, pdx_error *err)
{
    size_t each_bytes = buffer_bytes(sorter, memory_bytes, count + 1);
    pdx_run_writer out;
    bool ok =
        pdx_run_writer_open(&out, sorter->files, each_bytes, err) &&
        pdx_merge_open(&sorter->merge, runs, count, each_bytes, sorter->options.observer, err) &&
        pdx_merge_write(&sorter->merge, &out, err) && pdx_run_writer_finish(&out, merged, err);
    pdx_merge_close(&sorter->merge);
    pdx_run_writer_close(&out);
    return ok;
}

/* Merges groups of neighbours, but no more of them than it takes to leave `most` runs. */
static bool merge_pass(pdx_sorter *sorter, size_t most, size_t memory_bytes, pdx_error *err)
{
    pdx_run *runs = runs_of(sorter);
    size_t count = run_count(sorter);
    size_t kept = 0;
    for (size_t from = 0, group = 0; from < count; from += group) {
        size_t excess = kept + count - from - most;
        group = PDX_MIN(PDX_MIN(most, excess + 1), count - from);
        pdx_run merged = runs[from];
        if (group > 1 && !merge_group(sorter, runs + from, group, memory_bytes, &merged, err))
            return false;
        runs[kept++] = merged;
    }
    sorter->runs.size = kept * sizeof(pdx_run);
    sorter->counts.merge_passes++;
    return true;
}

pdx_postings *pdx_sorter_merge(pdx_sorter *sorter, size_t memory_bytes, pdx_error *err)
{
    PDX_ASSERT(sorter->table.term_count == 0 && sorter->stream == NULL);
    size_t most = fan_in(sorter, memory_bytes);
    while (run_count(sorter) > most)
        if (!merge_pass(sorter, most, memory_bytes, err))
            return NULL;
    sorter->counts.merge_passes++;
    if (pdx_merge_open(&sorter->merge, runs_of(sorter), run_count(sorter),
                       buffer_bytes(sorter, memory_bytes, run_count(sorter)),
                       sorter->options.observer, err))
        sorter->stream = pdx_stream_create(&sorter->merge, sorter->options.index_options, err);
    return sorter->stream;
}
