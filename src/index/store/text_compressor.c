/* Writes the dictionary, and then runs the plain text through a pipeline of three steps:
 *
 *     plan_job    one thread at a time, in order: cuts units, and chooses their bases
 *     pack_job    any thread: codes deltas, and compresses frames
 *     write_job   one thread at a time, in order: appends the frames, and notes where they lie
 *
 * Invariant: where jobs end depends only on the text, and the choice of bases also on the memory.
 * The number of threads only decides how many jobs are in flight. */
#include "index/store/text_compressor.h"

#include "base/compiler.h"
#include "base/threads.h"
#include "index/store/dictionary.h"
#include "index/store/frame_packer.h"

enum {
    UNITS_AT_ONCE = 16, /* so many are sketched while their slots in the table load */
    SLOTS_PER_THREAD = 2,
};

typedef struct compressor {
    const pdx_resources *resources;
    pdx_temp *plain;
    ZSTD_CDict *dictionary;
    pdx_text_job *jobs[SLOTS_PER_THREAD * PDX_MAX_THREADS]; /* one for each slot, made at need */
    pdx_frame_packer *packers[PDX_MAX_THREADS];             /* likewise for each thread */
    /* Used only by plan_job. */
    pdx_bases *bases;
    uint64_t planned_bytes; /* where the next unit starts */
    uint64_t next_key;      /* its key */
    /* Used only by write_job. */
    pdx_block_writer *out;
    pdx_spool directory, fences;
    uint64_t packed_bytes; /* of the frames so far */
} compressor;

/* Takes units from the `size` bytes of the job's text, as far as their ends are sure. */
static void cut_units(compressor *run, pdx_text_job *job, size_t size)
{
    size_t at = 0;
    for (job->unit_count = 0; job->unit_count < PDX_JOB_UNITS && at < size;) {
        const uint8_t *start = job->text + at;
        const uint8_t *end = memchr(start, PDX_MARK_END, PDX_MIN(size - at, PDX_UNIT_BYTES + 1U));
        if (end == NULL && size - at <= PDX_UNIT_BYTES)
            break;
        size_t length = end != NULL ? (size_t)(end - start) : pdx_unit_cut(start);
        job->units[job->unit_count++] =
            (pdx_planned_unit){.own = {run->next_key, job->offset + at, (uint16_t)length},
                               .ends_document = end != NULL};
        run->next_key = pdx_unit_after(run->next_key, end != NULL);
        at += length + (end != NULL);
    }
    PDX_ASSERT(at > 0);
    run->planned_bytes += at;
}

static void choose_bases(compressor *run, pdx_text_job *job, pdx_planned_unit *units, size_t count)
{
    pdx_sketch sketches[UNITS_AT_ONCE];
    for (size_t i = 0; i < count; i++)
        if (units[i].own.size >= PDX_LEAST_SKETCHED_BYTES) {
            pdx_bytes text = {job->text + (units[i].own.offset - job->offset), units[i].own.size};
            pdx_sketch_of(text, &sketches[i]);
            pdx_bases_prefetch(run->bases, &sketches[i]);
        }
    for (size_t i = 0; i < count; i++)
        if (units[i].own.size >= PDX_LEAST_SKETCHED_BYTES)
            units[i].base = pdx_bases_choose(run->bases, units[i].own, &sketches[i]);
}

static bool plan_job(void *context, unsigned slot, bool *done, pdx_error *err)
{
    compressor *run = context;
    uint64_t total_bytes = pdx_temp_size(run->plain);
    size_t size = PDX_MIN(total_bytes - run->planned_bytes, (size_t)PDX_JOB_BYTES);
    *done = size == 0;
    if (*done)
        return true;
    if (run->jobs[slot] == NULL)
        run->jobs[slot] = pdx_alloc(sizeof(pdx_text_job), err);
    pdx_text_job *job = run->jobs[slot];
    if (job == NULL || !pdx_temp_read(run->plain, run->planned_bytes, job->text, size, err))
        return false;
    job->offset = run->planned_bytes;
    cut_units(run, job, size);
    for (size_t i = 0; i < job->unit_count; i += UNITS_AT_ONCE)
        choose_bases(run, job, job->units + i, PDX_MIN(job->unit_count - i, (size_t)UNITS_AT_ONCE));
    return pdx_progress(&run->resources->observer, "store", run->planned_bytes, total_bytes, err);
}

static bool pack_job(void *context, unsigned slot, unsigned thread, pdx_error *err)
{
    compressor *run = context;
    if (run->packers[thread] == NULL)
        run->packers[thread] = pdx_frame_packer_create(run->dictionary, run->plain, err);
    return run->packers[thread] != NULL &&
           pdx_frame_packer_run(run->packers[thread], run->jobs[slot], err);
}

/* A page of the directory is padded with zeros where a further entry would not fit. */
static bool add_entry(compressor *run, pdx_packed_frame frame, pdx_error *err)
{
    static const uint8_t zeros[PDX_FRAME_ENTRY_BYTES];
    pdx_spool_writer *directory = &run->directory.out;
    uint32_t payload = pdx_block_writer_payload(run->out);
    size_t room = (payload - pdx_spool_offset(directory) % payload) % payload;
    uint64_t entry[] = {frame.first_key, run->packed_bytes << 16 | frame.size_bytes};
    run->packed_bytes += frame.size_bytes;
    return (room >= sizeof entry ||
            (pdx_spool_write(directory, zeros, room, err) &&
             pdx_spool_write(&run->fences.out, entry, sizeof entry[0], err))) &&
           pdx_spool_write(directory, entry, sizeof entry, err);
}

static bool write_job(void *context, unsigned slot, pdx_error *err)
{
    compressor *run = context;
    const pdx_text_job *job = run->jobs[slot];
    uint64_t before = run->packed_bytes;
    for (size_t i = 0; i < job->frame_count; i++)
        if (!add_entry(run, job->frames[i], err))
            return false;
    return pdx_block_writer_append(run->out, job->packed, run->packed_bytes - before, err);
}

/* The table of bases gets half the memory, and the threads what it and the dictionary leave. */
static bool write_frames(compressor *run, uint32_t documents, pdx_error *err)
{
    size_t half = run->resources->memory_bytes / 2;
    size_t held = ZSTD_sizeof_CDict(run->dictionary) + 2 * (size_t)PDX_SPOOL_BUFFER_BYTES;
    size_t fitting = (half - PDX_MIN(half, held)) /
                     (SLOTS_PER_THREAD * sizeof(pdx_text_job) + PDX_FRAME_PACKER_BYTES);
    unsigned threads = (unsigned)PDX_CLAMP(fitting, 1U, run->resources->threads);
    uint64_t size_bytes = pdx_temp_size(run->plain);
    uint64_t units = PDX_MIN(documents, size_bytes / PDX_LEAST_SKETCHED_BYTES) +
                     size_bytes / (PDX_FRAME_BYTES / 2);
    pdx_pipeline pipeline = {threads,  threads == 1 ? 1 : SLOTS_PER_THREAD * threads,
                             run,      plan_job,
                             pack_job, .consume = write_job};
    run->bases = pdx_bases_create(units, half, err);
    return run->bases != NULL && pdx_pipeline_run(&pipeline, err);
}

bool pdx_text_compress(const pdx_plain_text *text, const pdx_resources *resources,
                       pdx_block_writer *out, pdx_text_summary *summary, pdx_error *err)
{
    compressor run = {.resources = resources, .plain = text->out.file, .out = out};
    *summary = (pdx_text_summary){.plain_bytes = text->value_bytes};
    bool ok = pdx_dictionary_write(run.plain, out, summary, &run.dictionary, err) &&
              pdx_spool_open(&run.directory, text->temp_dir, err) &&
              pdx_spool_open(&run.fences, text->temp_dir, err) &&
              write_frames(&run, text->documents, err) &&
              pdx_block_writer_end(out, &summary->frames, err) &&
              pdx_block_writer_spool(out, &run.directory, &summary->directory, err) &&
              pdx_block_writer_spool(out, &run.fences, &summary->fences, err);
    for (size_t i = 0; i < PDX_COUNT_OF(run.jobs); i++)
        pdx_free(run.jobs[i]);
    for (size_t i = 0; i < PDX_COUNT_OF(run.packers); i++)
        pdx_frame_packer_free(run.packers[i]);
    pdx_bases_free(run.bases);
    ZSTD_freeCDict(run.dictionary);
    pdx_spool_close(&run.directory);
    pdx_spool_close(&run.fences);
    return ok;
}
