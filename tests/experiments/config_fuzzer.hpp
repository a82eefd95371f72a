// What must hold of any bytes given as a config.
#pragma once

#include <stdexcept>
#include <string>

#include "kinds/read_plan.hpp"

namespace experiments {

/// They are refused as bad usage, or give a plan whose stored config reads back the same.
inline void check_any_config(std::string_view bytes) {
  std::string config;
  try {
    config = read_plan(bytes, "fuzz.yaml").config();
  } catch (const UsageError&) {
    return;
  }
  if (read_plan(config, "stored.yaml").config() != config)
    throw std::logic_error("the stored config reads back differently");
}

}  // namespace experiments
