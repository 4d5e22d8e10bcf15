#include "gateway/scan/ports.h"

#include <dirent.h>
#include <glob.h>
#include <libserialport.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SYSFS "/sys/class/tty"

static const char *stable_path(const glob_t *links, const char *node)
{
    for (size_t i = 0; i < links->gl_pathc; i++) {
        char *target = realpath(links->gl_pathv[i], NULL);
        bool same = target && strcmp(target, node) == 0;
        free(target);
        if (same)
            return links->gl_pathv[i];
    }
    return node;
}

static serial_port describe(sicp_arena *arena, const struct sp_port *port, const glob_t *links)
{
    const char *node = sp_get_port_name(port);
    const char *path = stable_path(links, node);
    const char *description = sp_get_port_description(port);
    sicp_text words = {0};
    if (path != node)
        sicp_text_add(&words, "(%s)", node);
    if (description && sp_get_port_transport(port) == SP_TRANSPORT_USB)
        sicp_text_join(&words, "  ", description);
    if (access(node, R_OK | W_OK) != 0)
        sicp_text_join(&words, "  ", "(no permission)");
    char *printable = sicp_arena_copy(arena, sicp_text_get(&words));
    sicp_make_printable(printable);
    sicp_text_free(&words);
    return (serial_port){sicp_arena_copy(arena, sicp_is_printable(path) ? path : node), printable};
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(sp_get_port_name(*(struct sp_port *const *)a), sp_get_port_name(*(struct sp_port *const *)b));
}

typedef struct {
    struct sp_port **items;
    size_t count;
} port_list;

/* A container sees the host's ports in sysfs, but has nodes only for those that it was given. */
static void add_if_present(port_list *ports, const char *node)
{
    struct sp_port *port = NULL;
    if (access(node, F_OK) != 0 || sp_get_port_by_name(node, &port) != SP_OK)
        return;
    ports->items = sicp_require(reallocarray(ports->items, ports->count + 1, sizeof(struct sp_port *)));
    ports->items[ports->count++] = port;
}

/* libserialport 0.1.2 gives no list at all if one port lacks its node. */
static void add_from_sysfs(port_list *ports)
{
    DIR *folder = opendir(SYSFS);
    if (!folder)
        return;
    for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
        char *link = sicp_format(SYSFS "/%s", entry->d_name);
        char *node = sicp_format("/dev/%s", entry->d_name);
        char target[PATH_MAX] = "";
        if (readlink(link, target, sizeof target - 1) > 0 && !strstr(target, "/virtual/"))
            add_if_present(ports, node);
        free(link);
        free(node);
    }
    closedir(folder);
}

static port_list find_ports(void)
{
    port_list ports = {0};
    struct sp_port **listed = NULL;
    if (sp_list_ports(&listed) == SP_OK) {
        for (struct sp_port **port = listed; *port; port++)
            add_if_present(&ports, sp_get_port_name(*port));
        sp_free_port_list(listed);
    } else {
        add_from_sysfs(&ports);
    }
    if (ports.count)
        qsort(ports.items, ports.count, sizeof(struct sp_port *), by_name);
    return ports;
}

const serial_port *ports_list(sicp_arena *arena, size_t *count)
{
    port_list ports = find_ports();
    serial_port *listed = sicp_arena_alloc(arena, ports.count, sizeof *listed);
    glob_t links = {0};
    (void)glob("/dev/serial/by-id/*", 0, NULL, &links);
    for (size_t i = 0; i < ports.count; i++) {
        listed[i] = describe(arena, ports.items[i], &links);
        sp_free_port(ports.items[i]);
    }
    globfree(&links);
    free(ports.items);
    *count = ports.count;
    return listed;
}
