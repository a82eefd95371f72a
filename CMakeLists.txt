cmake_minimum_required(VERSION 3.22)
project(directed-animals VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Parallel Monte Carlo for directed lattice animals")

include(GNUInstallDirs)
option(BUILD_TESTING "Build the tests and benchmarks" ON)
option(ANIMALS_PROGRAMS "Build the programs, and not the engine alone" ON)
option(ANIMALS_MPI "Use MPI, if it is found" ON)
option(ANIMALS_FETCH "Download and build the small libraries that are not found" OFF)
option(ANIMALS_BUNDLE "Link the programs for ./quickstart bundle" OFF)

include(cmake/compiler.cmake)
include(cmake/libraries.cmake)

add_subdirectory(engine)
if(ANIMALS_PROGRAMS)
  add_subdirectory(experiments)
endif()
if(BUILD_TESTING AND ANIMALS_PROGRAMS)
  enable_testing()
  add_subdirectory(tests)
endif()

include(cmake/package.cmake)
if(ANIMALS_BUNDLE)
  add_subdirectory(bundle)
endif()
