/* The keys of displays and groups. Each is a topic level, so they share one set of names. */
#include "gateway/config/loader.h"

#include <search.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const char *key;
    const sicp_node *node;
    int display;
} claim;

static int compare(const void *a, const void *b)
{
    return strcasecmp(((const claim *)a)->key, ((const claim *)b)->key);
}

/* Returns NULL if the key is fine. */
static const char *fault_of(const char *key)
{
    size_t length = strlen(key);
    if (!length || key[0] == ' ' || key[length - 1] == ' ')
        return "must not be empty, or start or end with a space";
    if (strstr(key, "\u00A0"))
        return "holds a no-break space, as text from a web page does; type a plain one";
    if (!sicp_is_printable(key))
        return "must be printable text";
    if (strpbrk(key, "/+#") || key[0] == '$')
        return "is a topic level, so it must not hold /, + or #, or start with $; \"name:\" takes any text";
    if (strcasecmp(key, "bridge") == 0)
        return "is taken by the gateway's own topics; choose another";
    return NULL;
}

static bool fail_taken(loader *l, const claim *first, const claim *second)
{
    const char *place = config_place(l, first->node);
    if (strcmp(first->key, second->key) != 0)
        return sicp_node_fail(second->node, l->error, "\"%s\" differs only by case from \"%s\" (%s); rename one",
                              second->key, first->key, place);
    return sicp_node_fail(second->node, l->error, "\"%s\" is already the key of a display (%s); rename one",
                          second->key, place);
}

bool config_claim_key(loader *l, const sicp_node *node, int display, const char **key)
{
    const char *fault = fault_of(node->key);
    if (strlen(node->key) > CONFIG_KEY_MAX)
        return sicp_node_fail(node, l->error, "this key is longer than the limit of %d bytes", CONFIG_KEY_MAX);
    if (fault)
        return sicp_node_fail(node, l->error, "the key \"%s\" %s", node->key, fault);

    claim *fresh = sicp_arena_alloc(&l->scratch, 1, sizeof *fresh);
    *fresh = (claim){node->key, node, display};
    const claim *holder = *(claim **)sicp_require(tsearch(fresh, &l->keys, compare));
    *key = sicp_arena_copy(&l->settings->arena, node->key);
    return holder == fresh || fail_taken(l, holder, fresh);
}

int config_find_display(const loader *l, const char *key)
{
    claim *const *found = tfind(&(claim){.key = key}, &l->keys, compare);
    return found ? (*found)->display : -1;
}

void config_forget_keys(loader *l)
{
    /* A tree's node starts with its item. */
    while (l->keys)
        tdelete(*(claim **)l->keys, &l->keys, compare);
}
