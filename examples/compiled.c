/* The observable single_layers and the experiment of walks.py again, in C.
 *
 *   cc -O2 -ffp-contract=off -shared -fPIC -I "$(python -m directed_animals.include)" \
 *     compiled.c -o compiled.so
 */
#include <animals/plugin.h>

static int32_t layer_of(const animals_call* call, int64_t cell) {
  return call->cells[(cell + 1) * call->dimension - 1]; /* the last number of its row */
}

static const char* single_layers(animals_call* call) {
  int32_t height = 0;
  for (int64_t cell = 0; cell < call->size; ++cell) {
    if (layer_of(call, cell) >= height) height = layer_of(call, cell) + 1;
  }
  int32_t* counts = (int32_t*)call->scratch(call, height * sizeof(int32_t));
  if (counts == NULL) return "out of memory";
  for (int64_t cell = 0; cell < call->size; ++cell) ++counts[layer_of(call, cell)];

  int32_t singles = 0;
  for (int32_t layer = 0; layer < height; ++layer) singles += counts[layer] == 1;
  call->values[0] = singles;
  return NULL;
}

static const char* walk(animals_call* call) {
  const int64_t steps = (int64_t)call->numbers[0];
  int64_t place = 0;
  int64_t returns = 0;
  for (int64_t step = 0; step < steps; ++step) {
    place += animals_uniform(call) < 0.5 ? 1 : -1;
    returns += place == 0;
  }
  call->values[0] = (double)returns;
  call->values[1] = (double)(place * place);
  return NULL;
}

static const animals_function functions[] = {
    {"single_layers_c", NULL, "integer", single_layers},
    {"walk", "steps:integer", "returns:integer squared_end:large_integer", walk},
};
ANIMALS_PLUGIN(functions);
