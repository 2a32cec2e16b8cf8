cmake_minimum_required(VERSION 3.21)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS include/batten/core/version.hpp)
file(STRINGS include/batten/core/version.hpp version REGEX "^#define BATTEN_VERSION_")
list(TRANSFORM version REPLACE "^.* " "")
list(JOIN version "." version)
project(batten VERSION ${version} DESCRIPTION "B-spline curve fitting with a checked tolerance" LANGUAGES CXX)

option(BATTEN_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(BATTEN_BUILD_EXAMPLES "Build the examples and the batten program" ${PROJECT_IS_TOP_LEVEL})
option(BATTEN_BUILD_BENCH "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BATTEN_INSTALL "Install the headers and package files" ${PROJECT_IS_TOP_LEVEL})

include(cmake/Dependencies.cmake)
batten_need_eigen()
batten_need_nanoflann()
find_package(Threads) # WebAssembly has none.

add_library(batten INTERFACE)
add_library(batten::batten ALIAS batten)
target_compile_features(batten INTERFACE cxx_std_20)
target_include_directories(batten INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(batten INTERFACE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:nanoflann::nanoflann>
                                       $<INSTALL_INTERFACE:$<TARGET_NAME_IF_EXISTS:Threads::Threads>>)
if(Threads_FOUND)
  target_link_libraries(batten INTERFACE $<BUILD_INTERFACE:Threads::Threads>)
endif()

# On Windows each inline function has sections of its own, and a debug build has more than a plain object file can hold.
target_compile_options(
  batten INTERFACE $<$<AND:$<PLATFORM_ID:Windows,CYGWIN,MSYS>,$<COMPILE_LANG_AND_ID:CXX,GNU>>:-Wa$<COMMA>-mbig-obj>
                   $<$<COMPILE_LANG_AND_ID:CXX,MSVC>:/bigobj>)

if(BATTEN_BUILD_TESTS OR BATTEN_BUILD_EXAMPLES OR BATTEN_BUILD_BENCH)
  include(cmake/Development.cmake)
endif()

include(cmake/batten-compiled.cmake)
batten_add_compiled(${PROJECT_SOURCE_DIR}/src)
if(TARGET batten-development)
  batten_develop(batten-compiled)
  batten_develop(batten-request)
endif()

if(BATTEN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(BATTEN_BUILD_EXAMPLES)
  add_subdirectory(examples)
endif()
if(BATTEN_BUILD_BENCH)
  add_subdirectory(bench)
endif()
if(BATTEN_INSTALL)
  include(cmake/Install.cmake)
endif()
