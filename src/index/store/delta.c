/* The encoder is greedy, after Bentley and McIlroy, "Data compression using long common strings".
 * A table holds every eighth place of the base, under the hash of the 16 bytes there. Every place
 * of the unit is looked up, and a match is extended both ways. The common start and end of the two
 * are found first, so most near-copies need no table. Short matches are left for zstd. */
#include "index/store/delta.h"

#include "base/compiler.h"

enum {
    HASHED_BYTES = 16,
    STRIDE = 8,
    LEAST_COPY_BYTES = 24,
    MOST_NUMBER_BYTES = 6,
    NUMBER_BITS = 6,
    NUMBER_GOES_ON = 1 << NUMBER_BITS,
};

static uint8_t *put_number(uint8_t *at, size_t number)
{
    for (; number >= NUMBER_GOES_ON; number >>= NUMBER_BITS)
        *at++ = (uint8_t)(number % NUMBER_GOES_ON + NUMBER_GOES_ON);
    *at++ = (uint8_t)number;
    return at;
}

static uint64_t get_number(pdx_scan *scan)
{
    uint64_t number = 0;
    for (unsigned i = 0; i < MOST_NUMBER_BYTES && scan->at < scan->end; i++) {
        uint8_t byte = *scan->at++;
        number |= (uint64_t)(byte % NUMBER_GOES_ON) << i * NUMBER_BITS;
        if (byte < NUMBER_GOES_ON)
            return number;
    }
    scan->bad = true;
    return 0;
}

/* How many bytes agree from `a` and `b` on, up to `most`. */
static size_t agree_forward(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t size = 0;
    while (size + 8 <= most && pdx_load64(a + size) == pdx_load64(b + size))
        size += 8;
    while (size < most && a[size] == b[size])
        size++;
    return size;
}

/* The same for the bytes before them. */
static size_t agree_backward(const uint8_t *a, const uint8_t *b, size_t most)
{
    size_t size = 0;
    while (size + 8 <= most && pdx_load64(a - size - 8) == pdx_load64(b - size - 8))
        size += 8;
    while (size < most && *(a - size - 1) == *(b - size - 1))
        size++;
    return size;
}

typedef struct encoder {
    pdx_bytes base, unit;
    uint8_t *at, *end; /* the room that is left for the delta; `at` is NULL once it is too little */
    size_t done;       /* the bytes of the unit that the edits so far give */
    size_t base_done;  /* where the last copy ended in the base */
} encoder;

static void put_bytes(encoder *code, size_t until)
{
    size_t size = until - code->done;
    if (code->at == NULL || size + 3 * MOST_NUMBER_BYTES > (size_t)(code->end - code->at)) {
        code->at = NULL;
        return;
    }
    code->at = put_number(code->at, size);
    memcpy(code->at, code->unit.data + code->done, size);
    code->at += size;
}

/* An edit that ends by copying `size` bytes from `from` in the base to `to` in the unit. */
static void put_edit(encoder *code, size_t to, size_t from, size_t size)
{
    put_bytes(code, to);
    if (code->at != NULL) {
        size_t last = code->base_done;
        code->at = put_number(code->at, from >= last ? 2 * (from - last) : 2 * (last - from) - 1);
        code->at = put_number(code->at, from + size == code->base.size ? 0 : size);
    }
    code->done = to + size;
    code->base_done = from + size;
}

static size_t slot_of(const uint8_t *bytes)
{
    uint64_t hash =
        pdx_load64(bytes) * 0x9E3779B97F4A7C15U + pdx_load64(bytes + 8) * 0xC2B2AE3D27D4EB4FU;
    return hash / (UINT64_MAX / PDX_DELTA_SLOTS + 1);
}

/* Makes an edit if the bytes around `at`, before `until`, repeat those around `from` in the base.
 */
static bool try_copy(encoder *code, size_t at, size_t until, size_t from)
{
    const uint8_t *own = code->unit.data + at, *other = code->base.data + from;
    if (from + HASHED_BYTES > code->base.size || memcmp(own, other, HASHED_BYTES) != 0)
        return false;
    size_t after = agree_forward(own, other, PDX_MIN(until - at, code->base.size - from));
    size_t before = agree_backward(own, other, PDX_MIN(at - code->done, from));
    if (before + after >= LEAST_COPY_BYTES)
        put_edit(code, at - before, from - before, before + after);
    return before + after >= LEAST_COPY_BYTES;
}

/* Of equal stretches in the base, the table keeps the first after the common start. */
static void put_middle(encoder *code, pdx_delta_table *table, size_t until)
{
    size_t places = (code->base.size - HASHED_BYTES) / STRIDE + 1;
    memset(table, 0, sizeof *table);
    size_t first = PDX_MIN(code->base_done / STRIDE, places);
    for (size_t i = 0; i < first; i++)
        table->slots[slot_of(code->base.data + i * STRIDE)] = (uint16_t)(i * STRIDE);
    for (size_t i = places; i-- > first;)
        table->slots[slot_of(code->base.data + i * STRIDE)] = (uint16_t)(i * STRIDE);
    for (size_t at = code->done; at + HASHED_BYTES <= until && code->at != NULL;) {
        size_t in_step = PDX_MIN(code->base_done + (at - code->done), code->base.size);
        bool copied = try_copy(code, at, until, in_step) ||
                      try_copy(code, at, until, table->slots[slot_of(code->unit.data + at)]);
        at = copied ? code->done : at + 1;
    }
}

size_t pdx_delta_encode(pdx_delta_table *table, pdx_unit base, pdx_unit unit, uint8_t *out,
                        size_t room_bytes)
{
    pdx_bytes old = base.bytes, own = unit.bytes;
    size_t shorter = PDX_MIN(old.size, own.size);
    if (room_bytes < 1 + 2 * MOST_NUMBER_BYTES || shorter < LEAST_COPY_BYTES)
        return 0;
    encoder code = {.base = old, .unit = own, .at = out, .end = out + room_bytes};
    *code.at++ = PDX_MARK_DELTA;
    code.at = put_number(code.at, pdx_unit_place(unit.key) - pdx_unit_place(base.key));
    code.at = put_number(code.at, (uint32_t)base.key);
    size_t start = agree_forward(old.data, own.data, shorter);
    if (start >= LEAST_COPY_BYTES)
        put_edit(&code, 0, 0, start);
    size_t end = agree_backward(old.data + old.size, own.data + own.size,
                                PDX_MIN(old.size, own.size - code.done));
    end = end >= LEAST_COPY_BYTES ? end : 0;
    if (own.size - end - code.done >= LEAST_COPY_BYTES)
        put_middle(&code, table, own.size - end);
    if (end > 0)
        put_edit(&code, own.size - end, old.size - end, end);
    else if (code.done < own.size)
        put_bytes(&code, own.size);
    return code.at != NULL ? (size_t)(code.at - out) : 0;
}

uint64_t pdx_delta_base(pdx_scan *delta, uint64_t key)
{
    (void)pdx_scan_bytes(delta, 1);
    uint64_t back = get_number(delta), number = get_number(delta);
    uint64_t base = pdx_unit_key(pdx_unit_place(key) - (uint32_t)back, (uint32_t)number);
    delta->bad |= back > pdx_unit_place(key) || number > UINT32_MAX || base >= key;
    return base;
}

/* Moves bytes from `source` to the unit, of which `done` are there, and returns how many. */
static size_t take(pdx_scan *source, uint64_t size, uint8_t *out, size_t done)
{
    const uint8_t *bytes = pdx_scan_bytes(source, size);
    source->bad |= size > PDX_UNIT_BYTES - done;
    if (source->bad)
        return 0;
    memcpy(out + done, bytes, size);
    return size;
}

size_t pdx_delta_apply(pdx_scan *delta, pdx_bytes base, uint8_t *out)
{
    size_t done = 0;
    for (pdx_scan old = pdx_scan_of(base.data, base.size); !delta->bad && delta->at < delta->end;) {
        done += take(delta, get_number(delta), out, done);
        if (delta->at == delta->end)
            break;
        uint64_t step = get_number(delta), size = get_number(delta);
        uint64_t from = (uint64_t)(old.at - base.data) + (step % 2 ? ~(step / 2) : step / 2);
        old.at = base.data;
        (void)pdx_scan_bytes(&old, from);
        done += take(&old, size != 0 ? size : base.size - from, out, done);
        delta->bad |= old.bad;
    }
    return done;
}
