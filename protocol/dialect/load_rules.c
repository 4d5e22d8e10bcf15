/* Reads `match`: the rules by which detection recognises a dialect. */
#include "protocol/dialect/byte_pattern.h"
#include "protocol/dialect/loader.h"
#include "protocol/dialect/probes.h"

#include <strings.h>

static bool load_test(sicp_loader *loader, const sicp_node *node, const sicp_field *field, sicp_test *test)
{
    if (!sicp_loader_text(loader, node, &test->pattern))
        return false;
    test->negated =
        !field && strncasecmp(test->pattern, "not ", 4) == 0 && sicp_byte_pattern_is_valid(test->pattern + 4);
    if (test->negated)
        test->pattern += 4;

    if (sicp_same_name(test->pattern, "answered"))
        test->kind = SICP_TEST_ANSWERED;
    else if (sicp_same_name(test->pattern, "refused"))
        test->kind = SICP_TEST_REFUSED;
    else if (field && field->type == SICP_TYPE_TEXT)
        test->kind = SICP_TEST_LABEL;
    else if (field && sicp_same_name(test->pattern, "in range"))
        test->kind = SICP_TEST_IN_RANGE;
    else if (field && sicp_same_name(test->pattern, "out of range"))
        test->kind = SICP_TEST_OUT_OF_RANGE;
    else if (!field && sicp_byte_pattern_is_valid(test->pattern))
        test->kind = SICP_TEST_BYTES;
    else
        return sicp_node_fail(node, loader->error, "expected answered, refused or %s, not \"%s\"",
                              field ? "in range or out of range" : "bytes such as \"FD ?? *\"", test->pattern);
    return true;
}

static bool fail_not_harmless(sicp_loader *loader, const sicp_node *node)
{
    sicp_text all = {0};
    for (size_t i = 0; i < SICP_PROBE_COUNT; i++) {
        sicp_text_add(&all, "%s%02X%s", i ? ", " : "", sicp_probes[i].opcode, sicp_probes[i].data.length ? " " : "");
        sicp_text_add_hex(&all, sicp_probes[i].data.bytes, sicp_probes[i].data.length);
    }
    sicp_node_fail(node, loader->error,
                   "detection cannot ask for \"%s\"; name one of the harmless gets (%s), or a property read by one",
                   node->key, sicp_text_get(&all));
    sicp_text_free(&all);
    return false;
}

/* The key is a property of the dialect or the bytes of a get. */
static int find_probe(const sicp_dialect *dialect, const sicp_field *field, const char *key)
{
    uint8_t bytes[2] = {0};
    size_t length = 0;
    if (field)
        return field->readable && !sicp_field_is_derived(field)
                   ? sicp_probe_find(&dialect->commands[field->command].get)
                   : -1;
    if (!sicp_parse_hex(key, bytes, sizeof bytes, &length) || length == 0)
        return -1;
    return sicp_probe_find(&(sicp_frame){.opcode = bytes[0], .data = {(uint8_t)(length - 1), {bytes[1]}}});
}

static bool load_condition(sicp_loader *loader, const sicp_node *node, sicp_condition *condition)
{
    const sicp_field *field = sicp_dialect_field(loader->dialect, node->key);
    condition->property = field ? field->property : NULL;
    condition->probe = find_probe(loader->dialect, field, node->key);
    if (condition->probe < 0)
        return fail_not_harmless(loader, node);

    const sicp_node *items = sicp_node_items(node, &condition->test_count);
    if (condition->test_count == 0)
        return sicp_node_fail(node, loader->error, "%s needs the answer to look for", node->key);
    sicp_test *tests = sicp_arena_alloc(loader->arena, condition->test_count, sizeof *tests);
    condition->tests = tests;
    for (size_t i = 0; i < condition->test_count; i++) {
        if (!load_test(loader, &items[i], field, &tests[i]))
            return false;
    }
    return true;
}

static bool load_rule(sicp_loader *loader, const sicp_node *node, sicp_rule *rule)
{
    if (node->kind != SICP_NODE_MAP || node->count == 0)
        return sicp_node_fail(node, loader->error, "a rule names what to look for, as in {model: \"XY55*\"}");
    sicp_condition *conditions = sicp_arena_alloc(loader->arena, node->count, sizeof *conditions);
    *rule = (sicp_rule){conditions, node->count};
    for (size_t i = 0; i < node->count; i++) {
        if (!load_condition(loader, &node->items[i], &conditions[i]))
            return false;
    }
    return true;
}

bool sicp_load_rules(sicp_loader *loader, const sicp_node *match)
{
    sicp_dialect *dialect = loader->dialect;
    const sicp_node *items = sicp_node_items(match, &dialect->rule_count);
    sicp_rule *rules = sicp_arena_alloc(loader->arena, dialect->rule_count, sizeof *rules);
    dialect->rules = rules;
    for (size_t i = 0; i < dialect->rule_count; i++) {
        if (!load_rule(loader, &items[i], &rules[i]))
            return false;
    }
    return true;
}
