batten_need_json()

# Each file NAME.cpp here is a short program, the target example-NAME.
file(GLOB example_sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS example_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example-${name} ${source})
  if(name STREQUAL request)
    target_link_libraries(example-${name} PRIVATE batten::request)
  else()
    target_link_libraries(example-${name} PRIVATE batten-development batten::compiled nlohmann_json::nlohmann_json)
  endif()
  if(BATTEN_BUILD_TESTS)
    add_test(NAME example-${name} COMMAND example-${name})
  endif()
endforeach()

# For scripts/demo. One fit builds sooner from the headers than all of batten::compiled does.
add_executable(batten-demo EXCLUDE_FROM_ALL africa.cpp)
target_link_libraries(batten-demo PRIVATE batten-development)

add_subdirectory(cli)
