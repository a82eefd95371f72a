# The engine's libraries that ship no CMake config. The installed package uses this file too.

if(NOT TARGET animals::gmp)
  find_path(GMPXX_INCLUDE_DIR gmpxx.h REQUIRED)
  find_library(GMPXX_LIBRARY gmpxx REQUIRED)
  find_library(GMP_LIBRARY gmp REQUIRED)
  add_library(animals::gmp INTERFACE IMPORTED GLOBAL)
  target_include_directories(animals::gmp INTERFACE ${GMPXX_INCLUDE_DIR})
  target_link_libraries(animals::gmp INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})

  find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h REQUIRED)
  find_library(HIGHWAY_LIBRARY hwy REQUIRED)
  add_library(animals::highway INTERFACE IMPORTED GLOBAL)
  target_include_directories(animals::highway INTERFACE ${HIGHWAY_INCLUDE_DIR})
  target_link_libraries(animals::highway INTERFACE ${HIGHWAY_LIBRARY})
endif()
