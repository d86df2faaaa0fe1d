/* Computes the bounds of a shard, and the fingerprint by which a cluster build tells whether a
 * shard that was built earlier still stands for the same input. */
#include "input/shard.h"

#include <xxhash.h>

#include "input/file_walk.h"
#include "input/stream/decompress.h"

/* total * shard / shards, computed so that the product cannot overflow. */
static uint64_t shard_start(uint64_t total, unsigned shard, unsigned shards)
{
    return total / shards * shard + total % shards * shard / shards;
}

pdx_shard pdx_shard_of(const pdx_reader_options *options, uint64_t total_bytes)
{
    if (options->shards <= 1)
        return (pdx_shard){0, UINT64_MAX};
    unsigned next = options->shard + 1;
    return (pdx_shard){shard_start(total_bytes, options->shard, options->shards),
                       next < options->shards ? shard_start(total_bytes, next, options->shards)
                                              : UINT64_MAX};
}

static bool is_compressed(const char *path, pdx_error *err)
{
    pdx_input input = {0};
    bool compressed =
        pdx_input_open(&input, path, err) && pdx_is_compressed(pdx_input_top(&input), err);
    pdx_input_free(&input);
    return compressed;
}

/* Mixes into `hash` a file that the shard touches, and the part of it that the shard may read. A
 * compressed file is never cut, so it counts whole or not at all. */
static uint64_t hash_file(uint64_t hash, pdx_shard shard, uint64_t file_from,
                          const pdx_found_file *file, pdx_error *err)
{
    pdx_shard part = {shard.from - PDX_MIN(shard.from, file_from),
                      PDX_MIN(shard.until - file_from, file->size_bytes)};
    if (part.until - part.from < file->size_bytes && is_compressed(file->path, err)) {
        if (!pdx_shard_owns(shard, file_from, file->size_bytes))
            return hash;
        part = (pdx_shard){0, file->size_bytes};
    }
    uint64_t facts[] = {XXH3_64bits(file->path, strlen(file->path)),
                        file->size_bytes,
                        (uint64_t)file->modified.tv_sec,
                        (uint64_t)file->modified.tv_nsec,
                        part.from,
                        part.until};
    return XXH3_64bits_withSeed(facts, sizeof facts, hash);
}

bool pdx_inputs_fingerprint(const pdx_reader_options *options, uint64_t *fingerprint, bool *known,
                            pdx_error *err)
{
    pdx_survey survey;
    *known = pdx_inputs_survey(options, &survey, err) && survey.complete;
    *fingerprint = options->input_count > 1; /* with several, numbers as ids follow a path */
    /* The walk shows which files are excluded, but not which members of archives. */
    for (size_t i = 0; i < options->exclude_count; i++)
        *fingerprint =
            XXH3_64bits_withSeed(options->excludes[i], strlen(options->excludes[i]), *fingerprint);
    pdx_shard shard = pdx_shard_of(options, survey.total_bytes);
    pdx_file_walk walk = {.options = options};
    pdx_found_file file;
    for (uint64_t from = 0; *known && pdx_file_walk_next(&walk, &file, err) && file.path != NULL;
         from += file.size_bytes)
        if (pdx_file_measure(&file, err) && pdx_shard_touches(shard, from, file.size_bytes))
            *fingerprint = hash_file(*fingerprint, shard, from, &file, err);
    pdx_file_walk_close(&walk);
    return !pdx_failed(err);
}
