/* A family in plain C, with one optional capability. */
#include <math.h>
#include <string.h>

#include <multistage/sdk/plugin.h>

static const multistage_parameter schema[] = {{
    .name = "scale",
    .description = "standard deviation along each axis",
    .kind = MULTISTAGE_REAL,
    .lower = 0,
    .upper = INFINITY,
    .example_size = 1,
    .example_null = {1},
    .example_alternative = {1.3},
}};

static int support(multistage_values parameters, multistage_support* out, multistage_error* error) {
  (void)parameters, (void)error;
  *out = (multistage_support){.discrete = 0, .lower = 0, .upper = INFINITY};
  return 0;
}

static int log_density(multistage_values parameters, multistage_values values,
                       multistage_results out, multistage_error* error) {
  (void)error;
  const double scale = parameters.data[0];
  for (size_t i = 0; i < values.size; ++i) {
    const double z = values.data[i] / scale;
    out.data[i] = log(values.data[i]) - 2 * log(scale) - z * z / 2;
  }
  return 0;
}

static int sample(multistage_values parameters, multistage_random* random, multistage_results out,
                  multistage_error* error) {
  (void)error;
  for (size_t i = 0; i < out.size; ++i) {
    const double uniform = multistage_uniform(multistage_random_word(random));
    out.data[i] = parameters.data[0] * sqrt(-2 * log(uniform));
  }
  return 0;
}

static int moments(multistage_values truth, multistage_values rival, int32_t* known, double* mean,
                   double* variance, multistage_error* error) {
  (void)error;
  const double excess = pow(truth.data[0] / rival.data[0], 2) - 1;
  *known = 1;
  *mean = excess - log1p(excess);
  *variance = excess * excess;
  return 0;
}

static const void* capability(const char* id) {
  static const multistage_log_ratio_moments table = {.moments = moments};
  return strcmp(id, MULTISTAGE_LOG_RATIO_MOMENTS) == 0 ? &table : NULL;
}

const multistage_plugin multistage_plugin_entry = {
    .abi_version = MULTISTAGE_ABI_VERSION,
    .name = "rayleigh",
    .description = "Distance from the target of a point with normal errors on two axes",
    .parameters = schema,
    .parameter_count = sizeof schema / sizeof schema[0],
    .support = support,
    .log_density = log_density,
    .sample = sample,
    .capability = capability,
};
