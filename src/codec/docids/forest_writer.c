/* Stores a grammar as the forest of forest.h, and predicts the size of every cut, as in Claude,
 * Fariña and Navarro, "Re-Pair Compression of Inverted Lists".
 *
 *   +--------------+--------------------------+----------------------------------+
 *   | varint: size | R_B: `size` bits, padded | R_S: `size` values, padded       |
 *   +--------------+--------------------------+----------------------------------+
 *
 * Every rule is written out once: inside its *host*, the first rule that uses it, or as a tree
 * of its own if no rule does. All other uses are leaves that point to it. */
#include "base/assert.h"
#include "base/memory.h"
#include "codec/docids/forest.h"

/* Each rule's host, or 0 for none. Rule 0 uses no other, and so is never a host. */
static uint32_t *find_hosts(const pdx_grammar *grammar, uint32_t rules, pdx_error *err)
{
    uint32_t *hosts = pdx_alloc_array(rules, sizeof *hosts, err);
    for (uint32_t rule = rules; hosts != NULL && rule-- > 0;) {
        pdx_pair pair = grammar->pairs[rule];
        if (pair.left >= PDX_RULE)
            hosts[pair.left - PDX_RULE] = rule;
        if (pair.right >= PDX_RULE)
            hosts[pair.right - PDX_RULE] = rule;
    }
    return hosts;
}

static bool hosted_by(const uint32_t *hosts, uint32_t symbol, uint32_t rule)
{
    return symbol >= PDX_RULE && hosts[symbol - PDX_RULE] == rule;
}

/* A rule adds itself and two leaves to the forest, but a tree that it adopts replaces a leaf. */
static unsigned positions_added(const pdx_grammar *grammar, const uint32_t *hosts, uint32_t rule)
{
    pdx_pair pair = grammar->pairs[rule];
    return 3U - hosted_by(hosts, pair.left, rule) -
           (pair.right != pair.left && hosted_by(hosts, pair.right, rule));
}

uint64_t *pdx_forest_predict(const pdx_grammar *grammar, uint64_t *counts, uint64_t symbols,
                             uint32_t documents, pdx_error *err)
{
    uint32_t *hosts = find_hosts(grammar, grammar->rules, err);
    uint64_t *bits =
        hosts == NULL ? NULL : pdx_alloc_array((size_t)grammar->rules + 1, sizeof *bits, err);
    if (bits != NULL) {
        /* Begin with no rules. Expanding a use of a rule adds one symbol, so taking the rules
         * back one by one gives the length of the sequence at each cut. */
        pdx_grammar_unroll_counts(grammar, 0, counts);
        for (uint32_t rule = 0; rule < grammar->rules; rule++)
            symbols += counts[rule];
        uint64_t size = 0;
        for (uint32_t cut = 0;; cut++) {
            bits[cut] = (symbols + size) * pdx_forest_width(documents, size) + size;
            if (cut == grammar->rules)
                break;
            size += positions_added(grammar, hosts, cut);
            symbols -= counts[cut];
        }
    }
    pdx_free(hosts);
    return bits;
}

/* Walks the trees in preorder twice: first to give every rule its value, since a leaf may point
 * to a later rule, and then to write. */
typedef struct planter {
    const pdx_grammar *grammar;
    const uint32_t *hosts; /* from find_hosts */
    uint32_t *values;      /* each rule's value; 0 until it has one */
    uint32_t next_value;   /* the value that stands for the next position */
    unsigned width;        /* the bits of a value */
    bool writing;          /* false during the first walk */
    uint8_t *shape;        /* R_B */
    pdx_bit_writer out;    /* R_S */
} planter;

static void plant(planter *self, uint32_t rule, uint32_t position_zero);

static void plant_child(planter *self, uint32_t symbol, bool subtree, uint32_t position_zero)
{
    if (subtree) {
        plant(self, symbol - PDX_RULE, position_zero);
        return;
    }
    self->next_value++;
    if (self->writing)
        pdx_bits_put(&self->out, symbol < PDX_RULE ? symbol : self->values[symbol - PDX_RULE],
                     self->width);
}

static void plant(planter *self, uint32_t rule, uint32_t position_zero)
{
    pdx_pair pair = self->grammar->pairs[rule];
    uint32_t position = self->next_value - position_zero;
    self->values[rule] = self->next_value++;
    if (self->writing) {
        self->shape[position / 8] |= (uint8_t)(1U << position % 8);
        pdx_bits_put(&self->out, self->grammar->expansions[rule + 1].sum, self->width);
    }
    plant_child(self, pair.left, hosted_by(self->hosts, pair.left, rule), position_zero);
    plant_child(self, pair.right,
                pair.right != pair.left && hosted_by(self->hosts, pair.right, rule), position_zero);
}

/* The trees stand in the order of their earliest rules. */
static void plant_all(planter *self, uint32_t rules, uint32_t documents)
{
    self->next_value = documents + 1;
    for (uint32_t rule = 0; rule < rules; rule++) {
        if (self->values[rule] != 0 && self->values[rule] < self->next_value)
            continue;
        uint32_t root = rule;
        while (self->hosts[root] != 0)
            root = self->hosts[root];
        plant(self, root, documents + 1);
    }
}

bool pdx_forest_store(const pdx_grammar *grammar, uint32_t rules, uint32_t documents,
                      uint32_t *values, unsigned *width, pdx_buffer *out, pdx_error *err)
{
    PDX_ASSERT(rules <= grammar->rules);
    uint32_t *hosts = find_hosts(grammar, rules, err);
    if (hosts == NULL)
        return false;
    planter self = {.grammar = grammar, .hosts = hosts, .values = values};
    memset(values, 0, rules * sizeof *values);
    plant_all(&self, rules, documents);
    uint64_t size = self.next_value - documents - 1;
    *width = self.width = pdx_forest_width(documents, size);
    size_t shape_bytes = pdx_bits_to_bytes(size);
    size_t bytes = shape_bytes + pdx_bits_to_bytes(size * self.width);
    bool ok = pdx_buffer_append_varint(out, size, err) && pdx_buffer_reserve(out, bytes, err);
    if (ok) {
        self.writing = true;
        self.shape = memset(out->data + out->size, 0, shape_bytes);
        self.out = pdx_bits_writer(self.shape + shape_bytes);
        plant_all(&self, rules, documents);
        out->size += bytes;
    }
    pdx_free(hosts);
    return ok;
}
