# How a folder under src/ becomes a library.

function(pipebound_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wshadow
                         -Werror=switch -Werror=missing-field-initializers
                         $<$<BOOL:${PIPEBOUND_WERROR}>:-Werror>)
  if(CMAKE_UNITY_BUILD AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Joined sources look like headers to GCC, and the inlining that they allow makes it see faults
    # in std::string and std::vector that are not there.
    target_compile_options(${target} PRIVATE -Wno-subobject-linkage -Wno-restrict
                           -Wno-maybe-uninitialized)
  endif()
endfunction()

# A cluster's login and compute nodes differ, so each *.simd.cpp is compiled once for every
# instruction set, and include/pipebound/random/dispatch.hpp chooses among them at run time.
set(PIPEBOUND_ISAS scalar baseline)
set(PIPEBOUND_FLAGS_scalar -fno-tree-vectorize -DPIPEBOUND_SCALAR)
set(PIPEBOUND_FLAGS_baseline "")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  list(APPEND PIPEBOUND_ISAS avx2 avx512)
  set(PIPEBOUND_FLAGS_avx2 -mavx2 -mfma)
  set(PIPEBOUND_FLAGS_avx512 -mavx2 -mfma -mavx512f -mavx512cd -mavx512dq -mavx512bw -mavx512vl)
endif()

function(pipebound_kernels part)
  foreach(isa IN LISTS PIPEBOUND_ISAS)
    set(target pipebound_${part}_${isa})
    add_library(${target} OBJECT ${ARGN})
    target_include_directories(${target} PRIVATE include src)
    target_link_libraries(${target} PRIVATE xsimd)
    target_compile_definitions(${target} PRIVATE PIPEBOUND_ISA=${isa})
    # Optimised in every build type: a shared inline function left out of line here could be the
    # copy that the linker keeps, and would carry wide instructions to a processor without them.
    target_compile_options(${target} PRIVATE -O3 -fno-math-errno -fno-trapping-math -ffp-contract=fast
                           ${PIPEBOUND_FLAGS_${isa}})
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
    pipebound_warnings(${target})
    target_sources(pipebound_${part} PRIVATE $<TARGET_OBJECTS:${target}>)
  endforeach()
endfunction()

# A part that PIPEBOUND_EDIT names is compiled file by file, so that an edit costs one file.
function(pipebound_quick_to_edit target part)
  if(part IN_LIST PIPEBOUND_EDIT)
    set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)
  endif()
endfunction()

# Run time goes to the kernels, which are always fully optimised. The other code takes a quarter
# longer to compile at -O3 and runs no faster, and little time is spent in io and app.
function(pipebound_optimise part)
  set(level $<$<CONFIG:Release>:-O2>)
  if(part MATCHES "^(io|app)$")
    set(level $<$<CONFIG:Release>:-O1>)
    if(PIPEBOUND_SANITIZE OR part IN_LIST PIPEBOUND_EDIT)
      set(level -O0)
    endif()
  endif()
  target_compile_options(pipebound_${part} PRIVATE ${level})
endfunction()

# pipebound_part(<part> [PUBLIC <library>...] [PRIVATE <library>...])
function(pipebound_part part)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/${part}/*.cpp)
  set(kernels ${sources})
  list(FILTER kernels INCLUDE REGEX "\\.simd\\.cpp$")
  list(FILTER sources EXCLUDE REGEX "\\.simd\\.cpp$")

  add_library(pipebound_${part} STATIC ${sources})
  add_library(pipebound::${part} ALIAS pipebound_${part})
  set_target_properties(pipebound_${part} PROPERTIES EXPORT_NAME ${part})
  set_property(GLOBAL APPEND PROPERTY PIPEBOUND_PARTS pipebound_${part})
  target_compile_features(pipebound_${part} PUBLIC cxx_std_20)
  target_include_directories(pipebound_${part} PRIVATE src PUBLIC
                             $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                             $<INSTALL_INTERFACE:include>)
  target_link_libraries(pipebound_${part} ${ARGN})
  pipebound_warnings(pipebound_${part})
  pipebound_optimise(${part})
  pipebound_quick_to_edit(pipebound_${part} ${part})
  if(kernels)
    pipebound_kernels(${part} ${kernels})
  endif()
endfunction()

# Compiles the version and the current commit into `target`.
function(pipebound_stamp_version target)
  set(output ${PROJECT_BINARY_DIR}/version.cpp)
  add_custom_target(pipebound_version BYPRODUCTS ${output} VERBATIM
                    COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR}
                            -DVERSION=${PROJECT_VERSION} -DOUTPUT=${output}
                            -P ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/StampVersion.cmake)
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(${target} PRIVATE ${output})
  add_dependencies(${target} pipebound_version)
endfunction()

# Compiles files into a part, as a map from their names that `function` returns.
function(pipebound_embed part function)
  file(GLOB files CONFIGURE_DEPENDS ${ARGN})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(FILES "")
  foreach(path IN LISTS files)
    cmake_path(GET path FILENAME name)
    file(READ ${path} text)
    string(APPEND FILES "      {\"${name}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set(output ${PROJECT_BINARY_DIR}/${function}.cpp)
  configure_file(${CMAKE_CURRENT_FUNCTION_LIST_DIR}/embedded.cpp.in ${output} @ONLY)
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_sources(pipebound_${part} PRIVATE ${output})
endfunction()
