# The libraries that pipebound links. Nothing is downloaded. The installed package reads this too.
include(${CMAKE_CURRENT_LIST_DIR}/LeastVersions.cmake)

set(MPI_CXX_SKIP_MPICXX ON)
pipebound_find(MPI COMPONENTS CXX)
find_package(Threads REQUIRED)
pipebound_find(Boost CONFIG COMPONENTS mpi serialization)
pipebound_find(HDF5 COMPONENTS C)
foreach(package CLI11 Eigen3 NLopt cereal fmt nlohmann_json tomlplusplus)
  pipebound_find(${package} CONFIG)
endforeach()

find_package(PkgConfig REQUIRED)
foreach(library cbc expat freexl libutf8proc libxxhash libzip muparser uchardet)
  pkg_check_modules(${library} REQUIRED IMPORTED_TARGET ${library})
  pipebound_check_version(${library} "${${library}_VERSION}")
endforeach()
