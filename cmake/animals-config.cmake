# find_package(animals) gives the target animals::engine.
include(${CMAKE_CURRENT_LIST_DIR}/dependencies.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/animals-targets.cmake)
