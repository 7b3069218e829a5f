/* The C ABI between multistage and a family of distributions. Valid C99 and C++11.
 *
 * A plugin is a shared library that exports one constant, `multistage_plugin_entry`.
 *
 * Every function here obeys one contract:
 * - It keeps no state. The host calls it from many threads at once, and the same arguments (and
 *   random words) must give the same results.
 * - `parameters` holds one distribution: values in the order of the schema, each in its domain.
 * - The host owns every array, which is valid during the call only. Results never overlap inputs.
 * - It fills all its results and returns 0, or returns multistage_fail(error, "why").
 *   No exception or longjmp leaves it.
 */
#ifndef MULTISTAGE_SDK_PLUGIN_H
#define MULTISTAGE_SDK_PLUGIN_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Raised only if a struct below changes. New abilities come as new capability ids instead. */
#define MULTISTAGE_ABI_VERSION 1

typedef struct multistage_values {
  const double* data;
  size_t size;
} multistage_values;

typedef struct multistage_results {
  double* data;
  size_t size;
} multistage_results;

typedef struct multistage_error {
  char message[256];
} multistage_error;

static inline int multistage_fail(multistage_error* error, const char* message) {
  snprintf(error->message, sizeof error->message, "%s", message);
  return 1;
}

/* The only randomness that a sampler may use: independent uniform words, from `next` up to `end`.
 * Take one by advancing `next`. When next == end, `refill` supplies at least one more. */
typedef struct multistage_random {
  const uint64_t* next;
  const uint64_t* end;
  void (*refill)(struct multistage_random* self);
  void* host;
} multistage_random;

static inline uint64_t multistage_random_word(multistage_random* random) {
  if (random->next == random->end) random->refill(random);
  return *random->next++;
}

/* A word as a uniform number strictly between 0 and 1. */
static inline double multistage_uniform(uint64_t word) {
  return ((double)(int64_t)(word >> 12) + 0.5) / 4503599627370496.0;
}

enum {
  MULTISTAGE_REAL = 0,
  MULTISTAGE_INTEGER = 1,
  /* Two or more numbers that sum to 1. Last in the schema; takes all the values that remain. */
  MULTISTAGE_PROBABILITIES = 2
};

#define MULTISTAGE_MOST_EXAMPLE_VALUES 8

typedef struct multistage_parameter {
  const char* name; /* A lower-case letter, then lower-case letters, digits or '_'. */
  const char* description;
  int32_t kind; /* MULTISTAGE_REAL, MULTISTAGE_INTEGER or MULTISTAGE_PROBABILITIES. */
  double lower; /* The domain. Either end may be infinite. */
  double upper;
  int32_t includes_lower;
  int32_t includes_upper;
  /* Two hypotheses that make a sensible first study: one value each, unless this is a list. */
  size_t example_size;
  double example_null[MULTISTAGE_MOST_EXAMPLE_VALUES];
  double example_alternative[MULTISTAGE_MOST_EXAMPLE_VALUES];
} multistage_parameter;

/* The whole numbers if `discrete`, else the reals, from `lower` to `upper`, both included if
 * finite. The density may be zero in places. */
typedef struct multistage_support {
  int32_t discrete;
  double lower;
  double upper;
} multistage_support;

typedef struct multistage_plugin {
  uint32_t abi_version; /* MULTISTAGE_ABI_VERSION. First in every version. */
  const char* name;     /* A lower-case letter, then lower-case letters, digits, '-' or '_'. */
  const char* description;
  const multistage_parameter* parameters;
  size_t parameter_count;

  int (*support)(multistage_values parameters, multistage_support* out, multistage_error* error);

  /* The log of the density or mass at each of `values`, all of which are in the support.
   * -INFINITY where it is zero; never NaN or +INFINITY. */
  int (*log_density)(multistage_values parameters, multistage_values values, multistage_results out,
                     multistage_error* error);

  /* Fills `out` with independent observations. */
  int (*sample)(multistage_values parameters, multistage_random* random, multistage_results out,
                multistage_error* error);

  /* The table with this id, valid while the library is loaded, or NULL. May itself be NULL.
   * The host computes numerically whatever is not offered. */
  const void* (*capability)(const char* id);
} multistage_plugin;

__attribute__((visibility("default"))) extern const multistage_plugin multistage_plugin_entry;

/* log f(x) = natural . statistic(x) - log_partition + log_base(x).
 * The statistic and the base may depend on parameters, such as a binomial's number of trials; the
 * host uses the form only for two distributions on which they agree. */
#define MULTISTAGE_EXPONENTIAL_FORM "exponential-form/1"
typedef struct multistage_exponential_form {
  size_t dimension; /* Of the statistic and of the natural parameter. */
  int (*coefficients)(multistage_values parameters, multistage_results natural,
                      double* log_partition, multistage_error* error);
  /* `dimension` results for the first of `values`, then as many for the second, and so on. */
  int (*statistic)(multistage_values parameters, multistage_values values, multistage_results out,
                   multistage_error* error);
  int (*log_base)(multistage_values parameters, multistage_values values, multistage_results out,
                  multistage_error* error);
} multistage_exponential_form;

/* The law of the sum of several observations. A size is a whole number, 1 or more. */
#define MULTISTAGE_SUM_LAW "sum-law/1"
typedef struct multistage_sum_law {
  /* Each of `sums` is within `size` times the bounds of the support, and whole if it is discrete.
   */
  int (*log_density)(multistage_values parameters, double size, multistage_values sums,
                     multistage_results out, multistage_error* error);
  /* Result i is the sum of as many new observations as size i says. */
  int (*sample)(multistage_values parameters, multistage_values sizes, multistage_random* random,
                multistage_results out, multistage_error* error);
} multistage_sum_law;

/* Of log f(X; truth) / f(X; rival) under `truth`. Sets `known` to 0 for a pair without a formula.
 */
#define MULTISTAGE_LOG_RATIO_MOMENTS "log-ratio-moments/1"
typedef struct multistage_log_ratio_moments {
  int (*moments)(multistage_values truth, multistage_values rival, int32_t* known, double* mean,
                 double* variance, multistage_error* error);
} multistage_log_ratio_moments;

/* The same variable lies in offset + span * integers, and in no such set of larger span.
 * Sets `known` to 0 for a pair of which that is not known. */
#define MULTISTAGE_LOG_RATIO_LATTICE "log-ratio-lattice/1"
typedef struct multistage_log_ratio_lattice {
  int (*lattice)(multistage_values truth, multistage_values rival, int32_t* known, double* span,
                 double* offset, multistage_error* error);
} multistage_log_ratio_lattice;

#ifdef __cplusplus
}
#endif

#endif
