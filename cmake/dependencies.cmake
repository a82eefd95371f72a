# The engine's libraries that ship no CMake config. Each that is found gets its target. The installed
# package uses this file too.

find_path(GMPXX_INCLUDE_DIR gmpxx.h)
find_library(GMPXX_LIBRARY gmpxx)
find_library(GMP_LIBRARY gmp)
if(GMPXX_INCLUDE_DIR AND GMPXX_LIBRARY AND GMP_LIBRARY AND NOT TARGET animals::gmp)
  add_library(animals::gmp INTERFACE IMPORTED GLOBAL)
  target_include_directories(animals::gmp INTERFACE ${GMPXX_INCLUDE_DIR})
  target_link_libraries(animals::gmp INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})
endif()

find_path(HIGHWAY_INCLUDE_DIR hwy/highway.h)
find_library(HIGHWAY_LIBRARY hwy)
if(HIGHWAY_INCLUDE_DIR AND HIGHWAY_LIBRARY AND NOT TARGET animals::highway)
  set(highway_version "")
  foreach(header base.h highway.h) # the version has moved from one to the other
    file(STRINGS ${HIGHWAY_INCLUDE_DIR}/hwy/${header} lines REGEX "^#define HWY_(MAJOR|MINOR|PATCH) ")
    string(REGEX MATCHALL "[0-9]+" numbers "${lines}")
    list(APPEND highway_version ${numbers})
  endforeach()
  list(JOIN highway_version . highway_version)
  if(highway_version VERSION_GREATER_EQUAL 1.0.3)
    add_library(animals::highway INTERFACE IMPORTED GLOBAL)
    target_include_directories(animals::highway INTERFACE ${HIGHWAY_INCLUDE_DIR})
    target_link_libraries(animals::highway INTERFACE ${HIGHWAY_LIBRARY})
  endif()
endif()
