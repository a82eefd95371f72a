#include <gtest/gtest.h>

#include <cstdlib>

int main(int argc, char** argv) {
  ::setenv("RC_PARAMS", "seed=1", 0);  // NOLINT(concurrency-mt-unsafe): seeds the property tests
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
