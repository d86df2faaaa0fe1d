/* Resemblance detection by sketches (Broder, "On the resemblance and containment of documents").
 * A table leads from a feature to the last base that had it. Of the bases that a unit's features
 * lead to, the one whose sketch agrees best with the unit's is chosen, if it agrees well enough.
 * Otherwise the unit becomes a base itself. So a long history of versions, in any order, gets a new
 * base wherever it has drifted from all the others.
 *
 * Invariant: a base never has a base, so no chain of references is longer than one. */
#include "index/store/bases.h"

#include "base/compiler.h"

enum {
    LISTED_FEATURES = PDX_SKETCH_FEATURES / 2, /* those of a base that go in the table */
    SLOTS_PER_BASE = 2 * LISTED_FEATURES,
    CHECK_BITS = 8,
    MOST_BASES = (1 << (32 - CHECK_BITS)) - 1,
    LEAST_AGREEING = 4, /* features */
    LEAST_PERCENT = 65, /* of the features that either of the two has */
};

typedef struct base {
    pdx_unit_ref unit;
    uint16_t features[PDX_SKETCH_FEATURES]; /* a few bits of each, or 0 if it is lacking */
} base;

struct pdx_bases {
    base *ring;              /* the last `capacity` bases */
    uint32_t capacity, next; /* `next` is where the next one goes */
    /* A slot has 1 more than a place in the ring, and below that some bits of the feature. */
    uint32_t *slots;
    uint32_t slot_count;
};

pdx_bases *pdx_bases_create(uint64_t units, size_t memory_bytes, pdx_error *err)
{
    pdx_bases *bases = pdx_alloc(sizeof *bases, err);
    if (bases == NULL)
        return NULL;
    size_t fitting = memory_bytes / (sizeof(base) + SLOTS_PER_BASE * sizeof *bases->slots);
    bases->capacity = (uint32_t)PDX_CLAMP(PDX_MIN(units, fitting), 1U, (uint32_t)MOST_BASES);
    bases->slot_count = bases->capacity * SLOTS_PER_BASE;
    bases->ring = pdx_alloc_table(bases->capacity * sizeof *bases->ring, err);
    bases->slots = pdx_alloc_table(bases->slot_count * sizeof *bases->slots, err);
    if (bases->ring != NULL && bases->slots != NULL)
        return bases;
    pdx_bases_free(bases);
    return NULL;
}

void pdx_bases_free(pdx_bases *bases)
{
    if (bases == NULL)
        return;
    pdx_free(bases->ring);
    pdx_free(bases->slots);
    pdx_free(bases);
}

static uint32_t *slot_of(const pdx_bases *bases, uint64_t feature)
{
    return &bases->slots[(feature >> 32) * bases->slot_count >> 32];
}

static uint8_t check_of(uint64_t feature)
{
    return (uint8_t)(feature >> 24);
}

void pdx_bases_prefetch(const pdx_bases *bases, const pdx_sketch *sketch)
{
    for (size_t i = 0; i < LISTED_FEATURES; i++)
        __builtin_prefetch(slot_of(bases, sketch->features[i]));
}

/* The share of features that agree, in percent, or 0 if too few do to tell. */
static unsigned agreement(const base *a, const base *b)
{
    unsigned agreeing = 0, either = 0;
    for (size_t i = 0; i < PDX_SKETCH_FEATURES; i++) {
        agreeing += (a->features[i] == b->features[i]) & (a->features[i] != 0);
        either += (a->features[i] | b->features[i]) != 0;
    }
    return agreeing >= LEAST_AGREEING ? 100 * agreeing / either : 0;
}

static void remember(pdx_bases *bases, const base *own, const pdx_sketch *sketch)
{
    bases->ring[bases->next++] = *own;
    for (size_t i = 0; i < LISTED_FEATURES; i++)
        if (sketch->features[i] != 0)
            *slot_of(bases, sketch->features[i]) =
                bases->next << CHECK_BITS | check_of(sketch->features[i]);
    bases->next %= bases->capacity;
}

pdx_unit_ref pdx_bases_choose(pdx_bases *bases, pdx_unit_ref unit, const pdx_sketch *sketch)
{
    base own = {.unit = unit};
    for (size_t i = 0; i < PDX_SKETCH_FEATURES; i++)
        own.features[i] = (uint16_t)(sketch->features[i] >> 8);
    const base *best = NULL;
    unsigned best_percent = LEAST_PERCENT - 1;
    for (size_t i = 0; i < LISTED_FEATURES && best_percent < 100; i++) {
        uint32_t slot = *slot_of(bases, sketch->features[i]);
        if (slot == 0 || (uint8_t)slot != check_of(sketch->features[i]))
            continue;
        const base *other = &bases->ring[(slot >> CHECK_BITS) - 1];
        unsigned percent = agreement(&own, other);
        if (percent > best_percent) {
            best = other;
            best_percent = percent;
        }
    }
    if (best != NULL)
        return best->unit;
    remember(bases, &own, sketch);
    return (pdx_unit_ref){0};
}
