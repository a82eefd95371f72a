/* Your own observables, experiments and Markov chains, in C or C++. This header is all that a
 * plug-in needs: it links to nothing of ours.
 *
 *   static const char* top_layer(animals_call* call) { ...; call->values[0] = 3; return NULL; }
 *   static const animals_function functions[] = {{"top_layer", NULL, "integer", top_layer}};
 *   ANIMALS_PLUGIN(functions);
 *
 *   cc -O2 -ffp-contract=off -shared -fPIC -I FOLDER_ABOVE_THIS_ONE mine.c -o mine.so
 *
 * Later releases load every earlier version of this interface. They may add members at the end of
 * animals_call, so never copy one. */
#ifndef ANIMALS_PLUGIN_H
#define ANIMALS_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ANIMALS_PLUGIN_VERSION 2

/* One sample: what a function is given, and where it puts its answer. No pointer outlives it. */
typedef struct animals_call animals_call;
struct animals_call {
  /* For an observable: `size` rows of `dimension` numbers, which are x and the layer, or x, y and
   * the layer. Each cell comes after those that it rests on. */
  const int32_t* cells;
  int64_t size;
  int32_t dimension;
  const char* lattice;

  /* For an experiment or a chain: its parameters, in the order declared, as numbers and as text;
   * and the next 64 bits of the sample's own random stream. */
  const double* numbers;
  const char* const* texts;
  uint64_t (*random)(animals_call* call);

  /* Set values[i] if output i is an integer or a real. */
  double* values;
  /* If it is a profile, this gives its `count` bins, all zero, to be filled. */
  double* (*bins)(animals_call* call, size_t output, size_t count);

  /* Memory for this call alone, all zero. Do not free it. This and `bins` give NULL if there is not
   * that much, and the run then stops with a message when the function returns. */
  void* (*scratch)(animals_call* call, size_t bytes);

  /* For a chain: its state. This is all that lasts from one call to the next. It is saved byte for
   * byte and may come back at another address, so it must hold no pointers. */
  void* state;
  size_t state_size;
  /* Gives the state this size, up to 256 MiB, and returns it, or NULL as above. New bytes are 0. */
  void* (*resize_state)(animals_call* call, size_t bytes);
  /* For a chain whose config has a `weight`. */
  double (*beta)(animals_call* call);
};

/* Uniform in [0, 1). A Python experiment of the same name gets the same from rng.random(). */
static inline double animals_uniform(animals_call* call) {
  return (double)(call->random(call) >> 11) / 9007199254740992.0;
}

typedef struct animals_function {
  const char* name;
  /* NULL for an observable. For an experiment, such as "size:integer bias:real", or "". The types
   * are integer, real, boolean and text. */
  const char* parameters;
  /* For an observable, one type: integer (below 2^31), large_integer (below 2^53), real or profile.
   * Add the word any_order, as in "real any_order", if the order of the cells does not matter to
   * it: a Markov chain then need not sort them, which makes a weight several times as fast. For an
   * experiment, names with such types, as in "heads:integer runs:profile". */
  const char* outputs;
  /* Returns NULL, or a message with which to stop the run. Several threads call it at once, and its
   * answer must depend on the call alone. */
  const char* (*call)(animals_call* call);
} animals_function;

/* Its functions return NULL or a message, as above. */
typedef struct animals_chain {
  const char* name;
  const char* parameters; /* these two as for an experiment */
  const char* outputs;
  /* Makes the state, with resize_state. */
  const char* (*start)(animals_call* call);
  /* Or NULL. Odd chains call it after `start`, and the run compares them with the others. */
  const char* (*second_start)(animals_call* call);
  const char* (*sweep)(animals_call* call);
  /* Sets the outputs, once after each sweep. */
  const char* (*measure)(animals_call* call);
} animals_chain;

typedef struct animals_plugin {
  uint32_t version;
  uint32_t count;
  const animals_function* functions;
  /* From version 2. */
  uint32_t chain_count;
  const animals_chain* chains;
} animals_plugin;

__attribute__((visibility("default"))) extern const animals_plugin animals_plugin_contents;

#define ANIMALS_COUNT(array) (sizeof(array) / sizeof((array)[0]))

/* Each library has one of these three, with its array of functions, of chains, or both. */
#define ANIMALS_PLUGIN(functions)                                         \
  const animals_plugin animals_plugin_contents = {ANIMALS_PLUGIN_VERSION, \
                                                  ANIMALS_COUNT(functions), (functions), 0, NULL}
#define ANIMALS_CHAINS(chains)                                                     \
  const animals_plugin animals_plugin_contents = {ANIMALS_PLUGIN_VERSION, 0, NULL, \
                                                  ANIMALS_COUNT(chains), (chains)}
#define ANIMALS_PLUGIN_WITH_CHAINS(functions, chains)                                    \
  const animals_plugin animals_plugin_contents = {ANIMALS_PLUGIN_VERSION,                \
                                                  ANIMALS_COUNT(functions), (functions), \
                                                  ANIMALS_COUNT(chains), (chains)}

#ifdef __cplusplus
}
#endif

#endif
