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

# Fused multiply-adds round differently, and only some processors have them.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  add_compile_options(-Wno-restrict) # GCC 12 reports overlaps inside std::string that cannot occur
endif()

set(cold_code_option -O1) # for code that is slow to compile, and where no time is spent

set(ANIMALS_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")
if(ANIMALS_SANITIZE)
  add_compile_options(-fsanitize=${ANIMALS_SANITIZE} -fno-sanitize-recover=all -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${ANIMALS_SANITIZE})
  set(cold_code_option -O0)
endif()
