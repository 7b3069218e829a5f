#pragma once

// All that the commands do, for any front end: text and values in, values and text out. It opens no
// file, prints nothing, and keeps no state between calls. Bad input throws InputError.

#include <multistage/workflow/display.hpp>
#include <multistage/workflow/explain.hpp>
#include <multistage/workflow/families.hpp>
#include <multistage/workflow/next.hpp>
#include <multistage/workflow/plan.hpp>
#include <multistage/workflow/results.hpp>
#include <multistage/workflow/study.hpp>
