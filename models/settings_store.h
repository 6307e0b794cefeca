/* What the store of settings shares with its typed readers. */
#ifndef MODELS_SETTINGS_STORE_H
#define MODELS_SETTINGS_STORE_H

#include "models/settings.h"

/* Declares the key and returns its given value, or null. */
const char *settings_take(settings *s, const char *key);

#endif
