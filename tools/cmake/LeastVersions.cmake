# The oldest release of each library that pipebound has been built and tested with. They are
# compared here, since find_package would also refuse every later major version of some.
set(PIPEBOUND_LEAST_Boost 1.74)
set(PIPEBOUND_LEAST_Catch2 2.13)
set(PIPEBOUND_LEAST_CLI11 2.1)
set(PIPEBOUND_LEAST_Eigen3 3.4)
set(PIPEBOUND_LEAST_HDF5 1.10)
set(PIPEBOUND_LEAST_MPI 3.1)  # Of the standard.
set(PIPEBOUND_LEAST_NLopt 2.7)
set(PIPEBOUND_LEAST_cbc 2.10)
set(PIPEBOUND_LEAST_cereal 1.3)
set(PIPEBOUND_LEAST_expat 2.5)
set(PIPEBOUND_LEAST_fmt 9.1)
set(PIPEBOUND_LEAST_freexl 1.0.6)
set(PIPEBOUND_LEAST_libutf8proc 2.6)  # Its pkg-config file gives the interface's version, not 2.8.
set(PIPEBOUND_LEAST_libxxhash 0.8)  # XXH3 gave other hashes before, and checkpoints store them.
set(PIPEBOUND_LEAST_libzip 1.7)
set(PIPEBOUND_LEAST_muparser 2.3.3)  # Formulas do not compile with an older one.
set(PIPEBOUND_LEAST_nlohmann_json 3.11)
set(PIPEBOUND_LEAST_pybind11 2.10)
set(PIPEBOUND_LEAST_tomlplusplus 3.3)
set(PIPEBOUND_LEAST_uchardet 0.0.7)
set(PIPEBOUND_LEAST_xsimd 8.1)

function(pipebound_check_version library found)
  set(least ${PIPEBOUND_LEAST_${library}})
  if(NOT least)
    message(FATAL_ERROR "${library} has no least version in ${CMAKE_CURRENT_FUNCTION_LIST_FILE}")
  elseif(found STREQUAL "")
    message(WARNING "${library} does not give its version; pipebound needs ${least} or later.")
  elseif(found VERSION_LESS least AND PIPEBOUND_OLD_LIBRARIES)
    message(WARNING "${library} ${found} is older than ${least}; run the tests before you trust it.")
  elseif(found VERSION_LESS least)
    message(FATAL_ERROR "pipebound needs ${library} ${least} or later, but found ${found}. "
                        "Name the folder of a later one in CMAKE_PREFIX_PATH.")
  endif()
endfunction()

# As find_package(<package> REQUIRED ...), with the check of its version.
macro(pipebound_find package)
  find_package(${package} REQUIRED ${ARGN})
  if(${package} STREQUAL MPI)
    set(MPI_VERSION ${MPI_CXX_VERSION})
  endif()
  pipebound_check_version(${package} "${${package}_VERSION}")
endmacro()
