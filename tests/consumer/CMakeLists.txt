# A stranger's project. It takes batten from a git repository, a source folder or an installed package.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(BATTEN_URL)
  include(FetchContent)
  FetchContent_Declare(batten GIT_REPOSITORY ${BATTEN_URL} GIT_TAG ${BATTEN_TAG})
  FetchContent_MakeAvailable(batten)
elseif(BATTEN_FOLDER)
  add_subdirectory(${BATTEN_FOLDER} batten)
else()
  find_package(batten 1 REQUIRED)
endif()

if(TARGET batten-development)
  message(FATAL_ERROR "batten's own programs must not reach a consumer")
endif()

add_executable(consumer consumer.cpp)
target_link_libraries(consumer PRIVATE batten::batten)
