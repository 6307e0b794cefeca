/* What the store of settings shares with its typed readers. */
#ifndef MODELS_SETTINGS_SETTINGS_STORE_H
#define MODELS_SETTINGS_SETTINGS_STORE_H

#include "models/settings/settings.h"

/* Declares the key and returns its given value, or null. */
const char *settings_take(settings *s, const char *key);

/* Records a value that a reader has found. */
void settings_record_read(settings *s, const char *key, const char *value, bool is_default);

#endif
