/* Most query files count their ids up, as do line numbers: 301, 302, 303. Such a run is kept as its
 * start and length, so it costs nothing however long it is. From the first id that breaks the run,
 * ids go into hash sets, of which each is eight times as large as the last. When the memory is
 * used up, ids are still compared with those remembered, but no longer added. */
#include "query/batch/seen_ids.h"

#include "base/ascii.h"
#include "base/memory.h"

enum { FIRST_SET_IDS = 20000, MOST_DIGITS = 18 };

/* A set takes about this much however few ids it is for. */
#define LEAST_SET_BYTES (512 * PDX_KIB)

/* Only a number's usual spelling counts, since "07" is another id than "7". */
static bool read_number(pdx_bytes id, uint64_t *number)
{
    if (id.size == 0 || id.size > MOST_DIGITS || (id.size > 1 && id.data[0] == '0'))
        return false;
    for (size_t i = 0; i < id.size; i++) {
        if (!pdx_is_digit(id.data[i]))
            return false;
        *number = *number * 10 + (uint64_t)(id.data[i] - '0');
    }
    return true;
}

static bool extends_run(pdx_seen_ids *seen, uint64_t number)
{
    if (seen->remembered == 0)
        seen->run_start = number;
    if (seen->remembered != seen->run_length || number != seen->run_start + seen->run_length)
        return false;
    seen->run_length++;
    seen->remembered++;
    return true;
}

static bool has_room(const pdx_seen_ids *seen)
{
    return seen->set_count > 0 &&
           seen->sets[seen->set_count - 1].count < seen->sets[seen->set_count - 1].capacity;
}

/* Opens another set, if the memory allows one. */
static bool add_set(pdx_seen_ids *seen, pdx_error *err)
{
    if (seen->set_count == PDX_SEEN_SETS || seen->left_bytes < LEAST_SET_BYTES)
        return true;
    pdx_id_set *set = &seen->sets[seen->set_count];
    uint64_t ids = (uint64_t)FIRST_SET_IDS << 3 * seen->set_count;
    if (!pdx_id_set_open(set, ids, seen->left_bytes, err))
        return false;
    seen->left_bytes -= PDX_MIN(seen->left_bytes, set->slot_count * sizeof *set->slots);
    seen->set_count++;
    return true;
}

bool pdx_seen_ids_add(pdx_seen_ids *seen, pdx_bytes id, bool *repeated, pdx_error *err)
{
    uint64_t number = 0;
    bool numeric = read_number(id, &number);
    *repeated = numeric && number - seen->run_start < seen->run_length;
    if (*repeated || (numeric && extends_run(seen, number)))
        return true;
    if (!has_room(seen) && !add_set(seen, err))
        return false;
    XXH128_hash_t key = {0};
    for (size_t i = 0; i < seen->set_count && !*repeated; i++) {
        key = pdx_id_set_key(&seen->sets[i], id);
        *repeated = pdx_id_set_find(&seen->sets[i], key);
    }
    if (!*repeated && has_room(seen))
        seen->remembered += pdx_id_set_add(&seen->sets[seen->set_count - 1], key);
    else
        seen->forgotten += !*repeated;
    return true;
}

void pdx_seen_ids_free(pdx_seen_ids *seen)
{
    while (seen->set_count > 0)
        pdx_id_set_close(&seen->sets[--seen->set_count]);
}
