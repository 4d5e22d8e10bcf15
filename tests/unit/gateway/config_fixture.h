/* Loads configurations from texts, without touching the process's files or environment. */
#pragma once

#include "gateway/config/config.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#define LOBBY "displays: {lobby: 192.0.2.10}\n"

/* `yaml` is the file /site/config.yaml. config_fixture.c lists the files beside it. */
typedef struct {
    const char *yaml;
    const char *environment[4];
    const char *displays[3];
    config_flags flags;
} config_given;

typedef struct {
    const char *yaml;
    const char *message; /* a part of it */
} config_mistake;

/* These fail the test if the configuration is refused, or is not. */
config *config_accepted(config_given given);
sicp_error config_refused(config_given given, const char *message_part);
void config_all_refused(const config_mistake *mistakes, size_t count);
