set(stamp ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
add_custom_target(stamp BYPRODUCTS ${stamp}
                  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DOUTPUT=${stamp}
                          -DVERSION=${PROJECT_VERSION} -P ${PROJECT_SOURCE_DIR}/cmake/stamp.cmake)

include(${PROJECT_SOURCE_DIR}/cmake/viewer.cmake)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/programs/[^/]*$|_mpi.cpp$")
add_library(experiments STATIC ${sources} ${stamp} ${viewer_source})
add_dependencies(experiments stamp)
# The tests link another copy of the second in its place.
set_source_files_properties(${stamp} kinds/pyramids/pyramids_kind.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_include_directories(experiments PUBLIC .)
target_link_libraries(experiments
  PUBLIC animals::engine fmt::fmt Threads::Threads
  PRIVATE ${CMAKE_DL_LIBS} HDF5::HDF5 PNG::PNG TBB::tbb ZLIB::ZLIB
          $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>)
if(MPI_CXX_FOUND) # a parallel HDF5 needs it, whether or not the runner does
  target_link_libraries(experiments PRIVATE MPI::MPI_CXX)
endif()
if(ANIMALS_MPI AND MPI_CXX_FOUND)
  target_sources(experiments PRIVATE framework/ranks/with_mpi.cpp)
else()
  target_sources(experiments PRIVATE framework/ranks/without_mpi.cpp)
  message(STATUS "Building without MPI: one machine at a time, or --shard")
endif()

add_library(command_line STATIC programs/command_line.cpp)
target_link_libraries(command_line PUBLIC experiments CLI11::CLI11)

file(GLOB commands CONFIGURE_DEPENDS programs/*_command.cpp programs/*_commands.cpp)
add_executable(run_experiment programs/run_experiment.cpp)
add_executable(animals programs/animals.cpp programs/graph_options.cpp ${commands})
foreach(target run_experiment animals)
  target_link_libraries(${target} PRIVATE command_line)
endforeach()
foreach(target command_line run_experiment animals)
  target_compile_options(${target} PRIVATE ${cold_code_option})
endforeach()
install(TARGETS run_experiment animals)
