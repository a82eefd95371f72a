# Compiler settings for everything in this project. None ties the build to this processor.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON) # static libraries compile side by side
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for libraries from a cluster's modules

if(CMAKE_CXX_COMPILER_ID STREQUAL IntelLLVM)
  add_compile_options(-fp-model=precise -Wno-overriding-option) # by default it reorders sums
  add_link_options(-fp-model=precise)
endif()
# Fused multiply-adds round differently, and only some processors have them.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wno-restrict) # GCC 12 reports overlaps inside std::string that cannot occur
endif()

# Tries out the arithmetic that the user's options and ours give together. That catches -ffast-math and
# each part of it that changes results, x87 arithmetic, and link options that flush tiny numbers to zero.
# Where it cannot run on this machine, the check that the programs make when they start remains.
function(refuse_unsafe_arithmetic)
  set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
  get_directory_property(compile_options COMPILE_OPTIONS)
  get_directory_property(link_options LINK_OPTIONS)
  separate_arguments(module_options NATIVE_COMMAND "${CMAKE_MODULE_LINKER_FLAGS}") # of the Python engine
  try_run(arithmetic_status arithmetic_compiles ${PROJECT_BINARY_DIR}/try_arithmetic
          SOURCES ${PROJECT_SOURCE_DIR}/cmake/try_arithmetic.cpp ${PROJECT_SOURCE_DIR}/engine/animals/arithmetic.cpp
          CMAKE_FLAGS -DINCLUDE_DIRECTORIES=${PROJECT_SOURCE_DIR}/engine
          COMPILE_DEFINITIONS ${compile_options} LINK_OPTIONS ${link_options} ${module_options}
          COMPILE_OUTPUT_VARIABLE compiler_says RUN_OUTPUT_VARIABLE program_says)
  if("${compiler_says}${program_says}" MATCHES "unsafe arithmetic: [^\"\n]*")
    message(FATAL_ERROR "${CMAKE_MATCH_0}. Look in CXXFLAGS and LDFLAGS, and then configure a new build folder.")
  endif()
endfunction()
if(NOT CMAKE_CROSSCOMPILING)
  refuse_unsafe_arithmetic()
endif()

set(cold_code_option -O1) # for code that is slow to compile, and where no time is spent

set(ANIMALS_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
if(ANIMALS_SANITIZE)
  add_compile_options(-fsanitize=${ANIMALS_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${ANIMALS_SANITIZE})
  set(cold_code_option -O0)
endif()
