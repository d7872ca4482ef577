# Loading shared libraries takes longer than a small job does. So the program takes the largest from
# their static archives, where the system has them. The installed parts and the Python module still
# name the shared ones, because an archive may not be fit for a shared object.
include(CheckCXXSourceCompiles)

# Sets `result` to the archives beside those shared libraries of an imported target whose names
# match `pattern`. It is empty unless there is one for each, and they link into a program.
function(pipebound_archives_of target pattern result)
  set(${result} "" PARENT_SCOPE)
  get_target_property(libraries ${target} INTERFACE_LINK_LIBRARIES)
  get_target_property(type ${target} TYPE)
  if(NOT type STREQUAL INTERFACE_LIBRARY)
    get_target_property(libraries ${target} LOCATION)
  endif()
  set(shared "^(.*/lib(${pattern})[^/.]*)\\.so[.0-9]*$")
  list(FILTER libraries INCLUDE REGEX ${shared})
  list(TRANSFORM libraries REPLACE ${shared} "\\1.a")
  if(NOT libraries)
    return()
  endif()
  foreach(archive IN LISTS libraries)
    if(NOT EXISTS ${archive})
      return()
    endif()
  endforeach()

  set(CMAKE_REQUIRED_QUIET ON)
  set(CMAKE_REQUIRED_LIBRARIES -Wl,--as-needed,--allow-multiple-definition,--whole-archive
      ${libraries} -Wl,--no-whole-archive ${target} ${ARGN})
  string(MD5 key "${libraries}")
  check_cxx_source_compiles("int main() {}" PIPEBOUND_LINKS_${key})
  if(PIPEBOUND_LINKS_${key})
    set(${result} ${libraries} PARENT_SCOPE)
  endif()
endfunction()

# Call it before anything else is linked to `program`. The parts and the archives then come first,
# and the linker drops each shared library for which they leave no use.
#
# Add a library only if its licence allows this; docs/install.md lists them. MPI and LAPACK stay
# shared so that a site can replace them, and the readers of listings so that they get its patches.
function(pipebound_link_archives program)
  set(mpi "")
  if(HDF5_IS_PARALLEL)
    set(mpi MPI::MPI_CXX)
  endif()
  pipebound_archives_of(HDF5::HDF5 "hdf5" hdf5 ${mpi})
  pipebound_archives_of(PkgConfig::cbc "Cbc|Cgl|Clp|Osi|CoinUtils" cbc)
  pipebound_archives_of(Boost::mpi "boost_mpi" boost_mpi)
  pipebound_archives_of(Boost::serialization "boost_serialization" boost_serialization)
  set(archives ${hdf5} ${cbc})
  if(boost_mpi AND boost_serialization)
    list(APPEND archives ${boost_mpi} ${boost_serialization})
  endif()
  message(STATUS "Static archives for ${program}: ${archives}")
  if(archives)
    get_property(parts GLOBAL PROPERTY PIPEBOUND_PARTS)
    list(TRANSFORM parts REPLACE ".+" "$<TARGET_FILE:\\0>")
    target_link_libraries(${program} PRIVATE -Wl,--as-needed,--start-group ${parts} ${archives}
                          -Wl,--end-group)
  endif()
endfunction()
