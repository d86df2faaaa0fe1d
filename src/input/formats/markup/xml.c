/* XML, where each element that --record names is a document. Without that option each outermost
 * element is one, and in a MediaWiki dump each page (mediawiki.c).
 *
 *     <item id="7"><title>Kite</title><by><id>3</id></by></item>    the id 7, the text Kite | 3
 *     <row Id="8" Body="Deer"/>                                     the id 8, the text Deer
 *
 * The id is the attribute or element with the best name (ids.h) that lies least deep. The text is
 * all other character data, and the record's attributes if it has nothing else. A record is read in
 * one pass, so it may be of any size.
 *
 * A fault must cost only its own record. Records may nest, so a start tag inside a record is taken
 * as a part of it only if the end tags that follow are enough to close both. Otherwise the open
 * record has lost its end tag, and the start tag begins the next one. */
#include <stdio.h>

#include "base/ascii.h"
#include "input/formats/detect.h"
#include "input/formats/format.h"
#include "input/formats/gaps.h"
#include "input/formats/ids.h"
#include "input/formats/markup/boundaries.h"
#include "input/formats/markup/mediawiki.h"
#include "input/formats/markup/scopes.h"

enum { MOST_ENTITY_BYTES = 32 * 1024, MOST_NESTED_RECORDS = 256, MOST_NAMED_SPARES = 256 };

/* An attribute that waits in case the record has no other text. */
typedef struct spare_value {
    size_t from; /* its offset among those that wait */
    const pdx_field *field;
} spare_value;

/* What the parser keeps from one record of a file to the next. */
typedef struct xml_file {
    pdx_xml xml;
    pdx_text entities; /* those that the file declares */
    pdx_text value;    /* of a field that may be the id */
    pdx_text spare;    /* the attributes of the record, in case it has no other text */
    bool at_record;    /* the scanner has read the name in the next record's start tag */
    bool records_nest; /* that has been seen in this file */
    bool has_ids;      /* the first record had an id, so one without is malformed */
    bool numbered;     /* it had none, so one without is given its number */
    bool is_wiki;      /* the file is a MediaWiki dump */
    pdx_wiki wiki;
    /* If values are recorded, the fields of the record's elements and of `spare`. */
    pdx_scopes scopes;
    spare_value spares[MOST_NAMED_SPARES];
} xml_file;

/* What is known of the record that is being read. */
typedef struct record {
    pdx_parser *parser;
    xml_file *file;
    pdx_xml_name name;   /* of its element */
    size_t depth;        /* how many elements are open inside it */
    size_t namesakes;    /* how many of those have its name */
    bool closes;         /* a look ahead has shown that it ends properly */
    size_t id_rank;      /* of the field that parser->id came from, or 0 */
    size_t spares;       /* how many of file->spares are in use */
    const char *filter;  /* if not NULL, text is taken only from these elements */
    size_t open_chosen;  /* how many elements are open that it names */
    bool met_chosen;     /* it has such an element or attribute */
    pdx_outline outline; /* tells its fields from its inline elements */
} record;

/* 0 unless the field would be a better id than the record has. `depth` is 0 for the record's
 * attributes and children. Below those, a plain "id" is that of an author or the like. */
static size_t rank_as_id(const record *self, const pdx_xml_name *name, size_t depth)
{
    const char *id_field = self->parser->options.id_field;
    if (self->id_rank != 0 && self->id_rank <= depth * PDX_ID_RANKS + 1)
        return 0;
    pdx_bytes local = pdx_xml_local(name);
    bool is_id = id_field != NULL ? pdx_xml_is(name, id_field)
                 : depth == 0     ? pdx_id_rank(local, false) != 0
                              : depth == 1 && pdx_name_place("pmid,docno,identifier", local) != 0;
    size_t rank = depth * PDX_ID_RANKS + (id_field != NULL ? 1 : pdx_id_rank(local, false));
    return is_id && (self->id_rank == 0 || rank < self->id_rank) ? rank : 0;
}

/* Makes file->value the id unless it is blank, and text too if `chosen`. */
static void take_id(record *self, size_t rank, bool chosen)
{
    pdx_parser *parser = self->parser;
    pdx_text *value = &self->file->value;
    if (chosen)
        pdx_text_add(&parser->text, pdx_text_held(value), self->file->xml.err);
    if (pdx_trim(pdx_text_held(value)).size > 0) {
        pdx_text former = parser->id;
        parser->id = *value;
        *value = former;
        self->id_rank = rank;
    }
    pdx_text_clear(value);
}

/* Whether the attribute just met is text. If values are recorded, *field is then its field. */
static bool is_text_attribute(const record *self, bool of_record, const pdx_field **field)
{
    const pdx_parser *parser = self->parser;
    const pdx_xml_name *key = &self->file->xml.key;
    const char *fields = parser->options.text_fields;
    bool chosen = fields != NULL ? pdx_xml_is(key, fields)
                                 : of_record && pdx_is_text_name(pdx_xml_local(key));
    if (parser->text.values == NULL)
        return chosen;
    *field = pdx_scopes_choice(&self->file->scopes, pdx_xml_bytes(key));
    if (*field != NULL)
        return true;
    if (chosen)
        *field = pdx_field_unchosen(parser->text.values->table, pdx_xml_bytes(key));
    return chosen;
}

/* Begins an attribute in file->spare, and remembers its field if values are recorded. */
static void begin_spare(record *self)
{
    xml_file *file = self->file;
    const pdx_values *values = self->parser->text.values;
    pdx_text_gap(&file->spare, file->xml.err);
    if (values != NULL && self->spares < MOST_NAMED_SPARES)
        file->spares[self->spares++] =
            (spare_value){file->spare.held.size,
                          pdx_field_unchosen(values->table, pdx_xml_bytes(&file->xml.key))};
}

/* An attribute is text if an option names it. Without --text-field and --fields, those of the
 * record itself are text if they are named like text, and the others wait in file->spare. */
static void take_attributes(record *self, bool of_record)
{
    pdx_parser *parser = self->parser;
    pdx_xml *xml = &self->file->xml;
    while (pdx_xml_attribute(xml)) {
        const pdx_field *field = NULL;
        bool chosen = is_text_attribute(self, of_record, &field);
        bool spare = !chosen && of_record && parser->options.text_fields == NULL &&
                     !pdx_starts_with(pdx_xml_bytes(&xml->key), "xmlns");
        size_t rank = rank_as_id(self, &xml->key, of_record ? 0 : self->depth + 1);
        pdx_text *to = chosen ? &parser->text : spare ? &self->file->spare : NULL;
        if (chosen && parser->text.values != NULL)
            pdx_values_begin(to, field, xml->err);
        else if (chosen)
            pdx_text_gap(to, xml->err);
        else if (spare)
            begin_spare(self);
        pdx_xml_value(xml, rank != 0 ? &self->file->value : to);
        if (rank != 0)
            take_id(self, rank, chosen);
        if (chosen)
            pdx_text_gap(to, xml->err);
        if (chosen && parser->text.values != NULL)
            pdx_scopes_resume(&self->file->scopes, xml->err);
        self->met_chosen |= chosen;
    }
}

/* Looks ahead, from just after the name in a start tag, for the end tags of that element and of the
 * record. Beyond the window it trusts a file whose records have been seen to nest. */
static bool record_closes(const record *self)
{
    const pdx_xml *xml = &self->file->xml;
    pdx_bytes sample = pdx_parser_sample(self->parser, xml->err);
    pdx_window in = pdx_window_of(sample);
    pdx_xml ahead = {.in = &in, .err = xml->err, .name = xml->name, .in_tag = true};
    size_t open = 1;
    do {
        pdx_xml_end_tag(&ahead);
        if (pdx_same(pdx_xml_bytes(&ahead.name), pdx_xml_bytes(&self->name)))
            open = ahead.closing ? open - 1 : open + !ahead.empty;
    } while (open > 0 && open <= MOST_NESTED_RECORDS && pdx_xml_next(&ahead, NULL));
    return open == 0 || (self->file->records_nest && open <= MOST_NESTED_RECORDS &&
                         sample.size == PDX_WINDOW_BYTES);
}

static pdx_text *text_target(const record *self)
{
    return self->filter == NULL || self->open_chosen > 0 ? &self->parser->text : NULL;
}

/* Reads the rest of a start tag inside the record. Returns the element's rank as the id, or 0. */
static size_t open_element(record *self)
{
    pdx_xml *xml = &self->file->xml;
    size_t rank = rank_as_id(self, &xml->name, self->depth);
    take_attributes(self, false);
    pdx_boundary boundary = pdx_outline_open(&self->outline, pdx_xml_local(&xml->name), xml->empty);
    bool chosen = pdx_xml_is(&xml->name, self->filter);
    pdx_scopes *scopes = &self->file->scopes;
    if (scopes->text != NULL)
        pdx_scopes_open(scopes, pdx_xml_bytes(&xml->name), boundary == PDX_BOUNDARY_VALUE,
                        xml->err);
    if (scopes->text != NULL && xml->empty)
        pdx_scopes_close(scopes, pdx_xml_bytes(&xml->name), xml->err);
    if (text_target(self) == NULL)
        boundary = chosen ? PDX_BOUNDARY_VALUE : PDX_BOUNDARY_NONE;
    pdx_text_add_boundary(&self->parser->text, boundary, xml->err);
    self->met_chosen |= chosen;
    self->open_chosen += chosen && !xml->empty;
    self->depth += !xml->empty;
    return xml->empty ? 0 : rank;
}

static void close_element(record *self)
{
    pdx_xml *xml = &self->file->xml;
    pdx_xml_end_tag(xml);
    pdx_boundary boundary = pdx_outline_close(&self->outline, pdx_xml_local(&xml->name),
                                              pdx_window_peek(xml->in, xml->err));
    if (text_target(self) != NULL)
        pdx_text_add_boundary(&self->parser->text, boundary, xml->err);
    if (self->file->scopes.text != NULL)
        pdx_scopes_close(&self->file->scopes, pdx_xml_bytes(&xml->name), xml->err);
    if (self->open_chosen > 0 && pdx_xml_is(&xml->name, self->filter))
        self->open_chosen--;
    self->depth -= self->depth > 0;
}

/* Reads up to the next tag. `rank` is not 0 if the text there may be the id. */
static bool take_text(record *self, size_t rank)
{
    pdx_xml *xml = &self->file->xml;
    pdx_text *to = text_target(self);
    uint64_t size_before = pdx_text_size(&self->parser->text);
    bool more = pdx_xml_next(xml, rank != 0 ? &self->file->value : to);
    if (rank != 0)
        take_id(self, rank, self->open_chosen > 0 || pdx_scopes_chosen(&self->file->scopes));
    pdx_outline_note_text(&self->outline, &self->parser->text, size_before);
    return more;
}

/* Reads up to the record's end tag. False if the file ends or the next record starts first. */
static bool take_content(record *self)
{
    pdx_xml *xml = &self->file->xml;
    for (size_t rank = 0; take_text(self, rank);) {
        bool namesake = pdx_same(pdx_xml_bytes(&xml->name), pdx_xml_bytes(&self->name));
        if (namesake && xml->closing && self->namesakes == 0)
            return true;
        if (namesake && !xml->closing && !self->closes) {
            self->closes = record_closes(self);
            self->file->records_nest |= self->closes;
            self->file->at_record = !self->closes;
            if (!self->closes)
                return false;
        }
        rank = xml->closing ? 0 : open_element(self);
        if (xml->closing)
            close_element(self);
        if (namesake)
            self->namesakes = xml->closing ? self->namesakes - 1 : self->namesakes + !xml->empty;
    }
    return false;
}

/* A number that grows whenever the record gains text that is indexed. It ends the open value. */
static uint64_t text_so_far(pdx_parser *parser, pdx_error *err)
{
    pdx_text_gap(&parser->text, err);
    return parser->text.values != NULL ? parser->text.values->indexed
                                       : pdx_text_size(&parser->text);
}

/* Adds the attributes that have waited. Those beyond the named ones go with the last of these. */
static void take_spare(const record *self, pdx_error *err)
{
    pdx_parser *parser = self->parser;
    pdx_bytes rest = pdx_text_held(&self->file->spare);
    size_t done = 0;
    for (size_t i = 0; i < self->spares; i++) {
        size_t from = PDX_MIN(self->file->spares[i].from, rest.size);
        pdx_text_add(&parser->text, (pdx_bytes){rest.data + done, from - PDX_MIN(done, from)}, err);
        done = PDX_MAX(done, from);
        pdx_values_begin(&parser->text, self->file->spares[i].field, err);
    }
    pdx_text_add(&parser->text, pdx_after(rest, done), err);
    if (self->file->spare.too_long)
        pdx_parser_tell_once(parser, &parser->told_shape,
                             "the record's attributes are cut at 256 KiB; those that --text-field "
                             "names have no limit");
}

static pdx_parsed lacks(pdx_parser *parser, const char *opener, const pdx_xml_name *name)
{
    (void)snprintf(parser->wording, sizeof parser->wording, "the record has no %s%.*s>", opener,
                   (int)name->size, (const char *)name->bytes);
    return pdx_malformed(parser, parser->wording);
}

static pdx_parsed complete(const record *self, pdx_error *err)
{
    pdx_parser *parser = self->parser;
    const pdx_parser_options *options = &parser->options;
    if (self->file->xml.broken)
        return pdx_malformed(parser, "a tag is not closed, or a < is not written as &lt;");
    bool is_file = self->id_rank == 0 && options->record_name == NULL && parser->records == 0;
    if (self->id_rank == 0 && options->id_field != NULL &&
        !(is_file && pdx_is_file_id(options->id_field)))
        return pdx_malformed(parser, "the record has no field that --id-field names");
    if (self->id_rank == 0 && self->file->has_ids)
        return pdx_malformed(parser, "the record has no id (--id-field names its field)");
    if (is_file)
        pdx_parser_name(parser, err);
    else if (self->id_rank == 0)
        pdx_parser_number_record(parser, err);
    self->file->numbered |= self->id_rank == 0;
    self->file->has_ids = !self->file->numbered;
    if (self->filter != NULL && !self->met_chosen)
        pdx_parser_tell_once(parser, &parser->told_no_field,
                             "the document has no field that --text-field names, so it is empty; "
                             "others like it are not listed");
    return PDX_PARSED_RECORD;
}

static pdx_parsed next_record(pdx_parser *parser, pdx_error *err)
{
    xml_file *file = parser->state;
    pdx_xml *xml = &file->xml;
    const char *names = parser->options.record_name;
    xml->err = err;
    if (file->is_wiki)
        return pdx_wiki_next(&file->wiki, parser, xml);
    for (bool found = file->at_record; !found; found = !names || pdx_xml_is(&xml->name, names))
        if (!pdx_xml_next(xml, NULL)) {
            pdx_parser_check_records(parser);
            return PDX_PARSED_END;
        }
    pdx_parser_mark(parser);
    file->at_record = xml->broken = false;
    if (xml->closing)
        return lacks(parser, "<", &xml->name);
    record self = {parser, file, xml->name, .depth = 0};
    pdx_scopes_begin(&file->scopes, &parser->text, err);
    if (file->scopes.text != NULL)
        pdx_scopes_open(&file->scopes, pdx_xml_bytes(&xml->name), false, err);
    self.filter = pdx_scopes_filter(&file->scopes, parser->options.text_fields);
    self.open_chosen = self.met_chosen = pdx_xml_is(&xml->name, self.filter);
    pdx_text_clear(&file->spare);
    take_attributes(&self, true);
    uint64_t before = text_so_far(parser, err);
    if (!xml->empty && !take_content(&self))
        return lacks(parser, "</", &self.name);
    if (text_so_far(parser, err) <= before)
        take_spare(&self, err);
    return complete(&self, err);
}

static bool suspect_xml(const pdx_clues *clues, pdx_advice *advice)
{
    pdx_xml_name name;
    if (!pdx_starts_with(pdx_trim(clues->head), "<") ||
        (!clues->named && !pdx_has_ending(clues->name, "xml,rss,atom,rdf,sgm,sgml")) ||
        !pdx_xml_find_records(clues->head, &name))
        return false;
    (void)snprintf(advice->text, sizeof advice->text,
                   "XML with many <%.*s> elements; if each is a document, give --record %.*s",
                   (int)PDX_MIN(name.size, 64), (const char *)name.bytes,
                   (int)PDX_MIN(name.size, 64), (const char *)name.bytes);
    return true;
}

/* Outermost elements that repeat are documents already. */
static void tell_of_records(pdx_parser *parser, pdx_bytes head)
{
    pdx_advice advice;
    pdx_window in = pdx_window_of(head);
    pdx_xml xml = {.in = &in, .err = &(pdx_error){0}};
    pdx_xml_name name;
    parser->told_many = pdx_xml_next(&xml, NULL) && pdx_xml_find_records(head, &name) &&
                        !pdx_same(pdx_xml_bytes(&name), pdx_xml_bytes(&xml.name)) &&
                        suspect_xml(&(pdx_clues){.head = head, .named = true}, &advice);
    if (parser->told_many)
        pdx_notice(parser->options.observer, "%s is indexed as one document, but looks like %s",
                   parser->input->name, advice.text);
}

/* Other records or ids than a dump's own are read as those of any XML file. */
static bool is_read_as_wiki(const pdx_parser_options *options, pdx_bytes head)
{
    return pdx_is_wiki_dump(head) &&
           (options->record_name == NULL ||
            pdx_list_place("page,revision", pdx_string(options->record_name)) != 0) &&
           (options->id_field == NULL ||
            pdx_list_place("id,title", pdx_string(options->id_field)) != 0);
}

static bool begin_xml(pdx_parser *parser, pdx_error *err)
{
    xml_file *file = parser->state;
    file->entities.most_bytes = MOST_ENTITY_BYTES;
    file->value.most_bytes = parser->id.most_bytes;
    file->spare.most_bytes = PDX_WINDOW_BYTES;
    file->xml = (pdx_xml){.in = parser->in, .entities = &file->entities};
    pdx_bytes head = pdx_parser_sample(parser, err);
    file->is_wiki = is_read_as_wiki(&parser->options, head);
    if (file->is_wiki)
        pdx_wiki_begin(&file->wiki, parser, err);
    else if (parser->options.record_name == NULL && !parser->told_many)
        tell_of_records(parser, head);
    return true;
}

static void end_xml(pdx_parser *parser)
{
    xml_file *file = parser->state;
    pdx_buffer_free(&file->entities.held);
    pdx_buffer_free(&file->value.held);
    pdx_buffer_free(&file->spare.held);
    pdx_wiki_free(&file->wiki);
}

/* Whether an element that --record names begins in `head`. */
static bool has_record(pdx_bytes head, const char *names)
{
    pdx_window in = pdx_window_of(head);
    pdx_xml xml = {.in = &in, .err = &(pdx_error){0}};
    while (pdx_xml_next(&xml, NULL))
        if (pdx_xml_is(&xml.name, names))
            return true;
    return false;
}

/* Only --record says what the documents of an XML file are, so without it the file stays text. */
static pdx_fit detect_xml(const pdx_clues *clues)
{
    const char *names = clues->fields->record_name;
    pdx_bytes start = pdx_trim(clues->head);
    if (!pdx_starts_with(start, "<"))
        return PDX_FIT_NONE;
    bool fits = pdx_is_wiki_dump(start) ||
                (names != NULL &&
                 (clues->named || pdx_has_ending(clues->name, "xml") || has_record(start, names)));
    return fits ? PDX_FIT_SIGNATURE : PDX_FIT_NONE;
}

const pdx_format_spec pdx_xml_format = {
    .name = "xml",
    .detect = detect_xml,
    .suspect = suspect_xml,
    .syntax = &(const pdx_syntax){sizeof(xml_file), begin_xml, next_record, end_xml},
    .has_fields = true,
    .has_record_name = true,
};
