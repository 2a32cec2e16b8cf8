batten_need_cli11()
batten_need_json()
batten_need_pugixml()

# A source file takes seconds for its includes alone, so the files are joined into a few groups.
function(batten_cli_group name)
  add_library(batten-cli-${name} OBJECT ${ARGN})
  target_link_libraries(batten-cli-${name} PRIVATE batten-development batten::request)
  set_target_properties(batten-cli-${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(batten-cli PRIVATE batten-cli-${name})
endfunction()

# Of the copies of an inline function the linker keeps the first, so the most optimised files come first.
add_executable(batten-cli input.cpp output.cpp simplify_command.cpp)
target_link_libraries(batten-cli PRIVATE batten-development batten::request nlohmann_json::nlohmann_json
                                         pugixml::pugixml)
set_target_properties(batten-cli PROPERTIES OUTPUT_NAME batten RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
                                            UNITY_BUILD ON)
if(NOT BATTEN_SEAL_REQUEST)
  target_link_libraries(batten-cli PRIVATE batten::compiled) # Simplifying calls the default fit itself.
endif()
batten_cli_group(commands algebraic_command.cpp arcs_command.cpp console.cpp constraint_flags.cpp driving_flags.cpp
                 fit_command.cpp fit_files.cpp graph_command.cpp implicit_command.cpp main.cpp sections.cpp
                 wording.cpp)
batten_cli_group(parser usage.cpp)
target_link_libraries(batten-cli-parser PRIVATE CLI11::CLI11)

# The work is done in the reader, the writers and batten::request. The commands only copy points and results.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(batten-cli-commands PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O1>)
  target_compile_options(batten-cli-parser PRIVATE -O0)
endif()

if(BATTEN_BUILD_TESTS)
  add_test(NAME cli-program
           COMMAND ${CMAKE_COMMAND} -DPROGRAM=$<TARGET_FILE:batten-cli> -DDATA=${PROJECT_SOURCE_DIR}/bench/data
                   -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/scratch -P ${PROJECT_SOURCE_DIR}/tests/cli/program_test.cmake)
endif()
