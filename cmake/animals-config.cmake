# find_package(animals) gives the target animals::engine.

# A Highway that was built with the engine is installed beside it.
list(APPEND CMAKE_PREFIX_PATH ${CMAKE_CURRENT_LIST_DIR}/../../..)
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
list(POP_BACK CMAKE_PREFIX_PATH)

if(TARGET animals::gmp AND TARGET animals::highway)
  include(${CMAKE_CURRENT_LIST_DIR}/animals-targets.cmake)
else()
  set(animals_FOUND FALSE)
  set(animals_NOT_FOUND_MESSAGE "It needs GMP with gmpxx.h, and Highway 1.0.3 or later.")
endif()
