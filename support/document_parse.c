/* Builds the tree from libyaml's events, within the limits. */
#include "support/document.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum {
    TEXT_BYTES_PER_NODE = 64,
    PAIR_LENGTH = sizeof "\\uD83D\\uDE00" - 1,
};

#define NO_BREAK_SPACE "\xC2\xA0"
static const char no_break_space_message[] = "a no-break space, as pasted from a web page; type a plain space";

typedef struct anchor {
    struct anchor *next;
    const char *name;
    sicp_node node;
    size_t weight;
} anchor;

typedef struct {
    yaml_parser_t yaml;
    yaml_event_t event;
    sicp_arena *arena;
    const char *file;
    const char *bytes;
    size_t length;
    anchor *anchors;
    size_t anchor_count;
    size_t weight; /* nodes so far, with aliases expanded */
    sicp_error *error;
} parser;

static bool read_node(parser *p, int depth, sicp_node *node);

static sicp_node here(const parser *p)
{
    return (sicp_node){.file = p->file, .line = (int)p->event.start_mark.line + 1, .text = ""};
}

static bool fail_encoding(const parser *p)
{
    sicp_node at = {.file = p->file, .line = 1};
    for (size_t i = 0; i < p->yaml.problem_offset && i < p->length; i++)
        at.line += p->bytes[i] == '\n';
    return sicp_node_fail(&at, p->error, "%s; save the file as UTF-8", p->yaml.problem);
}

/* What is commonly wrong with a line that came by copy and paste, or NULL. Lines count from 0. */
static const char *pasting_mistake(const parser *p, size_t line)
{
    size_t i = 0;
    for (; line && i < p->length; i++)
        line -= p->bytes[i] == '\n';
    while (i < p->length && (p->bytes[i] == ' ' || p->bytes[i] == '\0'))
        i++;
    const char *start = p->bytes + i;
    const char *end = memchr(start, '\n', p->length - i);
    size_t length = end ? (size_t)(end - start) : p->length - i;
    /* Tabs may indent JSON, whose mistakes are the parser's to find. */
    if (length && *start == '\t' && p->yaml.error == YAML_SCANNER_ERROR)
        return "a tab indents this line; YAML needs spaces";
    if (length >= 3 && memcmp(start, "```", 3) == 0)
        return "this is a Markdown fence; remove the line";
    if (memmem(start, length, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)))
        return no_break_space_message;
    return NULL;
}

static bool fail_syntax(const parser *p)
{
    const yaml_parser_t *yaml = &p->yaml;
    /* libyaml often notices only on the next line. */
    for (size_t back = 0; back <= 1 && back <= yaml->problem_mark.line; back++) {
        size_t line = yaml->problem_mark.line - back;
        const char *mistake = pasting_mistake(p, line);
        if (mistake)
            return sicp_node_fail(&(sicp_node){.file = p->file, .line = (int)line + 1}, p->error, "%s", mistake);
    }
    sicp_node at = {.file = p->file, .line = (int)yaml->problem_mark.line + 1};
    if (!yaml->context)
        return sicp_node_fail(&at, p->error, "%s; check the indentation and the quotes", yaml->problem);
    return sicp_node_fail(&at, p->error, "%s %s from line %zu; check the indentation and the quotes", yaml->problem,
                          yaml->context, yaml->context_mark.line + 1);
}

static bool advance(parser *p)
{
    yaml_event_delete(&p->event);
    if (yaml_parser_parse(&p->yaml, &p->event))
        return true;
    sicp_require((void *)p->yaml.problem);
    return p->yaml.error == YAML_READER_ERROR ? fail_encoding(p) : fail_syntax(p);
}

static bool read_scalar(parser *p, sicp_node *node)
{
    const char *text = (const char *)p->event.data.scalar.value;
    const char *tag = (const char *)p->event.data.scalar.tag;
    if (strlen(text) != p->event.data.scalar.length)
        return sicp_node_fail(node, p->error, "a text must not hold a NUL character");
    if (tag && tag[0] == '!')
        return sicp_node_fail(node, p->error,
                              "tags such as !secret are not supported; quote a text that starts with !");

    bool plain = p->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE && !tag;
    bool empty = !*text || strcmp(text, "~") == 0 || strcasecmp(text, "null") == 0;
    node->kind = plain && empty ? SICP_NODE_EMPTY : SICP_NODE_TEXT;
    node->text = sicp_arena_copy(p->arena, text);
    /* Readers copy texts, so an alias of a long one must weigh more than one value. */
    p->weight += p->event.data.scalar.length / TEXT_BYTES_PER_NODE;
    return true;
}

static bool read_alias(parser *p, sicp_node *node)
{
    for (const anchor *a = p->anchors; a; a = a->next) {
        if (strcmp(a->name, (const char *)p->event.data.alias.anchor) == 0) {
            *node = a->node;
            p->weight += a->weight;
            return true;
        }
    }
    return sicp_node_fail(node, p->error, "this alias has no anchor before it; quote a text that starts with *");
}

typedef struct {
    sicp_node *items;
    size_t count;
    bool merges; /* it has the key <<, without quotes */
} collection;

static bool append(parser *p, collection *c, const sicp_node *item)
{
    if (c->count == SICP_DOCUMENT_ITEMS_MAX)
        return sicp_node_fail(item, p->error, "more than %d entries in one list or map", SICP_DOCUMENT_ITEMS_MAX);
    if ((c->count & (c->count - 1)) == 0)
        c->items = sicp_require(realloc(c->items, (c->count ? 2 * c->count : 1) * sizeof *item));
    c->items[c->count++] = *item;
    return true;
}

static const sicp_node *find_key(const collection *c, const char *key)
{
    for (size_t i = 0; i < c->count; i++) {
        if (strcmp(c->items[i].key, key) == 0)
            return &c->items[i];
    }
    return NULL;
}

/* NOLINTBEGIN(misc-no-recursion): SICP_DOCUMENT_DEPTH_MAX bounds it. */
static bool read_pair(parser *p, int depth, collection *c)
{
    sicp_node key;
    sicp_node value;
    bool plain = p->event.type == YAML_SCALAR_EVENT && p->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE;
    if (!read_node(p, depth, &key))
        return false;
    if (key.kind > SICP_NODE_TEXT)
        return sicp_node_fail(&key, p->error, "a key must be plain text");
    /* As indentation, it would make the key another map's. */
    if (plain && strncmp(key.text, NO_BREAK_SPACE, strlen(NO_BREAK_SPACE)) == 0)
        return sicp_node_fail(&key, p->error, "%s", no_break_space_message);
    const sicp_node *twin = find_key(c, key.text);
    /* Only up to a colon or an equals sign: a mistyped `password:secret` is a key. */
    if (twin)
        return sicp_node_fail(&key, p->error, "duplicate key \"%.*s\"; the first is on line %d",
                              (int)strcspn(key.text, ":="), key.text, twin->line);
    c->merges |= plain && strcmp(key.text, "<<") == 0;
    if (!advance(p) || !read_node(p, depth, &value))
        return false;
    value.key = key.text;
    value.line = key.line;
    return append(p, c, &value);
}

/* Replaces `<<: *defaults` by the entries that the map does not have itself. */
static bool merge_defaults(parser *p, collection *c)
{
    const sicp_node *found = c->merges ? find_key(c, "<<") : NULL;
    if (!found)
        return true;
    sicp_node merged = *found;
    size_t at = (size_t)(found - c->items);
    memmove(&c->items[at], &c->items[at + 1], (--c->count - at) * sizeof merged);

    size_t count = 0;
    const sicp_node *maps = sicp_node_items(&merged, &count);
    for (size_t m = 0; m < count; m++) {
        if (!sicp_node_expect_map(&maps[m], p->error))
            return false;
        for (size_t i = 0; i < maps[m].count; i++) {
            if (!find_key(c, maps[m].items[i].key) && !append(p, c, &maps[m].items[i]))
                return false;
        }
    }
    return true;
}

static bool read_items(parser *p, int depth, bool is_map, collection *c)
{
    while (advance(p)) {
        sicp_node item;
        if (p->event.type == YAML_MAPPING_END_EVENT)
            return merge_defaults(p, c);
        if (p->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        if (is_map ? !read_pair(p, depth, c) : !read_node(p, depth, &item) || !append(p, c, &item))
            return false;
    }
    return false;
}

static bool read_collection(parser *p, int depth, sicp_node *node)
{
    if (depth == SICP_DOCUMENT_DEPTH_MAX)
        return sicp_node_fail(node, p->error, "nested more than %d levels deep", SICP_DOCUMENT_DEPTH_MAX);

    collection c = {0};
    node->kind = p->event.type == YAML_MAPPING_START_EVENT ? SICP_NODE_MAP : SICP_NODE_LIST;
    bool read = read_items(p, depth + 1, node->kind == SICP_NODE_MAP, &c);
    if (read && c.count) {
        node->items = memcpy(sicp_arena_alloc(p->arena, c.count, sizeof *node), c.items, c.count * sizeof *node);
        node->count = c.count;
    }
    free(c.items);
    return read;
}

static const char *anchor_name(const parser *p)
{
    const yaml_event_t *event = &p->event;
    const yaml_char_t *name = event->type == YAML_SCALAR_EVENT           ? event->data.scalar.anchor
                              : event->type == YAML_MAPPING_START_EVENT  ? event->data.mapping_start.anchor
                              : event->type == YAML_SEQUENCE_START_EVENT ? event->data.sequence_start.anchor
                                                                         : NULL;
    return name ? sicp_arena_copy(p->arena, (const char *)name) : NULL;
}

/* Reads the node that starts at the current event. */
static bool read_node(parser *p, int depth, sicp_node *node)
{
    const char *name = anchor_name(p);
    size_t weight_before = p->weight++;
    *node = here(p);
    bool read = p->event.type == YAML_SCALAR_EVENT  ? read_scalar(p, node)
                : p->event.type == YAML_ALIAS_EVENT ? read_alias(p, node)
                                                    : read_collection(p, depth, node);
    if (!read)
        return false;
    if (p->weight > SICP_DOCUMENT_NODES_MAX) {
        sicp_node at = here(p);
        return sicp_node_fail(&at, p->error, "more than %d values once aliases are expanded", SICP_DOCUMENT_NODES_MAX);
    }
    if (!name)
        return true;
    if (++p->anchor_count > SICP_DOCUMENT_ITEMS_MAX)
        return sicp_node_fail(node, p->error, "more than %d anchors", SICP_DOCUMENT_ITEMS_MAX);
    anchor *a = sicp_arena_alloc(p->arena, 1, sizeof *a);
    *a = (anchor){p->anchors, name, *node, p->weight - weight_before};
    p->anchors = a;
    return true;
}
/* NOLINTEND(misc-no-recursion) */

static bool read_stream(parser *p, sicp_node *root)
{
    for (bool have_root = false; advance(p);) {
        if (p->event.type == YAML_STREAM_END_EVENT)
            return true;
        if (p->event.type != YAML_DOCUMENT_START_EVENT)
            continue;
        sicp_node node;
        if (!advance(p) || !read_node(p, 0, &node))
            return false;
        if (node.kind == SICP_NODE_EMPTY)
            continue;
        if (have_root)
            return sicp_node_fail(&node, p->error, "a second YAML document starts here; remove the \"---\" before it");
        *root = node;
        have_root = true;
    }
    return false;
}

/* `bad_escape` tells whether a \u escape was the cause of a failure. */
static const sicp_node *parse(parser p, bool *bad_escape)
{
    sicp_require(yaml_parser_initialize(&p.yaml) ? &p : NULL);
    yaml_parser_set_input_string(&p.yaml, (const unsigned char *)(p.length ? p.bytes : ""), p.length);
    /* libyaml knows UTF-16 only by its byte-order mark. */
    if (p.length >= 2 && (p.bytes[0] == '\0') != (p.bytes[1] == '\0'))
        yaml_parser_set_encoding(&p.yaml, p.bytes[0] ? YAML_UTF16LE_ENCODING : YAML_UTF16BE_ENCODING);

    sicp_node *root = sicp_arena_alloc(p.arena, 1, sizeof *root);
    *root = here(&p);
    bool read = read_stream(&p, root);
    *bad_escape = p.yaml.problem && strstr(p.yaml.problem, "Unicode character escape");
    yaml_event_delete(&p.event);
    yaml_parser_delete(&p.yaml);
    return read ? root : NULL;
}

/* The character that JSON's \uD83D\uDE00 at `text` stands for, or 0. */
static unsigned surrogate_pair(const char *text)
{
    char digits[9] = {0};
    uint8_t pair[4] = {0};
    size_t length = 0;
    memcpy(digits, text + 2, 4);
    memcpy(digits + 4, text + 8, 4);
    if (memcmp(text, "\\u", 2) != 0 || memcmp(text + 6, "\\u", 2) != 0 ||
        !sicp_parse_hex(digits, pair, sizeof pair, &length) || length != sizeof pair || (pair[0] & 0xFC) != 0xD8 ||
        (pair[2] & 0xFC) != 0xDC)
        return 0;
    return 0x10000U + ((pair[0] & 3U) << 18 | (unsigned)pair[1] << 10 | (pair[2] & 3U) << 8 | pair[3]);
}

/* JSON escapes an emoji as a pair of surrogates, which libyaml refuses; YAML's form is \U0001F600. */
static void join_surrogates(parser *p)
{
    char *joined = sicp_arena_alloc(p->arena, p->length + 1, 1);
    size_t length = 0;
    bool escaped = false;
    for (size_t i = 0; i < p->length;) {
        unsigned character = !escaped && p->length - i >= PAIR_LENGTH ? surrogate_pair(p->bytes + i) : 0;
        if (character) {
            length += (size_t)snprintf(joined + length, PAIR_LENGTH, "\\U%08X", character);
            i += PAIR_LENGTH;
        } else {
            escaped = !escaped && p->bytes[i] == '\\';
            joined[length++] = p->bytes[i++];
        }
    }
    p->bytes = joined;
    p->length = length;
}

const sicp_node *sicp_document_parse(sicp_arena *arena, const char *file, const char *bytes, size_t length,
                                     sicp_error *error)
{
    if (length > SICP_DOCUMENT_BYTES_MAX) {
        sicp_fail(error, "%s: larger than the limit of %d KiB", file, SICP_DOCUMENT_BYTES_MAX / 1024);
        return NULL;
    }
    parser p = {.arena = arena, .file = sicp_arena_copy(arena, file), .bytes = bytes, .length = length, .error = error};
    bool bad_escape = false;
    const sicp_node *root = parse(p, &bad_escape);
    if (!bad_escape)
        return root;
    join_surrogates(&p);
    return parse(p, &bad_escape);
}
