#include "gateway/scan/findings.h"

#include "gateway/config/quote.h"

static void add_comment(sicp_text *yaml, const search_plan *plan, const sighting *seen)
{
    sicp_text_add(yaml, "  # ");
    if (*seen->model) {
        yaml_add_scalar(yaml, seen->model);
        sicp_text_add(yaml, ", ");
    }
    sicp_text_add(yaml, "%s, %s framing", seen->on ? "on" : "in standby", seen->framing->name);
    if (!seen->dialect)
        sicp_text_add(yaml, "; its dialect is detected once it is on");
    else if (!plan->dialect && seen->dialect == sicp_catalog_generic(plan->catalog))
        sicp_text_add(yaml, "; no dialect fits, so only power can be set: see docs/reports.md and docs/dialects.md");
    sicp_text_add(yaml, "\n");
}

static void add_display(sicp_text *yaml, const search_plan *plan, const link_address *address, const sighting *seen,
                        size_t number)
{
    bool serial = address->kind == LINK_SERIAL;
    add_comment(yaml, plan, seen);
    sicp_text_add(yaml, "  display_%zu:\n", number);
    yaml_add_pair(yaml, 4, "link",
                  link_is_rs232(address) || address->port != LINK_DEFAULT_PORT ? address->name : address->host);
    sicp_text_add(yaml, "    id: %u\n", seen->id);
    if (address->baud)
        sicp_text_add(yaml, "    baud: %d\n", address->baud);
    if (seen->dialect && (plan->dialect || seen->dialect != sicp_catalog_generic(plan->catalog)))
        yaml_add_pair(yaml, 4, "dialect", seen->dialect->name);
    if (plan->timeout_ms > (serial ? SEARCH_TIMEOUT_MS : SEARCH_LAN_TIMEOUT_MS))
        sicp_text_add(yaml, "    timeout: %dms\n", plan->timeout_ms);
}

static void add_head(sicp_text *yaml, const char *dialect_file)
{
    if (dialect_file) {
        sicp_text_add(yaml, "dialects: [");
        yaml_add_scalar(yaml, dialect_file);
        sicp_text_add(yaml, "]\n");
    }
    sicp_text_add(yaml, "# A display's key names its topics and its entities, so choose it before the first run.\n"
                        "displays:\n");
}

size_t findings_add_configuration(sicp_text *yaml, const search_plan *plan, const char *dialect_file,
                                  const link_search *links, size_t count)
{
    size_t displays = 0;
    for (const link_search *link = links; link < links + count; link++) {
        for (size_t i = 0; i < link->found_count; i++) {
            if (displays == 0)
                add_head(yaml, dialect_file);
            add_display(yaml, plan, &link->address, &link->found[i], ++displays);
        }
    }
    return displays;
}

static void add_tried(sicp_text *text, const search_plan *plan, const link_search *link)
{
    sicp_text_add(text, "id ");
    id_set_format(&link->tried, text);
    if (!link->address.baud)
        return;
    if (plan->baud || link->found_count) {
        sicp_text_add(text, " at %d baud", link->address.baud);
        return;
    }
    for (const int *baud = search_usual_bauds; *baud; baud++)
        sicp_text_add(text, "%s%d", baud == search_usual_bauds ? " at " : ", ", *baud);
    sicp_text_add(text, " baud");
}

static finding_kind describe_link(sicp_text *words, const search_plan *plan, const link_search *link)
{
    if (link->broke) {
        sicp_text_add(words, "%s", link->error.message);
    } else if (!link->found_count) {
        sicp_text_add(words, "%s: no answer from ", link->address.name);
        add_tried(words, plan, link);
        sicp_text_add(words, ". %s", link->advice);
    } else if (link->named) {
        sicp_text_add(words, "%s: found %zu; tried ", link->address.name, link->found_count);
        add_tried(words, plan, link);
        return FINDING_TRIED;
    }
    return link->named && !link->found_count ? FINDING_NOTHING : FINDING_DOUBT;
}

void findings_tell(const search_plan *plan, const link_search *links, size_t count, finding_listener *tell,
                   void *context)
{
    size_t hosts = 0;
    size_t open = 0;
    size_t displays = 0;
    int port = 0;
    sicp_text words = {0};
    for (const link_search *link = links; link < links + count; link++) {
        if (link->abandoned)
            continue;
        finding_kind kind = link->named || link->opened ? describe_link(&words, plan, link) : FINDING_DOUBT;
        if (words.length)
            tell(context, kind, sicp_text_get(&words));
        sicp_text_free(&words);
        if (!link->named) {
            hosts++;
            open += link->opened;
            displays += link->found_count;
            port = link->address.port;
        }
    }
    if (open)
        sicp_text_add(&words, "found %zu; port %d is open on %zu of %zu addresses", displays, port, open, hosts);
    else
        sicp_text_add(&words,
                      "port %d is open on none of %zu addresses. Check the subnet, that control over LAN is enabled, "
                      "and that the displays are on: a power-save mode can turn the LAN port off in standby",
                      port, hosts);
    if (hosts)
        tell(context, open ? FINDING_TOTAL : FINDING_NOTHING, sicp_text_get(&words));
    sicp_text_free(&words);
}
