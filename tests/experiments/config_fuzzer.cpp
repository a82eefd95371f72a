// The entry point for libFuzzer: see tests/fuzz.
#include "experiments/config_fuzzer.hpp"

extern "C" int LLVMFuzzerTestOneInput(const char* bytes,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  experiments::check_any_config({bytes, size});
  return 0;
}
