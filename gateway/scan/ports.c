#include "gateway/scan/ports.h"

#include <glob.h>
#include <libserialport.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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

static void add_port(sicp_text *lines, const struct sp_port *port, const glob_t *links)
{
    const char *node = sp_get_port_name(port);
    const char *path = stable_path(links, node);
    const char *description = sp_get_port_description(port);
    sicp_text line = {0};
    sicp_text_add(&line, "%s", path);
    if (path != node)
        sicp_text_add(&line, "  (%s)", node);
    if (description && sp_get_port_transport(port) == SP_TRANSPORT_USB)
        sicp_text_add(&line, "  %s", description);
    if (access(node, R_OK | W_OK) != 0)
        sicp_text_add(&line, "  (no permission)");
    sicp_make_printable(line.bytes);
    sicp_text_add(lines, "%s\n", line.bytes);
    sicp_text_free(&line);
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(sp_get_port_name(*(struct sp_port *const *)a), sp_get_port_name(*(struct sp_port *const *)b));
}

size_t ports_describe(sicp_text *lines)
{
    struct sp_port **ports = NULL;
    if (sp_list_ports(&ports) != SP_OK)
        return 0;
    size_t count = 0;
    while (ports[count])
        count++;
    qsort(ports, count, sizeof(struct sp_port *), by_name);

    glob_t links = {0};
    (void)glob("/dev/serial/by-id/*", 0, NULL, &links);
    size_t listed = 0;
    for (size_t i = 0; i < count; i++) {
        /* A container sees the host's ports in sysfs, but has nodes only for those that it was given. */
        if (access(sp_get_port_name(ports[i]), F_OK) == 0) {
            add_port(lines, ports[i], &links);
            listed++;
        }
    }
    globfree(&links);
    sp_free_port_list(ports);
    return listed;
}
