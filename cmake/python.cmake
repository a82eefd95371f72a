# Chooses ANIMALS_PYTHON, which runs the tests and for which the package's engine is built.

if(SKBUILD)
  set(ANIMALS_PYTHON ${Python_EXECUTABLE})
endif()
# The first that has the tests' packages: one on the PATH may hide the system's.
foreach(python python3 /usr/bin/python3)
  if(NOT ANIMALS_PYTHON)
    execute_process(COMMAND ${python} -c "import h5py, pytest" RESULT_VARIABLE status ERROR_QUIET)
    if(status EQUAL 0)
      set(ANIMALS_PYTHON ${python} CACHE STRING "The Python that runs the tests")
    endif()
  endif()
endforeach()
if(NOT ANIMALS_PYTHON)
  set(ANIMALS_PYTHON python3) # and the tests will say what it lacks
endif()

if(ANIMALS_PYTHON_ENGINE)
  execute_process(COMMAND ${ANIMALS_PYTHON} -c "import sys; print(sys.executable, end='')"
                  OUTPUT_VARIABLE Python_EXECUTABLE)
  find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
  need("the headers of Python 3.10 or later" IF Python_FOUND)
  if(Python_FOUND)
    find_package(pybind11 2.10 QUIET)
    need("pybind11 2.10 or later" IF pybind11_FOUND)
  endif()
endif()
