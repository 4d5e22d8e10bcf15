#include "gateway/web/files.h"

#include "gateway/web/built_in.h"

#include <stdlib.h>
#include <string.h>

static const char *type_of(const char *name)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".svg", "image/svg+xml"},
        {".yaml", "application/yaml"},
    };
    for (size_t i = 0; i < SICP_COUNT(types); i++) {
        if (strcmp(strrchr(name, '.'), types[i][0]) == 0)
            return types[i][1];
    }
    return "application/octet-stream";
}

static void send_file(http_call *call, const char *name)
{
    for (const web_built_in *file = web_built_ins; file < web_built_ins + web_built_in_count; file++) {
        if (strcmp(file->name, name) == 0) {
            http_answer_constant(call, type_of(name), file->bytes, file->length);
            return;
        }
    }
    http_refuse(call, HTTP_NOT_FOUND, "there is nothing at %.100s", call->path);
}

void files_get_page(web_face *web, http_call *call)
{
    (void)web;
    char *name = sicp_format("page%s", strcmp(call->path, "/") == 0 ? "/index.html" : call->path);
    send_file(call, name);
    free(name);
}

void files_get_openapi(web_face *web, http_call *call)
{
    (void)web;
    send_file(call, "openapi.yaml");
}
