/* The names in the options are few, and are searched in turn. All others are kept in a hash table
 * of fixed size, so that an input with ever new names cannot exhaust the memory. */
#include "input/formats/field_table.h"

#include <stdio.h>
#include <xxhash.h>

#include "base/memory.h"
#include "input/stream/encodings/utf8.h"

enum {
    MOST_NAMES = 2048,
    SLOTS = 2 * MOST_NAMES,
    MOST_NAMES_BYTES = 64 * 1024,
    MOST_LISTED_BYTES = 300, /* of the names that a warning lists */
};

/* A name that an option has. */
typedef struct choice {
    pdx_bytes name;
    pdx_field field;
    const char *option; /* what to call it if the name is missing; NULL for --text-field */
    bool noted;         /* the input has it */
} choice;

struct pdx_field_table {
    pdx_field_options options;
    char *texts;                      /* see pdx_field_table_texts */
    choice *choices;                  /* those of --fields, --text-field and --store-field */
    size_t choice_count;              /* their number */
    size_t missing;                   /* how many of them may get a warning, and are not noted */
    char seen[MOST_LISTED_BYTES + 1]; /* the first names that were noted, with ", " between them */
    bool seen_more;                   /* there were others, for which `seen` had no room */
    bool told_full;                   /* the warning about too many names has been given */
    /* The names that no option has. The first is `text`. */
    size_t count, names_size;        /* how much of `fields` and of `names` is in use */
    uint16_t slots[SLOTS];           /* a place in `fields`, from 1, or 0; probed linearly */
    pdx_field fields[MOST_NAMES];    /* in the order in which they were met */
    uint8_t names[MOST_NAMES_BYTES]; /* the bytes of their names */
};

static uint32_t text_number(const pdx_field_table *table)
{
    return table->options.only_stored ? PDX_SPAN_STORED : 0;
}

static pdx_bytes list_of(const char *list)
{
    return pdx_string(list != NULL ? list : "");
}

/* An attribute of XML is often written with @ before its name. */
static choice *find_choice(const pdx_field_table *table, pdx_bytes name)
{
    choice *marked = NULL;
    for (choice *at = table->choices; at < table->choices + table->choice_count; at++) {
        if (at->name.size == name.size && pdx_same(at->name, name))
            return at;
        if (marked == NULL && at->name.size == name.size + 1 && at->name.data[0] == '@' &&
            pdx_same(pdx_after(at->name, 1), name))
            marked = at;
    }
    return marked;
}

static void add_choice(pdx_field_table *table, pdx_bytes name, pdx_field field, const char *option)
{
    const choice *earlier = find_choice(table, name);
    if (name.size == 0 || (earlier != NULL && earlier->name.size == name.size))
        return;
    table->choices[table->choice_count++] = (choice){name, field, option, false};
    table->missing += option != NULL;
}

/* Without --fields, a field of --text-field gets no name here, and is spelled as the input has it.
 */
static bool add_texts(pdx_field_table *table, pdx_error *err)
{
    const choice *unnamed = find_choice(table, PDX_UNNAMED);
    for (pdx_bytes rest = list_of(table->options.texts); rest.size > 0;) {
        pdx_bytes name = pdx_trim(pdx_cut(&rest, ','));
        if (table->options.indexed != NULL && unnamed == NULL && find_choice(table, name) == NULL)
            return pdx_fail(err, PDX_ERR_USAGE,
                            "beside --fields, what --text-field names makes the field 'text'; add "
                            "'text' or '%.*s' to --fields",
                            (int)name.size, (const char *)name.data);
        add_choice(table, name, unnamed != NULL ? unnamed->field : (pdx_field){0}, NULL);
    }
    return true;
}

static bool add_choices(pdx_field_table *table, pdx_error *err)
{
    pdx_bytes indexed = list_of(table->options.indexed);
    pdx_bytes texts = list_of(table->options.texts);
    pdx_bytes stored = list_of(table->options.stored);
    size_t most =
        3 + pdx_count_byte(indexed, ',') + pdx_count_byte(texts, ',') + pdx_count_byte(stored, ',');
    table->choices = pdx_alloc_array(most, sizeof(choice), err);
    if (indexed.size + texts.size > 0)
        table->texts =
            pdx_format(err, "%s%s%s", (const char *)indexed.data,
                       indexed.size > 0 && texts.size > 0 ? "," : "", (const char *)texts.data);
    if (pdx_failed(err))
        return false;
    for (uint32_t number = 0; indexed.size > 0; number++) {
        pdx_bytes name = pdx_trim(pdx_cut(&indexed, ','));
        add_choice(table, name, (pdx_field){name, number}, "--fields");
    }
    if (!add_texts(table, err))
        return false;
    while (stored.size > 0) {
        pdx_bytes name = pdx_trim(pdx_cut(&stored, ','));
        add_choice(table, name, (pdx_field){name, PDX_SPAN_STORED}, "--store-field");
    }
    return true;
}

/* The field with this name, which is added if it is new. NULL if there is no room for it. */
static const pdx_field *intern(pdx_field_table *table, pdx_bytes name)
{
    size_t slot = XXH3_64bits(name.data, name.size) % SLOTS;
    for (; table->slots[slot] != 0; slot = (slot + 1) % SLOTS) {
        const pdx_field *field = &table->fields[table->slots[slot] - 1];
        if (field->name.size == name.size && memcmp(field->name.data, name.data, name.size) == 0)
            return field;
    }
    if (table->count == MOST_NAMES || name.size > MOST_NAMES_BYTES - table->names_size)
        return NULL;
    name.data = memcpy(table->names + table->names_size, name.data, name.size);
    table->names_size += name.size;
    table->fields[table->count++] = (pdx_field){name, text_number(table)};
    table->slots[slot] = (uint16_t)table->count;
    return &table->fields[table->count - 1];
}

pdx_field_table *pdx_field_table_create(const pdx_field_options *options, pdx_error *err)
{
    pdx_field_table *table = pdx_alloc(sizeof *table, err);
    if (table == NULL)
        return NULL;
    table->options = *options;
    intern(table, PDX_UNNAMED);
    if (add_choices(table, err))
        return table;
    pdx_field_table_free(table);
    return NULL;
}

void pdx_field_table_free(pdx_field_table *table)
{
    if (table == NULL)
        return;
    pdx_free(table->choices);
    pdx_free(table->texts);
    pdx_free(table);
}

const pdx_field_options *pdx_field_table_options(const pdx_field_table *table)
{
    return &table->options;
}

const char *pdx_field_table_texts(const pdx_field_table *table)
{
    return table->texts;
}

const pdx_field *pdx_field_chosen(pdx_field_table *table, pdx_bytes name)
{
    const choice *found = find_choice(table, name);
    if (found == NULL)
        return NULL;
    return found->field.name.size > 0 ? &found->field : pdx_field_unchosen(table, name);
}

const pdx_field *pdx_field_unchosen(pdx_field_table *table, pdx_bytes name)
{
    if (table->options.indexed != NULL || table->options.none)
        return NULL;
    if (name.size == 0 || (name.size == 4 && memcmp(name.data, "text", 4) == 0))
        return &table->fields[0];
    uint8_t valid[PDX_MAX_SPAN_NAME_BYTES];
    size_t size = pdx_utf8_copy(valid, sizeof valid, &name, false, &(bool){false});
    const pdx_field *field = intern(table, (pdx_bytes){valid, size});
    if (field == NULL && !table->told_full)
        pdx_notice(table->options.observer,
                   "the input has more than %zu names of fields; the text of further ones is "
                   "stored as 'text'",
                   table->count);
    table->told_full |= field == NULL;
    return field != NULL ? field : &table->fields[0];
}

const pdx_field *pdx_field_named(pdx_field_table *table, pdx_bytes name)
{
    const pdx_field *field = pdx_field_chosen(table, name);
    return field != NULL ? field : pdx_field_unchosen(table, name);
}

static void mark_noted(pdx_field_table *table, choice *found)
{
    table->missing -= found->option != NULL && !found->noted;
    found->noted = true;
}

void pdx_field_note(pdx_field_table *table, pdx_bytes name)
{
    if (table->missing == 0 || name.size == 0)
        return;
    choice *found = find_choice(table, name);
    if (found != NULL && found->field.name.size > 0)
        mark_noted(table, find_choice(table, found->field.name));
    if (table->seen_more || pdx_list_place(table->seen, name) != 0)
        return;
    size_t size = strlen(table->seen);
    table->seen_more = size + 2 + name.size > MOST_LISTED_BYTES;
    if (!table->seen_more)
        (void)snprintf(table->seen + size, sizeof table->seen - size, "%s%.*s",
                       size > 0 ? ", " : "", (int)name.size, (const char *)name.data);
}

void pdx_field_tell_missing(const pdx_field_table *table)
{
    for (const choice *at = table->choices; at < table->choices + table->choice_count; at++)
        if (at->option != NULL && !at->noted)
            pdx_notice(table->options.observer,
                       "no record has the field '%.*s', which %s names; the fields seen are: %s%s",
                       (int)at->name.size, (const char *)at->name.data, at->option,
                       table->seen[0] != '\0' || table->seen_more ? table->seen : "none",
                       table->seen_more ? " and others" : "");
}
