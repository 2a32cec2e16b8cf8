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

if(NOT TARGET batten::compiled)
  message(FATAL_ERROR "batten::compiled must be offered by every route")
endif()
if(TARGET batten-development)
  message(FATAL_ERROR "batten's own programs must not reach a consumer")
endif()

add_executable(consumer consumer.cpp)
if(BATTEN_LINK_COMPILED)
  target_link_libraries(consumer PRIVATE batten::compiled)
else()
  target_link_libraries(consumer PRIVATE batten::batten)
endif()

# Every route must give a caller of batten::request its headers, and it gets by without Eigen's. .ci/steps/wheel links and runs these two.
add_library(requester OBJECT requester.cpp)
target_link_libraries(requester PRIVATE batten::request)
target_compile_options(requester PRIVATE -fno-exceptions -fno-rtti -ffast-math -fshort-enums -D_GLIBCXX_DEBUG
                                         -D_GLIBCXX_USE_CXX11_ABI=0)
set_target_properties(requester PROPERTIES OPTIMIZE_DEPENDENCIES ON)

# Its copies of Eigen's functions align and free their memory otherwise than the library's.
add_library(eigen-requester OBJECT EXCLUDE_FROM_ALL requester.cpp)
target_link_libraries(eigen-requester PRIVATE batten::request batten::batten)
target_compile_options(eigen-requester PRIVATE -march=native -DEIGEN_MAX_ALIGN_BYTES=64 -D_GLIBCXX_DEBUG -DWITH_HEADERS)
set_target_properties(eigen-requester PROPERTIES OPTIMIZE_DEPENDENCIES ON)
