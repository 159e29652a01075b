/* The C interface between netprox and a library of cost functions.
 *
 * A library exports one symbol, netprox_plugin_entry. Structs carry their own size and only ever
 * grow at the end, so a library built against any release keeps loading. Every callback may run on
 * many threads at once, must not throw, and must not keep a pointer that it was given. Callbacks
 * return 0, or another number after writing the cause to `message`. */
#ifndef NETPROX_PLUGIN_H
#define NETPROX_PLUGIN_H

/* NOLINTBEGIN: this is C, which the C++ checks do not fit. */
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NETPROX_ABI_VERSION 1
#define NETPROX_MESSAGE_SIZE 256
#define NETPROX_EXPORT __attribute__((visibility("default")))

/* Traits are promises that let the compiler pick a faster rule. None is required. */
enum {
  /* f is 0 on a closed convex set and +inf outside it; prox is the projection. */
  NETPROX_SET = 1,
  /* f(x) = sum_k f_k(x_k). */
  NETPROX_SEPARABLE = 2,
  /* prox accepts a step for each entry. */
  NETPROX_STEP_PER_ENTRY = 4,
  /* f(x) depends on the Euclidean norm of x alone, whatever the size and parts of x. */
  NETPROX_ROTATION_INVARIANT = 8,

  /* The rest let the rules of convexity accept more compositions. f is +inf outside its domain. */
  NETPROX_NONNEGATIVE = 16,
  NETPROX_NONPOSITIVE = 32,
  /* f never falls, or never rises, as an entry rises. */
  NETPROX_INCREASING = 64,
  NETPROX_DECREASING = 128,
  /* f never falls as an entry moves away from 0, as a norm does. */
  NETPROX_GROWS_FROM_ZERO = 256,
  /* f never rises as its last entry rises; the three above then speak of the other entries. */
  NETPROX_LAST_DECREASING = 512
};

/* A named constant of a function, such as `radius`. */
typedef struct netprox_parameter {
  size_t struct_size;
  const char* name;
  int32_t required; /* nonzero: there is no default */
  int32_t is_array; /* nonzero: a vector or a matrix (row by row) is welcome, not just a number */
  double default_value;
} netprox_parameter;

/* One parameter's values. Instance k has the `size` numbers at values + k * stride, so a stride of
 * 0 gives every instance the same ones. The layout of this struct never changes. */
typedef struct netprox_argument {
  const double* values;
  size_t size;
  size_t stride;
} netprox_argument;

/* `count` instances of one function. Instance k of a vector x is x[k * size] ... x[k * size + size
 * - 1], the parts following one another. Neither count nor size is 0. */
typedef struct netprox_batch {
  size_t struct_size;
  size_t count;
  size_t size;
  size_t num_parts;
  const size_t* part_sizes;
  const netprox_argument* arguments; /* one for each parameter, in their order */
} netprox_batch;

/* Takes one entry of a sparse matrix, counting from 0. Entries at the same place add up. */
typedef void (*netprox_emit)(void* sink, size_t row, size_t column, double value);

typedef struct netprox_function {
  size_t struct_size;
  const char* name;
  const char* help; /* one line */
  uint64_t traits;
  size_t num_parameters;
  const netprox_parameter* const* parameters;

  /* out = argmin_x f(x) + sum_k (x_k - v_k)^2 / (2 step_k), for each instance. Steps are positive:
   * one for each instance, or, where step_per_entry is nonzero, one for each entry of v (only with
   * NETPROX_STEP_PER_ENTRY). `out` overlaps nothing else. */
  int (*prox)(const netprox_batch* batch, const double* v, const double* step, int step_per_entry,
              double* out, char* message);

  /* out[k] = f(instance k of x), and +inf outside the domain, allowing for rounding. */
  int (*value)(const netprox_batch* batch, const double* x, double* out, char* message);

  /* Optional. Refuses sizes or arguments, setting *instance to the first one at fault. Only
   * batches that it accepts reach the other callbacks. */
  int (*check)(const netprox_batch* batch, size_t* instance, char* message);

  /* Optional, for a batch of one: f is the set {x : E x = 0}; emits the entries of E. */
  int (*equalities)(const netprox_batch* batch, netprox_emit emit, void* sink, char* message);

  /* Optional, for a batch of one: f(x) = x' P x; emits the entries of the symmetric matrix P. */
  int (*quadratic)(const netprox_batch* batch, netprox_emit emit, void* sink, char* message);

  /* Optional. The nearest point of {(x, t) : f(x) <= t}. Each instance of v and of out has size + 1
   * numbers, t being the last. Without it that point is found by a search over the prox. */
  int (*epigraph)(const netprox_batch* batch, const double* v, double* out, char* message);

  /* Optional, unless both are 0: f(x) is the greatest of all slopes[0] x_k and slopes[1] x_k, so a
   * bound on it is linear. For a separable f this speaks of x of size 1. */
  double slopes[2];
} netprox_function;

typedef struct netprox_plugin {
  size_t struct_size;
  uint32_t abi_version; /* NETPROX_ABI_VERSION */
  size_t num_functions;
  const netprox_function* const* functions;
} netprox_plugin;

/* What it returns must live as long as the library is loaded. */
NETPROX_EXPORT const netprox_plugin* netprox_plugin_entry(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
