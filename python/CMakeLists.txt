# The Python package's extension module. pip builds it by way of pyproject.toml; batten's own project does not.
cmake_minimum_required(VERSION 3.21)
project(batten-python LANGUAGES CXX)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

# The level at which batten is tuned and measured. No flag names a processor, so the wheel runs on any of its family.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

add_subdirectory(.. batten EXCLUDE_FROM_ALL)
batten_need_json()

file(GLOB sources CONFIGURE_DEPENDS src/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
target_link_libraries(_core PRIVATE batten::request batten::batten nlohmann_json::nlohmann_json)
set_target_properties(_core PROPERTIES UNITY_BUILD ON)
install(TARGETS _core LIBRARY DESTINATION batten)
