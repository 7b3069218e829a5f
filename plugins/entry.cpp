// A shipped family is compiled once, with its entry named FAMILY_ENTRY, so that all of them can be
// linked into one program. As a plugin it has this file too, which gives it the usual name.

#include <multistage/sdk/plugin.h>

extern "C" const multistage_plugin FAMILY_ENTRY;

const multistage_plugin multistage_plugin_entry = FAMILY_ENTRY;
