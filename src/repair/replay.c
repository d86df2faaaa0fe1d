/* Makes a replacer of each round's rules. A round's pairs hold only symbols of earlier rounds,
 * so applying the rounds in order finds them. */
#include "repair/replay.h"

#include "base/assert.h"
#include "base/bytes.h"
#include "base/compiler.h"
#include "base/memory.h"

bool pdx_replay_create(pdx_replay *replay, const pdx_grammar *grammar, const pdx_rounds *rounds,
                       uint32_t cut, pdx_error *err)
{
    PDX_ASSERT(cut <= grammar->rules);
    *replay = (pdx_replay){pdx_alloc_array(rounds->count, sizeof(pdx_replacer), err), 0};
    if (replay->replacers == NULL)
        return false;
    for (uint32_t first = rounds->first_rule; first < cut;) {
        uint32_t end = pdx_load32(rounds->ends.data + replay->count * sizeof end);
        if (!pdx_replacer_create(&replay->replacers[replay->count++], grammar->pairs + first,
                                 PDX_MIN(end, cut) - first, PDX_RULE + first, err))
            return false;
        first = end;
    }
    return true;
}

void pdx_replay_free(pdx_replay *replay)
{
    for (uint32_t i = 0; i < replay->count; i++)
        pdx_replacer_free(&replay->replacers[i]);
    pdx_free(replay->replacers);
    *replay = (pdx_replay){0};
}

void pdx_replay_apply(const pdx_replay *replay, pdx_chunk *chunk)
{
    for (uint32_t i = 0; i < replay->count; i++)
        pdx_replacer_apply(&replay->replacers[i], chunk, (uint32_t *)(void *)chunk->packed);
}
