batten_need_cli11()

set(BATTEN_CLI_DEGREES "1;2;3;4;5" CACHE STRING "The degrees that the batten program can fit; fewer build sooner")
set(BATTEN_CLI_METHODS "*" CACHE STRING "The files in examples/cli/methods to build, as patterns such as free_knots;sdm*")
mark_as_advanced(BATTEN_CLI_DEGREES BATTEN_CLI_METHODS)
list(JOIN BATTEN_CLI_DEGREES "," degrees)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(batten-cli ${sources})
target_link_libraries(batten-cli PRIVATE batten-development CLI11::CLI11)
target_compile_definitions(batten-cli PRIVATE BATTEN_CLI_DEGREES=${degrees})
set_target_properties(batten-cli PROPERTIES OUTPUT_NAME batten RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Optimising the parser of the command line would cost more time than it could ever save.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  set_source_files_properties(usage.cpp PROPERTIES COMPILE_OPTIONS -O0)
endif()

list(TRANSFORM BATTEN_CLI_METHODS REPLACE ".+" "methods/\\0.cpp" OUTPUT_VARIABLE patterns)
file(GLOB methods CONFIGURE_DEPENDS ${patterns})
foreach(dimension 2 3)
  add_library(batten-cli-${dimension}d OBJECT ${methods})
  target_link_libraries(batten-cli-${dimension}d PRIVATE batten-development)
  target_compile_definitions(batten-cli-${dimension}d PRIVATE BATTEN_CLI_DIMENSION=${dimension}
                                                              BATTEN_CLI_DEGREES=${degrees})
  target_link_libraries(batten-cli PRIVATE batten-cli-${dimension}d)
endforeach()

if(BATTEN_BUILD_TESTS)
  add_test(NAME cli-program
           COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:batten-cli> -DDATA=${PROJECT_SOURCE_DIR}/bench/data
                   -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch -P ${PROJECT_SOURCE_DIR}/tests/cli/program_test.cmake)
endif()
