// The entry point for libFuzzer: see tests/files/fuzz.
#include "experiments/any_input.hpp"
#include "framework/base/environment.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  static const auto check = experiments::environment("FUZZ") == "graph"
                                ? experiments::check_any_graph
                                : experiments::check_any_config;
  check({bytes, size});
  return 0;
}
