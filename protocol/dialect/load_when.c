/* Reads `when` and `since`: which displays have a command, or take one of its editions. */
#include "protocol/dialect/byte_pattern.h"
#include "protocol/dialect/loader.h"

#include <string.h>
#include <strings.h>

static bool load_test(sicp_loader *loader, const sicp_node *node, bool of_report, sicp_when_test *test)
{
    static const struct {
        const char *start;
        sicp_when_kind kind;
    } words[] = {{"not ", SICP_WHEN_NOT_GLOB}, {"from ", SICP_WHEN_FROM}, {"before ", SICP_WHEN_BEFORE}};
    if (!sicp_loader_text(loader, node, &test->pattern))
        return false;
    if (of_report) {
        test->kind = SICP_WHEN_BYTES;
        return sicp_byte_pattern_is_valid(test->pattern) ||
               sicp_node_fail(node, loader->error, "report needs bytes such as \"FD ?? *\", not \"%s\"", test->pattern);
    }
    test->kind = sicp_same_name(test->pattern, "unknown") ? SICP_WHEN_UNKNOWN : SICP_WHEN_GLOB;
    for (size_t i = 0; i < SICP_COUNT(words) && test->kind == SICP_WHEN_GLOB; i++) {
        if (strncasecmp(test->pattern, words[i].start, strlen(words[i].start)) == 0) {
            test->kind = words[i].kind;
            test->pattern += strlen(words[i].start);
        }
    }
    bool needs_version = test->kind == SICP_WHEN_FROM || test->kind == SICP_WHEN_BEFORE;
    return !needs_version || strpbrk(test->pattern, "0123456789") ||
           sicp_node_fail(node, loader->error, "from and before need a version, as in \"from 2.05\"");
}

static bool load_condition(sicp_loader *loader, const sicp_node *node, sicp_when_condition *condition)
{
    const sicp_node *items = sicp_node_items(node, &condition->test_count);
    if (condition->test_count == 0)
        return sicp_node_fail(node, loader->error, "%s needs the answer to look for", node->key);
    if (!sicp_same_name(node->key, "report"))
        condition->property = sicp_arena_copy(loader->arena, node->key);
    sicp_when_test *tests = sicp_arena_alloc(loader->arena, condition->test_count, sizeof *tests);
    condition->tests = tests;
    for (size_t i = 0; i < condition->test_count; i++) {
        if (!load_test(loader, &items[i], !condition->property, &tests[i]))
            return false;
    }
    return true;
}

static bool load_rules(sicp_loader *loader, const sicp_node *node, sicp_when *when)
{
    size_t rule_count = 0;
    const sicp_node *rules = sicp_node_items(node, &rule_count);
    size_t total = 0;
    bool shaped = rule_count > 0;
    for (size_t r = 0; r < rule_count; r++) {
        shaped &= rules[r].kind == SICP_NODE_MAP && rules[r].count > 0;
        total += rules[r].count;
    }
    if (!shaped)
        return sicp_node_fail(node, loader->error, "when names what to look for, as in {sicp_version: from 2.05}");

    sicp_when_condition *next = sicp_arena_alloc(loader->arena, total, sizeof *next);
    *when = (sicp_when){next, total};
    for (size_t r = 0; r < rule_count; r++) {
        next->starts_rule = true;
        for (size_t c = 0; c < rules[r].count; c++) {
            if (!load_condition(loader, &rules[r].items[c], next++))
                return false;
        }
    }
    return true;
}

/* `since: {sicp_version: 2.10}` is short for `when: {sicp_version: from 2.10}`. */
static bool load_since(sicp_loader *loader, const sicp_node *node, sicp_when *when)
{
    if (node->kind != SICP_NODE_MAP || node->count != 1 || !strpbrk(node->items[0].text, "0123456789"))
        return sicp_node_fail(node, loader->error, "since must name one version, as in {sicp_version: 2.10}");
    sicp_when_test *test = sicp_arena_alloc(loader->arena, 1, sizeof *test);
    sicp_when_condition *condition = sicp_arena_alloc(loader->arena, 1, sizeof *condition);
    test->kind = SICP_WHEN_FROM;
    *condition = (sicp_when_condition){sicp_arena_copy(loader->arena, node->items[0].key), test, 1, true};
    *when = (sicp_when){condition, 1};
    return sicp_loader_text(loader, &node->items[0], &test->pattern);
}

bool sicp_load_when(sicp_loader *loader, const sicp_node *node, sicp_command *command)
{
    const sicp_node *when = sicp_node_get(node, "when");
    const sicp_node *since = sicp_node_get(node, "since");
    if (when && since)
        return sicp_node_fail(since, loader->error,
                              "a command has since or when, not both; when can say \"from 2.10\"");
    return (!when || load_rules(loader, when, &command->when)) && (!since || load_since(loader, since, &command->when));
}

bool sicp_load_like(sicp_loader *loader, const sicp_node *node, sicp_field *field)
{
    if (!node)
        return true;
    sicp_when_condition *like = sicp_arena_alloc(loader->arena, 1, sizeof *like);
    field->like = like;
    return load_condition(loader, node, like);
}
