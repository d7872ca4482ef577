cmake_minimum_required(VERSION 3.22)
project(pipebound VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Bounds on pipeline failure probability and the best inspection schedule")

option(PIPEBOUND_TESTS "Build the tests" ON)
option(PIPEBOUND_PYTHON "Build the Python package" OFF)
option(PIPEBOUND_ARCHIVES "Link the program to static archives where that makes it start sooner" ON)
option(PIPEBOUND_OLD_LIBRARIES "Only warn of libraries that are older than those tested" OFF)
option(PIPEBOUND_WERROR "Treat compiler warnings as errors" OFF)
option(PIPEBOUND_SANITIZE "Instrument the code, as tools/sanitize does" OFF)
set(PIPEBOUND_EDIT "" CACHE STRING "Parts to compile file by file, as tools/test-part does")
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
if(PIPEBOUND_SANITIZE)
  # UBSan's checks of every pointer stop all inlining, so pointers are left to AddressSanitizer.
  add_compile_options(-O2 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -fno-sanitize=alignment,null,object-size,pointer-overflow,vptr
                      -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
endif()

include(tools/cmake/Dependencies.cmake)
pipebound_find(xsimd CONFIG)
include(tools/cmake/Parts.cmake)

# A part uses only those above it.
pipebound_part(random PUBLIC Eigen3::Eigen PRIVATE Boost::headers fmt::fmt)
pipebound_part(reliability PUBLIC pipebound::random
               PRIVATE Boost::headers fmt::fmt NLopt::nlopt PkgConfig::muparser)
pipebound_part(pipe PUBLIC pipebound::random)
pipebound_part(evidence PUBLIC pipebound::pipe
               PRIVATE pipebound::reliability Boost::headers fmt::fmt)
pipebound_part(planning PUBLIC pipebound::evidence pipebound::reliability
               PRIVATE Boost::headers fmt::fmt NLopt::nlopt PkgConfig::cbc)
pipebound_part(parallel PUBLIC cereal::cereal
               PRIVATE Boost::mpi Boost::serialization MPI::MPI_CXX Threads::Threads fmt::fmt
                       PkgConfig::libxxhash)
pipebound_part(io PUBLIC pipebound::planning nlohmann_json::nlohmann_json fmt::fmt
               PRIVATE tomlplusplus::tomlplusplus HDF5::HDF5 PkgConfig::uchardet PkgConfig::libzip
                       PkgConfig::expat PkgConfig::freexl PkgConfig::libutf8proc Threads::Threads)
pipebound_part(app PUBLIC pipebound::io pipebound::parallel PRIVATE CLI11::CLI11)
if(HDF5_IS_PARALLEL)  # As on most clusters. Its header includes that of MPI.
  target_link_libraries(pipebound_io PRIVATE MPI::MPI_CXX)
endif()
pipebound_stamp_version(pipebound_io)
pipebound_embed(io shipped_rules inputs/rules/us_*.toml)
pipebound_embed(app starter_files src/app/starters/* inputs/line7/run20??.csv inputs/line9/ili20??.csv)

add_executable(pipebound src/main.cpp)
if(PIPEBOUND_ARCHIVES)
  include(tools/cmake/Archives.cmake)
  pipebound_link_archives(pipebound)
endif()
target_link_libraries(pipebound PRIVATE pipebound::app)
pipebound_warnings(pipebound)

include(tools/cmake/Install.cmake)
if(PIPEBOUND_PYTHON)
  include(tools/cmake/Python.cmake)
endif()

if(PIPEBOUND_TESTS)
  enable_testing()
  add_subdirectory(tests)
  include(tools/cmake/Tools.cmake)
endif()
