#include "protocol/values/list.h"

#include "protocol/values/field_bytes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool has(const sicp_value *value, int option)
{
    return memchr(value->items, option, (size_t)value->number) != NULL;
}

bool sicp_list_admits(const sicp_field *list, const sicp_value *value, const char *name, int likely)
{
    bool is_there = likely < (int)list->option_count && strcmp(list->options[likely].name, name) == 0;
    int item = is_there ? likely : sicp_field_option(list, name);
    return item < 0 || has(value, item);
}

static void add(sicp_value *value, int option)
{
    if (!has(value, option) && value->number < SICP_DATA_MAX)
        value->items[value->number++] = (uint8_t)option;
}

/* A run may wrap, as fri-mon does. */
static bool parse_run(const sicp_field *field, const sicp_sources *sources, char *item, sicp_value *value)
{
    char *dash = strchr(item, '-');
    if (field->ordered || !dash)
        return false;
    *dash = '\0';
    int first = sicp_option_find(field, sources, item);
    int last = sicp_option_find(field, sources, dash + 1);
    *dash = '-';
    if (first < 0 || last < 0)
        return false;
    for (int i = first; i != last; i = (i + 1) % (int)field->option_count)
        add(value, i);
    add(value, last);
    return true;
}

/* A name may hold spaces, so they part items only where the whole is no name. */
static bool parse_item(const sicp_field *field, const sicp_sources *sources, char *item, sicp_value *value,
                       sicp_error *error)
{
    int whole = sicp_option_find(field, sources, item);
    if (whole >= 0)
        add(value, whole);
    if (whole >= 0 || parse_run(field, sources, item, value))
        return true;
    for (char *word = NULL; (word = strsep(&item, field->ordered ? "" : " "));) {
        if (!*word || parse_run(field, sources, word, value))
            continue;
        int index = sicp_option_parse(field, sources, word, error);
        if (index < 0)
            return false;
        add(value, index);
    }
    return true;
}

static int by_index(const void *a, const void *b)
{
    return *(const uint8_t *)a - *(const uint8_t *)b;
}

bool sicp_list_parse(const sicp_field *field, const sicp_sources *sources, const char *text, sicp_value *value,
                     sicp_error *error)
{
    char *copy = sicp_copy(text);
    for (char *mark = copy; (mark = strpbrk(mark, "[]\"'"));)
        *mark = ' ';
    bool parsed = true;
    for (char *rest = copy; parsed && rest;)
        parsed = parse_item(field, sources, sicp_trim(strsep(&rest, ",")), value, error);
    free(copy);
    if (!parsed)
        return false;
    if (!field->ordered)
        qsort(value->items, (size_t)value->number, 1, by_index);
    value->cleared = value->number == 0;
    int most = field->high - field->counted;
    return !field->ordered || (value->number >= 1 && value->number <= most) ||
           sicp_fail(error, "%s takes 1 to %d names, with commas between them", field->property, most);
}

void sicp_list_format(const sicp_field *field, const sicp_sources *sources, const sicp_value *value,
                      char text[SICP_VALUE_TEXT_MAX])
{
    size_t length = 0;
    for (int i = 0; i < value->number; i++) {
        const char *name = sicp_option_name(field, sources, value->items[i]);
        name = name ? name : field->options[value->items[i]].name;
        if (length + 1 + strlen(name) >= SICP_VALUE_TEXT_MAX)
            break;
        length += (size_t)snprintf(text + length, SICP_VALUE_TEXT_MAX - length, "%s%s", i ? "," : "", name);
    }
    text[length] = '\0';
}

sicp_value sicp_list_get(const sicp_data *block, const sicp_field *field)
{
    const uint8_t *bytes = block->bytes + field->report_at;
    size_t length = (size_t)(block->length - field->report_at);
    sicp_value value = {0};
    for (size_t i = 0; !field->ordered && i < field->option_count; i++) {
        if (bytes[0] & field->options[i].report.bytes[0])
            add(&value, (int)i);
    }
    if (field->counted && bytes[0] < length)
        length = bytes[0] + 1U;
    for (size_t i = field->counted; field->ordered && i < length && i < field->report_size; i++) {
        int option = sicp_bytes_option(field, &bytes[i], SICP_FROM_DISPLAY);
        if (option >= 0)
            add(&value, option);
    }
    value.known = value.number > 0;
    value.cleared = !value.known;
    return value;
}

static void put_bits(const sicp_field *field, const sicp_value *value, uint8_t *byte)
{
    for (size_t i = 0; i < field->option_count; i++) {
        uint8_t bit = field->options[i].report.bytes[0];
        *byte = (uint8_t)(has(value, (int)i) ? *byte | bit : *byte & ~bit);
    }
}

/* A display has a fixed number of places, and no byte that means an empty one, so the last item fills the rest. */
void sicp_list_put(sicp_data *block, const sicp_field *field, const sicp_value *value)
{
    uint8_t *bytes = block->bytes + field->report_at;
    if (!field->ordered) {
        put_bits(field, value, bytes);
        return;
    }
    if (field->counted) {
        block->length = (uint8_t)(field->report_at + 1 + value->number);
        *bytes++ = (uint8_t)value->number;
    }
    for (int i = 0; value->number && bytes + i < block->bytes + block->length && i < field->report_size; i++)
        bytes[i] = field->options[value->items[i < value->number ? i : value->number - 1]].report.bytes[0];
}
