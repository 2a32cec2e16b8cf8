# Defines batten::compiled and batten::request from the sources in a folder, both in batten's own project and in that of
# a user of the installed package. Neither is shipped as a binary: each is built in its user's project, and only if
# something links it.

option(BATTEN_SEAL_REQUEST "Build batten::request apart from batten::compiled, so that its callers may have any flags" ON)
mark_as_advanced(BATTEN_SEAL_REQUEST)

function(batten_add_compiled folder)
  # Brackets in the folder's name would be taken for a pattern.
  string(REPLACE "[" "[[]" folder "${folder}")
  file(GLOB instances CONFIGURE_DEPENDS "${folder}/*.cpp")
  file(GLOB request_sources CONFIGURE_DEPENDS "${folder}/request/*.cpp")

  add_library(batten-compiled STATIC EXCLUDE_FROM_ALL ${instances})
  add_library(batten::compiled ALIAS batten-compiled)
  target_link_libraries(batten-compiled PUBLIC batten::batten)
  target_compile_definitions(batten-compiled PUBLIC BATTEN_COMPILED)

  # Its callers get batten's headers, and not Eigen's.
  add_library(batten-request STATIC EXCLUDE_FROM_ALL ${request_sources})
  add_library(batten::request ALIAS batten-request)
  get_target_property(headers batten::batten INTERFACE_INCLUDE_DIRECTORIES)
  target_include_directories(batten-request INTERFACE ${headers})
  target_compile_features(batten-request PUBLIC cxx_std_20)
  if(NOT BATTEN_SEAL_REQUEST)
    target_link_libraries(batten-request PRIVATE batten-compiled)
    return()
  endif()

  # Of the copies of an inline function a linker keeps one, and a caller's copy of Eigen's may align its memory otherwise.
  # Under names of their own, the library's copies are never mixed with the caller's.
  target_sources(batten-request PRIVATE ${instances})
  target_link_libraries(batten-request PRIVATE batten::batten)
  target_compile_definitions(batten-request PRIVATE BATTEN_COMPILED batten=batten_sealed Eigen=batten_sealed_eigen
                                                    nanoflann=batten_sealed_nanoflann)
  set_target_properties(batten-request PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden
                                                  VISIBILITY_INLINES_HIDDEN ON)
endfunction()
