/* For plugin_speed.py: a weight that reads every cell, and a chain with short sweeps. With -DBARE
 * it is a program that runs that chain in a bare loop, and prints its seconds and its mean. */
#include <animals/plugin.h>

/* The built-in observable `width`. */
static const char* width(animals_call* call) {
  int32_t least = 0;
  int32_t most = 0;
  for (int64_t cell = 0; cell < call->size; ++cell) {
    const int32_t x = call->cells[2 * cell];
    least = x < least ? x : least;
    most = x > most ? x : most;
  }
  call->values[0] = most - least;
  return NULL;
}

static const char* start(animals_call* call) {
  call->resize_state(call, sizeof(uint64_t));
  return NULL;
}

/* It draws nothing, so that the bare loop can make exactly the same sweeps. */
__attribute__((noinline)) static const char* sweep(animals_call* call) {
  uint64_t x = *(uint64_t*)call->state;
  for (int step = 0; step < (int)call->numbers[0]; ++step)
    x = (x ^ x >> 29) * 6364136223846793005U + 1;
  *(uint64_t*)call->state = x;
  return NULL;
}

__attribute__((noinline)) static const char* measure(animals_call* call) {
  call->values[0] = (double)(*(uint64_t*)call->state >> 54);
  call->values[1] = (double)(*(uint64_t*)call->state >> 44 & 1023);
  return NULL;
}

static const animals_function functions[] = {{"width_sorted", NULL, "integer", width},
                                             {"width_c", NULL, "integer any_order", width}};
static const animals_chain chains[] = {
    {"mixer", "steps:integer", "x:real y:real", start, NULL, sweep, measure}};
ANIMALS_PLUGIN_WITH_CHAINS(functions, chains);

#ifdef BARE
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* The arguments are the steps of a sweep, and the sweeps. */
int main(int count, char** words) {
  if (count != 3) return 2;
  const double steps = atof(words[1]);
  const int sweeps = atoi(words[2]);
  uint64_t state = 0;
  double values[2];
  double total = 0;
  animals_call call = {.numbers = &steps, .values = values, .state = &state};
  const double before = seconds();
  for (int made = 0; made < sweeps; ++made) {
    sweep(&call);
    measure(&call);
    total += values[0];
  }
  printf("%f %f\n", seconds() - before, total / sweeps);
  return 0;
}
#endif
