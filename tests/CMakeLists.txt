batten_need_catch2()
batten_need_json()
batten_need_pugixml()

set(BATTEN_TESTS_ONLY "." CACHE STRING "Build only the test programs whose FOLDER-NAME matches this regular expression")
set(BATTEN_TESTS_EXCEPT "^$" CACHE STRING "Leave out the test programs whose FOLDER-NAME matches this regular expression")

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(batten-test-support STATIC ${support_sources})
target_include_directories(batten-test-support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(batten-test-support PUBLIC batten-development batten::compiled Catch2::Catch2WithMain
                                                 nlohmann_json::nlohmann_json pugixml::pugixml)
target_precompile_headers(batten-test-support PRIVATE support/precompiled.hpp)

# Each file tests/FOLDER/NAME_test.cpp is a program of its own, the target test-FOLDER-NAME.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
foreach(source IN LISTS test_sources)
  string(REGEX REPLACE "_test\\.cpp$" "" name ${source})
  string(REPLACE "/" "-" name ${name})
  if(NOT name MATCHES "${BATTEN_TESTS_ONLY}" OR name MATCHES "${BATTEN_TESTS_EXCEPT}")
    continue()
  endif()
  add_executable(test-${name} ${source})
  target_link_libraries(test-${name} PRIVATE batten-test-support)
  target_precompile_headers(test-${name} REUSE_FROM batten-test-support)
  add_test(NAME ${name} COMMAND test-${name})
endforeach()

if(TARGET test-request)
  target_link_libraries(test-request PRIVATE batten::request)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang" AND "mistakes" MATCHES "${BATTEN_TESTS_ONLY}")
  add_test(NAME mistakes
           COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}
                   "-DINCLUDES=$<TARGET_PROPERTY:batten,INTERFACE_INCLUDE_DIRECTORIES>"
                   -P ${CMAKE_CURRENT_SOURCE_DIR}/mistakes_test.cmake)
endif()

set(name core-build_flags)
if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND name MATCHES "${BATTEN_TESTS_ONLY}" AND NOT name MATCHES "${BATTEN_TESTS_EXCEPT}")
  add_test(NAME ${name}
           COMMAND ${CMAKE_COMMAND} -DCOMPILER=${CMAKE_CXX_COMPILER} -DPROCESSOR=${CMAKE_SYSTEM_PROCESSOR}
                   "-DINCLUDES=$<TARGET_PROPERTY:batten-compiled,INCLUDE_DIRECTORIES>"
                   -DSCRATCH=${CMAKE_CURRENT_BINARY_DIR}/${name} -P ${CMAKE_CURRENT_SOURCE_DIR}/core/build_flags_test.cmake)
endif()

if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  add_subdirectory(fuzz)
endif()
