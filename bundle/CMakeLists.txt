# What the bundle and the wheel need beyond an ordinary build. `pack` and `wheel` put them together.

# Debian's shared HDF5 brings thirty libraries for cloud storage with it. From the static one, the
# linker takes only what is used.
get_target_property(hdf5_libraries HDF5::HDF5 INTERFACE_LINK_LIBRARIES)
list(TRANSFORM hdf5_libraries REPLACE "/libhdf5[.]so$" "/libhdf5.a")
set_target_properties(HDF5::HDF5 PROPERTIES INTERFACE_LINK_LIBRARIES "${hdf5_libraries}")
foreach(program run_experiment animals)
  target_link_options(${program} PRIVATE LINKER:--as-needed)
  set_target_properties(${program} PROPERTIES INSTALL_RPATH_USE_LINK_PATH OFF)
endforeach()

if(NOT SKBUILD)
  add_executable(launcher launcher.cpp)
  target_link_options(launcher PRIVATE -static -s)
endif()
