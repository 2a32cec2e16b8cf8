# The programs that run.py drives. They use the headers alone, which builds sooner for one kind of fit.
# A peer's is built only if the peer is installed.
add_custom_target(compare)

function(add_worker name)
  add_executable(compare-${name} EXCLUDE_FROM_ALL ${name}.cpp)
  target_link_libraries(compare-${name} PRIVATE batten-development ${ARGN})
  add_dependencies(compare compare-${name})
endfunction()

add_worker(fit)
add_worker(evaluate)
add_worker(measure)
target_sources(compare-measure PRIVATE ${PROJECT_SOURCE_DIR}/tests/support/brute_force.cpp)
target_include_directories(compare-measure PRIVATE ${PROJECT_SOURCE_DIR}/tests)

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(lib2geom QUIET IMPORTED_TARGET 2geom)
endif()
if(lib2geom_FOUND)
  add_worker(schneider PkgConfig::lib2geom)
endif()

find_path(OCCT_INCLUDE_DIR GeomAPI_PointsToBSpline.hxx PATH_SUFFIXES opencascade)
find_library(OCCT_ALGORITHMS TKGeomAlgo)
if(OCCT_ALGORITHMS AND EXISTS ${OCCT_INCLUDE_DIR}/Geom_BSplineCurve.hxx)
  get_filename_component(folder ${OCCT_ALGORITHMS} DIRECTORY)
  add_worker(open_cascade TKGeomAlgo TKG3d TKMath TKernel)
  target_link_directories(compare-open_cascade PRIVATE ${folder})
  target_include_directories(compare-open_cascade SYSTEM PRIVATE ${OCCT_INCLUDE_DIR})
endif()

# kurbo needs Rust 1.85. Cargo downloads it, so this worker is not part of the target `compare`.
find_program(cargo cargo NO_CACHE)
if(cargo)
  execute_process(COMMAND ${cargo} --version OUTPUT_VARIABLE cargo_version ERROR_QUIET)
endif()
if(cargo_version MATCHES "^cargo ([0-9.]+)" AND CMAKE_MATCH_1 VERSION_GREATER_EQUAL 1.85)
  add_custom_target(
    compare-kurbo
    COMMAND ${cargo} build --release --locked --manifest-path ${CMAKE_CURRENT_SOURCE_DIR}/kurbo/Cargo.toml
            --target-dir cargo
    COMMAND ${CMAKE_COMMAND} -E copy_if_different cargo/release/compare-kurbo${CMAKE_EXECUTABLE_SUFFIX} .
    VERBATIM)
endif()
