/* The `http` section. No message shows a value, since a slip of indentation can join the token to any of them. */
#include "gateway/config/loader.h"

#include "gateway/base/ip_address.h"

#include <string.h>

enum {
    TOKEN_MAX = 1024,
    TOKEN_ADVISED = 16,
    HOSTS_MAX = 32,
};

static const char *const http_keys[] = {"listen", "token", "token_file", "hosts", "trusted_proxy", NULL};

static bool read_listen(loader *l, const sicp_node *node, http_config *http)
{
    const char *text = NULL;
    http->port = -1;
    if (config_text(l, node, CONFIG_TEXT_MAX, &text) &&
        host_and_port_parse(&l->settings->arena, text, &http->host, &http->port, l->error) && http->port >= 0)
        return true;
    return sicp_node_fail(node, l->error,
                          "listen must be HOST:PORT, such as 127.0.0.1:8080, or 0.0.0.0:8080 for all addresses");
}

/* The two forms count as one setting, which the strongest layer gives. */
static bool choose_token(loader *l, const sicp_node **token, const sicp_node **file)
{
    for (int layer = LAYER_COUNT - 1; layer >= 0 && !*token && !*file; layer--) {
        *token = config_unless_blank(config_setting_in(l, layer, "http", "token"));
        *file = config_unless_blank(config_setting_in(l, layer, "http", "token_file"));
    }
    return !*token || !*file || sicp_node_fail(*file, l->error, "the token is also given as http.token; keep one");
}

static bool read_token(loader *l, http_config *http)
{
    const sicp_node *node = NULL;
    const sicp_node *file = NULL;
    if (!choose_token(l, &node, &file))
        return false;
    if (!node && !file)
        return true;
    const char *text = node ? node->text : NULL;
    if (node && node->kind != SICP_NODE_TEXT)
        return sicp_node_fail(node, l->error,
                              "YAML reads this token as something other than text; put it in single quotes");
    if (file && !config_read_secret_file(l, file, "token", &http->token_file, &text))
        return false;

    /* An HTTP header cannot carry the space around it. */
    http->token = sicp_trim(sicp_arena_copy(&l->settings->arena, text));
    if (!*http->token || strlen(http->token) > TOKEN_MAX || !sicp_is_printable(http->token))
        return sicp_node_fail(node ? node : file, l->error, "the token must be 1 to %d bytes of printable text",
                              TOKEN_MAX);
    if (strlen(http->token) < TOKEN_ADVISED && !l->again)
        log_warning("http.token is short enough to be guessed; \"openssl rand -hex 16\" makes a good one");
    return true;
}

static bool add_hosts(loader *l, const sicp_node *node, http_config *http)
{
    for (char *rest = sicp_arena_copy(&l->scratch, node->text); rest;) {
        const char *name = strsep(&rest, ", ");
        int port = 0;
        if (!*name && node->kind == SICP_NODE_TEXT)
            continue;
        if (http->host_count == HOSTS_MAX || strchr(name, '/') ||
            !host_and_port_parse(&l->settings->arena, name, &http->hosts[http->host_count], &port, l->error))
            return sicp_node_fail(node, l->error, "hosts takes up to %d names, such as screens.example.org", HOSTS_MAX);
        http->host_count++;
    }
    return true;
}

static bool read_hosts(loader *l, http_config *http)
{
    size_t count = 0;
    const sicp_node *items = sicp_node_items(config_setting(l, "http", "hosts"), &count);
    http->hosts = sicp_arena_alloc(&l->settings->arena, HOSTS_MAX, sizeof *http->hosts);
    for (size_t i = 0; i < count; i++) {
        if (!add_hosts(l, &items[i], http))
            return false;
    }
    return true;
}

static bool read_trusted_proxy(loader *l, http_config *http)
{
    const sicp_node *node = config_unless_blank(config_setting(l, "http", "trusted_proxy"));
    ip_address address;
    return !node ||
           (config_text(l, node, CONFIG_TEXT_MAX, &http->trusted_proxy) &&
            ip_address_parse(http->trusted_proxy, &address)) ||
           sicp_node_fail(node, l->error, "trusted_proxy must be one IP address");
}

bool config_read_http(loader *l)
{
    http_config *http = &l->settings->http;
    const sicp_node *section = config_setting_in(l, LAYER_FILE, NULL, "http");
    const sicp_node *listen = config_unless_blank(config_setting(l, "http", "listen"));
    if (section && section->kind != SICP_NODE_MAP && section->kind != SICP_NODE_EMPTY)
        return sicp_node_fail(section, l->error, "http takes keys, as in \"http: {listen: 127.0.0.1:8080}\"");
    if (section && !config_expect_keys_quietly(l, section, http_keys, "token"))
        return false;
    if (!listen)
        return true;
    if (!read_listen(l, listen, http) || !read_token(l, http) || !read_hosts(l, http) || !read_trusted_proxy(l, http))
        return false;
    return http->token || http->trusted_proxy || host_is_loopback(http->host) ||
           sicp_node_fail(listen, l->error,
                          "other machines could reach the console there, so it needs http.token or http.token_file; "
                          "or listen on 127.0.0.1");
}
