batten_need_json()

# Each file NAME.cpp here is a short program, the target example-NAME.
file(GLOB example_sources CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS example_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(example-${name} ${source})
  target_link_libraries(example-${name} PRIVATE batten-development nlohmann_json::nlohmann_json)
  if(BATTEN_BUILD_TESTS)
    add_test(NAME example-${name} COMMAND example-${name})
  endif()
endforeach()

add_subdirectory(cli)
