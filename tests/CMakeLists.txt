# One Catch2 program for each part, from the files in the folder of its name.
pipebound_find(Catch2 CONFIG)

file(GLOB support CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(test_support PUBLIC Catch2::Catch2 nlohmann_json::nlohmann_json fmt::fmt)
target_compile_definitions(test_support PUBLIC PIPEBOUND_CATCH_MAJOR=${Catch2_VERSION_MAJOR}
                           PIPEBOUND_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_definitions(test_support PRIVATE PIPEBOUND_PROGRAM="$<TARGET_FILE:pipebound>"
                           PIPEBOUND_MPIEXEC="${MPIEXEC_EXECUTABLE}")
target_compile_options(test_support PRIVATE -O1 INTERFACE -O$<NOT:$<BOOL:${PIPEBOUND_SANITIZE}>>)
set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)  # All of Catch2 2.
set_target_properties(test_support PROPERTIES UNITY_BUILD OFF)
pipebound_warnings(test_support)

foreach(part random reliability pipe evidence planning parallel io app)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${part}/*_test.cpp)
  if(sources)
    add_executable(${part}_tests ${sources})
    target_link_libraries(${part}_tests PRIVATE pipebound::${part} test_support)
    target_include_directories(${part}_tests PRIVATE ${PROJECT_SOURCE_DIR}/src)
    pipebound_warnings(${part}_tests)
    pipebound_quick_to_edit(${part}_tests ${part})
  endif()
  # Each file is a test of its own, such as io_deck, so that the cores share the work.
  list(FILTER sources EXCLUDE REGEX "/cases_test.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    string(REGEX REPLACE "_test$" "" name ${part}_${stem})
    add_test(NAME ${name} COMMAND ${part}_tests --filenames-as-tags "[#${stem}]~[.]")
    set_tests_properties(${name} PROPERTIES FAIL_REGULAR_EXPRESSION "No tests ran")
  endforeach()
endforeach()
add_library(no_locks MODULE no_locks/no_locks.cpp)
target_compile_options(no_locks PRIVATE -fno-sanitize=all)  # It is loaded into other programs too.
target_link_options(no_locks PRIVATE -fno-sanitize=all)
pipebound_warnings(no_locks)
target_compile_definitions(app_tests PRIVATE PIPEBOUND_NO_LOCKS="$<TARGET_FILE:no_locks>")
add_dependencies(app_tests pipebound no_locks)
target_link_libraries(planning_tests PRIVATE pipebound::io)  # Its studies are written as decks.

foreach(ranks 2 5)
  add_test(NAME parallel_on_${ranks}_ranks
           COMMAND ${MPIEXEC_EXECUTABLE} --allow-run-as-root --oversubscribe --bind-to none
                   -n ${ranks} $<TARGET_FILE:parallel_tests> [ranks])
endforeach()

file(GLOB cases CONFIGURE_DEPENDS cases/*/expected.json)
foreach(expected IN LISTS cases)
  cmake_path(GET expected PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  add_test(NAME case_${name} COMMAND app_tests [case] --section ${name})
endforeach()

if(NOT PIPEBOUND_SANITIZE)
  add_test(NAME install
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/install/run ${PROJECT_BINARY_DIR}
                   -G ${CMAKE_GENERATOR} -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER}
                   -DCMAKE_CXX_FLAGS=${CMAKE_CXX_FLAGS})
endif()

# What is tested from Python: the package, the manual's commands, and the report in a browser.
if(Python_EXECUTABLE)
  file(GLOB scripts CONFIGURE_DEPENDS */*_test.py)
  if(NOT PIPEBOUND_PYTHON)
    list(FILTER scripts EXCLUDE REGEX "/(package|pages)_test.py$")
  endif()
  foreach(script IN LISTS scripts)
    string(REGEX REPLACE ".*/(.*)/(.*)_test.py" "\\1_\\2" name ${script})
    add_test(NAME ${name} COMMAND ${Python_EXECUTABLE} -B -m unittest ${script}
             WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
    set_property(TEST ${name} PROPERTY ENVIRONMENT PIPEBOUND_PROGRAM=$<TARGET_FILE:pipebound>
                 PYTHONPATH=${PROJECT_BINARY_DIR}/python)
  endforeach()
endif()

# Every instruction set has kernels of its own. One that the processor lacks is skipped.
foreach(isa IN LISTS PIPEBOUND_ISAS)
  add_test(NAME distributions_with_${isa} COMMAND random_tests)
  set(tests distributions_with_${isa})
  add_test(NAME error_bars_with_${isa} COMMAND pipebound_coverage 400 0.02)
  list(APPEND tests error_bars_with_${isa})
  foreach(name x52_bounds b31g_jump interior_extreme coverage_guided_wave co2_update rp_fourbranch)
    add_test(NAME case_${name}_with_${isa} COMMAND app_tests [case] --section ${name})
    list(APPEND tests case_${name}_with_${isa})
  endforeach()
  set_tests_properties(${tests} PROPERTIES ENVIRONMENT PIPEBOUND_ISA=${isa}
                       SKIP_REGULAR_EXPRESSION "this processor runs only")
endforeach()

# A hang is a failure.
get_property(tests DIRECTORY PROPERTY TESTS)
set(timeout 900)
if(PIPEBOUND_SANITIZE)
  set(timeout 3600)
endif()
set_tests_properties(${tests} PROPERTIES TIMEOUT ${timeout})

# The long ones start first, so that no core is left to finish one alone.
list(FILTER tests INCLUDE REGEX "^(app_|planning_|verification_|evidence_growth|install|manual_|report_)")
set_tests_properties(${tests} PROPERTIES COST 100)
