/* Home Assistant YAML for a configuration's groups and displays. A display's dialect may not be known until it has been
 * asked, so the YAML leaves it to Home Assistant to find which entities exist and what their ranges are. */
#pragma once

#include "gateway/config/config.h"

/* A dashboard of built-in cards, for the raw configuration editor. For free(). */
char *dashboard_cards(const config *settings);

/* A `universal` media player for each, as a package for configuration.yaml. For free(). */
char *dashboard_media_players(const config *settings);
