#include "support.h"

#include <stdio.h>
#include <stdlib.h>

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        fail_msg("expected \"%s\" in \"%s\"", part, text);
}

const sicp_catalog *built_ins(void)
{
    static sicp_catalog *catalog;
    if (!catalog)
        catalog = sicp_catalog_new();
    return catalog;
}

const sicp_dialect *built_in(const char *name)
{
    const sicp_dialect *dialect = sicp_catalog_find(built_ins(), name, NULL);
    assert_non_null(dialect);
    return dialect;
}

const sicp_dialect *loaded(const char *yaml)
{
    static sicp_catalog *catalog;
    sicp_catalog_free(catalog);
    catalog = sicp_catalog_over(built_ins());
    sicp_error error;
    const sicp_dialect *dialect = sicp_catalog_add(catalog, "my.yaml", yaml, strlen(yaml), &error);
    if (!dialect)
        fail_msg("%s", error.message);
    return dialect;
}

const sicp_field *field_of(const sicp_dialect *dialect, const char *property)
{
    sicp_error error;
    const sicp_field *field = sicp_dialect_require_field(dialect, property, &error);
    if (!field)
        fail_msg("%s", error.message);
    return field;
}

char *read_test_file(const char *name)
{
    char *path = sicp_format("%s/%s", TESTS_DIR, name);
    FILE *file = sicp_require(fopen(path, "r"));
    char *text = NULL;
    size_t capacity = 0;
    assert_true(getdelim(&text, &capacity, '\0', file) > 0);
    fclose(file);
    free(path);
    return text;
}

sicp_data data_of(const char *hex)
{
    sicp_data data = {0};
    size_t length = 0;
    assert_true(sicp_parse_hex(hex, data.bytes, SICP_DATA_MAX, &length));
    data.length = (uint8_t)length;
    return data;
}

const char *hex_of(const uint8_t *bytes, size_t length)
{
    static sicp_text text;
    sicp_text_free(&text);
    sicp_text_add_hex(&text, bytes, length);
    return sicp_text_get(&text);
}

bool next_pair(char **list, char **property, char **value)
{
    if (!*list || !**list)
        return false;
    *property = strsep(list, "=");
    *value = *list;
    assert_non_null(*value);
    char *next = strchr(*value, '=');
    while (next && *next != ' ')
        next--;
    if (next)
        *next++ = '\0';
    *list = next;
    return true;
}

bool encode_set(const sicp_dialect *dialect, const char *pairs, const char *block, sicp_frame *set, sicp_error *error)
{
    sicp_change changes[16];
    sicp_write write = {dialect, changes, 0};
    char copy[512];
    snprintf(copy, sizeof copy, "%s", pairs);
    for (char *list = copy, *property = NULL, *value = NULL; next_pair(&list, &property, &value);) {
        sicp_change *change = &changes[write.count++];
        change->field = field_of(dialect, property);
        assert_true(change->field->writable && !sicp_field_is_derived(change->field));
        if (!sicp_value_parse(change->field, NULL, value, &change->value, error))
            return false;
    }
    sicp_data before = data_of(block ? block : "");
    sicp_data expected;
    return sicp_write_encode(&write, block ? &before : NULL, set, &expected, error);
}

const char *set_bytes(const sicp_dialect *dialect, const char *pairs, const char *block)
{
    static sicp_error answer;
    sicp_frame set;
    if (encode_set(dialect, pairs, block, &set, &answer))
        snprintf(answer.message, sizeof answer.message, "%02X %s", set.opcode, hex_of(set.data.bytes, set.data.length));
    return answer.message;
}

const char *reported(const sicp_dialect *dialect, const char *property, const char *block)
{
    static char text[SICP_VALUE_TEXT_MAX];
    const sicp_field *field = field_of(dialect, property);
    sicp_data data = data_of(block);
    sicp_value value = sicp_block_get(&data, field);
    sicp_value_format(field, NULL, &value, text);
    return text;
}

unsigned random_below(uint64_t *seed, unsigned bound)
{
    *seed = *seed * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(*seed >> 33) % bound;
}
