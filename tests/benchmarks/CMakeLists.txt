# Built only on request.
add_executable(baseline EXCLUDE_FROM_ALL baseline.cpp paper_method.cpp)
target_link_libraries(baseline PRIVATE animals::engine)
target_compile_options(baseline PRIVATE -O3 -march=native)

add_executable(burn_in EXCLUDE_FROM_ALL burn_in.cpp)
target_link_libraries(burn_in PRIVATE animals::engine fmt::fmt)

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(stages EXCLUDE_FROM_ALL stages.cpp)
  target_link_libraries(stages PRIVATE experiments benchmark::benchmark_main)
  set_target_properties(baseline stages PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()
