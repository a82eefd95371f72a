/* The Ising model on a square torus, by Wolff's cluster flips. It measures what ising.py does.
 *
 *   cc -O2 -ffp-contract=off -shared -fPIC -I "$(python -m directed_animals.include)" \
 *      wolff.c -o wolff.so -lm
 */
#include <animals/plugin.h>
#include <math.h>
#include <string.h>

/* The number of flips in a sweep must not depend on the clusters, or the measurements are biased.
 */
enum { flips_in_sweep = 4, max_side = 16000 };

static int side_of(const animals_call* call) { return (int)call->numbers[0]; }

static const char* start(animals_call* call) {
  const int side = side_of(call);
  if (side < 2 || side > max_side) return "the size must be from 2 to 16000";
  int8_t* spins = call->resize_state(call, (size_t)side * side);
  if (spins == NULL) return NULL;
  for (int site = 0; site < side * side; ++site) spins[site] = animals_uniform(call) < 0.5 ? -1 : 1;
  return NULL;
}

static const char* ordered_start(animals_call* call) {
  memset(call->state, 1, call->state_size);
  return NULL;
}

/* Each site is flipped as it joins, and waits until its neighbours have had their chance. */
static void flip_cluster(animals_call* call, double chance_to_join, int* waiting) {
  const int side = side_of(call);
  const int sites = side * side;
  int8_t* spins = call->state;
  waiting[0] = (int)(animals_uniform(call) * sites);
  const int8_t before = spins[waiting[0]];
  spins[waiting[0]] = (int8_t)-before;
  for (int count = 1; count > 0;) {
    const int site = waiting[--count];
    const int row = site - site % side;
    const int neighbours[] = {row + (site + 1) % side, row + (site + side - 1) % side,
                              (site + side) % sites, (site + sites - side) % sites};
    for (int i = 0; i < 4; ++i) {
      if (spins[neighbours[i]] != before || animals_uniform(call) >= chance_to_join) continue;
      spins[neighbours[i]] = (int8_t)-before;
      waiting[count++] = neighbours[i];
    }
  }
}

static const char* sweep(animals_call* call) {
  const double beta = call->beta(call);
  if (beta < 0) return "Wolff's clusters need a beta of at least 0";
  int* waiting = call->scratch(call, call->state_size * sizeof(int));
  if (waiting == NULL) return NULL;
  for (int flip = 0; flip < flips_in_sweep; ++flip) flip_cluster(call, -expm1(-2 * beta), waiting);
  return NULL;
}

static const char* measure(animals_call* call) {
  const int side = side_of(call);
  const int8_t* spins = call->state;
  int bonds = 0;
  int total = 0;
  for (int y = 0; y < side; ++y) {
    for (int x = 0; x < side; ++x) {
      const int8_t spin = spins[y * side + x];
      bonds += spin * (spins[y * side + (x + 1) % side] + spins[(y + 1) % side * side + x]);
      total += spin;
    }
  }
  call->values[0] = bonds;
  call->values[1] = fabs((double)total) / (side * side);
  return NULL;
}

static const animals_chain chains[] = {
    {"Wolff", "size:integer", "bonds:integer m:real", start, ordered_start, sweep, measure},
};
ANIMALS_CHAINS(chains);
