# The verification and benchmark programs. They are not installed.
function(pipebound_tool name)
  add_executable(pipebound_${name} ${ARGN})
  target_link_libraries(pipebound_${name} PRIVATE pipebound::io)
  target_include_directories(pipebound_${name} PRIVATE src)
  pipebound_warnings(pipebound_${name})
endfunction()

pipebound_tool(coverage tools/verification/coverage.cpp tools/verification/truths.cpp)
pipebound_tool(few_lines EXCLUDE_FROM_ALL tools/verification/few_lines.cpp)
pipebound_tool(timer EXCLUDE_FROM_ALL tools/benchmark/timer.cpp)
