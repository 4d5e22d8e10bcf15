/* The `displays` section, and the links that follow from it. */
#include "gateway/config/loader.h"

#include "gateway/link/wake.h"

#include <limits.h>
#include <string.h>
#include <sys/stat.h>

enum {
    SERIAL_TIMEOUT_MS = 500,
    LAN_TIMEOUT_MS = 2000,
    TIMEOUT_MIN_MS = 10,
    TIMEOUT_MAX_MS = 60000,
    START_TIMEOUT_MIN_MS = 1000,
    START_TIMEOUT_MAX_MS = 600000,
};

static const char *const display_keys[] = {"link",    "name",          "area", "id",           "baud",    "dialect",
                                           "timeout", "start_timeout", "mac",  "wake_address", "sources", NULL};

/* What is known of a link only while loading. */
typedef struct {
    const char *identity;
    const sicp_node *baud; /* that set the link's rate, or NULL */
} link_notes;

typedef struct {
    sicp_node *items;
    size_t count;
    size_t first_added;
} entries;

static const sicp_node *as_map(loader *l, const sicp_node *node)
{
    if (node->kind == SICP_NODE_TEXT)
        node = config_expand_link(l, node);
    return node && sicp_node_expect_keys(node, display_keys, l->error) ? node : NULL;
}

static bool append(loader *l, const sicp_node *display, entries *all)
{
    if (all->count == CONFIG_DISPLAYS_MAX)
        return sicp_node_fail(display, l->error, "more than the limit of %d displays; run a second gateway",
                              CONFIG_DISPLAYS_MAX);
    all->items[all->count++] = *display;
    return true;
}

/* A display that a weaker layer has too keeps the settings that this one does not give. */
static bool gather_layer(loader *l, const sicp_node *section, entries *all)
{
    if (section->kind == SICP_NODE_LIST)
        return sicp_node_fail(section, l->error, "displays is no list; write each as \"KEY: LINK\", without a dash");
    if (!sicp_node_expect_map(section, l->error))
        return false;

    size_t weaker = all->count;
    bool *overridden = sicp_arena_alloc(&l->scratch, weaker, sizeof *overridden);
    for (size_t i = 0; i < section->count; i++) {
        const sicp_node *display = as_map(l, &section->items[i]);
        if (!display)
            return false;
        size_t at = 0;
        while (at < weaker && (overridden[at] || strcmp(all->items[at].key, display->key) != 0))
            at++;
        if (at < weaker) {
            overridden[at] = true;
            for (size_t k = 0; k < display->count; k++)
                all->items[at] = *config_node_with(l, &all->items[at], display->items[k]);
        } else if (!append(l, display, all)) {
            return false;
        }
    }
    return true;
}

/* A key that the user's configuration has too is the user's, with none of the added settings. */
static bool gather_added(loader *l, const sicp_node *section, entries *all)
{
    all->first_added = all->count;
    for (size_t i = 0; section && i < section->count; i++) {
        const sicp_node *display = &section->items[i];
        size_t at = 0;
        while (at < all->first_added && strcmp(all->items[at].key, display->key) != 0)
            at++;
        if (!sicp_node_expect_keys(display, display_keys, l->error))
            return false;
        if (at < all->first_added)
            log_warning("%s: the configuration has %s too, so its settings from there count", config_place(l, display),
                        display->key);
        else if (!append(l, display, all))
            return false;
    }
    return true;
}

static bool gather(loader *l, entries *all)
{
    const sicp_node *sections[LAYER_COUNT];
    const sicp_node *added = NULL;
    if (!config_read_added(l, &added))
        return false;
    size_t capacity = added ? added->count : 0;
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        sections[layer] = config_setting_in(l, layer, NULL, "displays");
        capacity += sections[layer] ? sections[layer]->count : 0;
    }
    all->items = sicp_arena_alloc(&l->scratch, capacity, sizeof *all->items);
    for (int layer = 0; layer < LAYER_COUNT; layer++) {
        if (sections[layer] && !gather_layer(l, sections[layer], all))
            return false;
    }
    return gather_added(l, added, all);
}

static bool read_address(loader *l, const sicp_node *display, link_address *address)
{
    const sicp_node *given = sicp_node_get(display, "link");
    if (!given)
        return sicp_node_fail(display, l->error, "%s needs a link: a device path, or a host", display->key);
    const char *text = NULL;
    if (!config_text(l, given, PATH_MAX - 1, &text))
        return false;
    if (strchr(text, '?'))
        return sicp_node_fail(given, l->error, "give the settings after the ? as keys of their own, beside link");
    if (!link_address_parse(&l->settings->arena, text, address, l->error))
        return config_blame(l, given);
    return address->kind != LINK_SERIAL || config_path(l, given, &address->name);
}

/* The same for every path to a device that is there, and for every scheme of a server's port. */
static const char *identity_of(loader *l, const link_address *address)
{
    struct stat status;
    if (address->host)
        return host_and_port_format(&l->scratch, address->host, address->port);
    if (stat(address->name, &status) != 0 || !S_ISCHR(status.st_mode))
        return address->name;
    return sicp_arena_format(&l->scratch, "#%ju", (uintmax_t)status.st_rdev);
}

static bool read_baud(loader *l, const sicp_node *node, link_address *address, link_notes *notes)
{
    int baud = 0;
    if (!node)
        return true;
    if (!link_baud_parse(node->text, &baud, l->error))
        return config_blame(l, node);
    if (!address->baud) {
        log_warning(
            "%s: baud has no effect on %s; a serial server has its own setting, or takes it from an rfc2217:// link",
            config_place(l, node), address->name);
        return true;
    }
    if (notes->baud && baud != address->baud)
        return sicp_node_fail(node, l->error, "%s cannot run at both %d and %d baud (%s); a port has one rate",
                              address->name, baud, address->baud, config_place(l, notes->baud));
    notes->baud = node;
    address->baud = baud;
    return true;
}

static bool join_link(loader *l, const sicp_node *node, link_notes *notes, display_config *display)
{
    config *settings = l->settings;
    link_address address = {.name = ""};
    if (!read_address(l, node, &address))
        return false;
    const char *identity = identity_of(l, &address);
    size_t at = 0;
    while (at < settings->link_count && strcmp(notes[at].identity, identity) != 0)
        at++;
    if (at == settings->link_count) {
        settings->links[settings->link_count++].address = address;
        notes[at].identity = identity;
    }
    const char *first = settings->links[at].address.name;
    if (address.host && strcmp(first, address.name) != 0)
        return sicp_node_fail(node, l->error, "%s and %s are one port, which speaks one protocol; keep one spelling",
                              first, address.name);
    display->link = at;
    display->timeout_ms = address.kind == LINK_SERIAL ? SERIAL_TIMEOUT_MS : LAN_TIMEOUT_MS;
    settings->links[at].display_count++;
    return read_baud(l, sicp_node_get(node, "baud"), &settings->links[at].address, &notes[at]);
}

static bool read_dialect(loader *l, const sicp_node *node, display_config *display)
{
    const char *name = "auto";
    if (!config_text(l, node, PATH_MAX, &name))
        return false;
    if (sicp_same_name(name, "auto"))
        return true;
    display->dialect = sicp_catalog_find(l->settings->catalog, name, l->error);
    return display->dialect ||
           sicp_node_fail(node, l->error, "%s, auto; a file of your own goes under \"dialects:\"", l->error->message);
}

static bool may_tell_mac(const display_config *display)
{
    return !display->dialect || sicp_dialect_field(display->dialect, "mac_address");
}

static bool read_wake(loader *l, const sicp_node *node, display_config *display)
{
    const sicp_node *mac = config_unless_blank(sicp_node_get(node, "mac"));
    const sicp_node *address = config_unless_blank(sicp_node_get(node, "wake_address"));
    display->has_mac = mac != NULL;
    display->wake_port = WAKE_DEFAULT_PORT;
    if (mac && !mac_parse(mac->text, display->mac))
        return sicp_node_fail(mac, l->error, "mac must be six bytes, such as 02:00:00:aa:bb:01, not \"%.64s\"",
                              mac->text);
    if (!address)
        return true;
    if (!mac && !may_tell_mac(display))
        return sicp_node_fail(address, l->error, "wake_address needs the display's mac");
    if (!host_and_port_parse(&l->settings->arena, address->text, &display->wake_host, &display->wake_port, l->error))
        return config_blame(l, address);
    return display->wake_port || sicp_node_fail(address, l->error, "wake_address cannot have port 0");
}

bool config_read_labels(loader *l, const sicp_node *map, const char **name, const char **area)
{
    return config_text(l, config_unless_blank(sicp_node_get(map, "name")), CONFIG_TEXT_MAX, name) &&
           config_text(l, config_unless_blank(sicp_node_get(map, "area")), CONFIG_TEXT_MAX, area);
}

static bool read_display(loader *l, const sicp_node *node, link_notes *notes)
{
    display_config *display = &l->settings->displays[l->settings->display_count];
    int id = 1;
    if (!config_claim_key(l, node, (int)l->settings->display_count++, &display->key) ||
        !sicp_node_int(sicp_node_get(node, "id"), 1, UINT8_MAX, &id, l->error))
        return false;
    display->id = (uint8_t)id;
    display->name = display->key;
    display->start_timeout_ms = CONFIG_START_TIMEOUT_MS;
    return join_link(l, node, notes, display) && config_read_labels(l, node, &display->name, &display->area) &&
           sicp_node_duration(sicp_node_get(node, "timeout"), TIMEOUT_MIN_MS, TIMEOUT_MAX_MS, &display->timeout_ms,
                              l->error) &&
           sicp_node_duration(sicp_node_get(node, "start_timeout"), START_TIMEOUT_MIN_MS, START_TIMEOUT_MAX_MS,
                              &display->start_timeout_ms, l->error) &&
           read_dialect(l, sicp_node_get(node, "dialect"), display) && read_wake(l, node, display) &&
           config_read_sources(l, sicp_node_get(node, "sources"), display);
}

static bool chain_displays(loader *l, const entries *all)
{
    config *settings = l->settings;
    for (link_config *link = settings->links; link < settings->links + settings->link_count; link++) {
        link->displays = sicp_arena_alloc(&settings->arena, link->display_count, sizeof(const display_config *));
        link->display_count = 0;
    }
    for (size_t i = 0; i < settings->display_count; i++) {
        const display_config *display = &settings->displays[i];
        link_config *link = &settings->links[display->link];
        for (size_t k = 0; k < link->display_count; k++) {
            if (link->displays[k]->id != display->id)
                continue;
            const sicp_node *id = sicp_node_get(&all->items[i], "id");
            return sicp_node_fail(id ? id : &all->items[i], l->error,
                                  "%s and %s both have id %d on %s; give each the monitor id from its menu",
                                  link->displays[k]->key, display->key, display->id, link->address.name);
        }
        link->displays[link->display_count++] = display;
    }
    return true;
}

bool config_read_displays(loader *l)
{
    config *settings = l->settings;
    entries all = {0};
    if (!gather(l, &all))
        return false;
    settings->displays = sicp_arena_alloc(&settings->arena, all.count, sizeof *settings->displays);
    settings->links = sicp_arena_alloc(&settings->arena, all.count, sizeof *settings->links);
    link_notes *notes = sicp_arena_alloc(&l->scratch, all.count, sizeof *notes);
    for (size_t i = 0; i < all.count; i++) {
        settings->displays[i].added = i >= all.first_added;
        if (!read_display(l, &all.items[i], notes))
            return false;
    }
    return chain_displays(l, &all);
}
