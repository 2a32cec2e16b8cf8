# A caller links with batten::compiled only if their flags agree, and otherwise the linker names the caller's.
# It needs COMPILER, PROCESSOR, INCLUDES and SCRATCH. Of the library it builds only the file that holds the check.

file(MAKE_DIRECTORY ${SCRATCH})
file(WRITE ${SCRATCH}/caller.cpp "#include <batten/core/vec.hpp>\nint main() {}\n")
list(TRANSFORM INCLUDES PREPEND -I)
set(compile ${COMPILER} -std=c++20 ${INCLUDES} -DBATTEN_COMPILED -O2 -ffunction-sections -fdata-sections)
execute_process(COMMAND ${compile} -c ${CMAKE_CURRENT_LIST_DIR}/../../src/build_flags.cpp -o ${SCRATCH}/library.o
                COMMAND_ERROR_IS_FATAL ANY)

macro(link_caller)
  execute_process(COMMAND ${compile} -Wl,--gc-sections ${ARGN} ${SCRATCH}/caller.cpp -o ${SCRATCH}/caller
                  RESULT_VARIABLE status ERROR_VARIABLE complaint)
endmacro()

function(expect_link)
  link_caller(${ARGN})
  if(NOT status EQUAL 0)
    message(SEND_ERROR "A caller with ${ARGN} must link:\n${complaint}")
  endif()
endfunction()

# Each of the `settings` must be in the missing name.
function(expect_refusal flags settings)
  link_caller(${flags} ${SCRATCH}/library.o)
  foreach(setting IN LISTS settings)
    if(status EQUAL 0 OR NOT complaint MATCHES "undefined[^\n]*batten_compiled_has_other_flags[^\n]*::${setting}")
      message(SEND_ERROR "A caller with ${flags} must be refused with ${setting}:\n${complaint}")
    endif()
  endforeach()
endfunction()

expect_link(-O0 -g -DNDEBUG -D_GLIBCXX_ASSERTIONS ${SCRATCH}/library.o)
expect_link(-UBATTEN_COMPILED)

# Each setting is a part of the name, so one caller can show several.
expect_refusal("-fno-exceptions;-ffast-math;-DEIGEN_DONT_VECTORIZE;-DEIGEN_DEFAULT_TO_ROW_MAJOR"
               "Exceptions<false>;FastMath<true>;FiniteMathOnly<true>;PackWidth<1>;EigenRowMajor<true>")
expect_refusal("-DEIGEN_MAX_ALIGN_BYTES=64;-DEIGEN_DEFAULT_DENSE_INDEX_TYPE=int;-D_GLIBCXX_DEBUG;-D_GLIBCXX_USE_CXX11_ABI=0"
               "EigenAlignment<64, ;EigenOwnMalloc<true>;EigenIndex<int>;DebugContainers<1>;GlibcxxUseCxx11Abi<0>")
if(PROCESSOR STREQUAL "x86_64")
  expect_refusal("-mavx2;-mfma" "Avx2;Fma;PackWidth<4>;EigenAlignment<32, 32>")
endif()

# Not every installation has the linker's plugin for link-time optimisation.
link_caller(-flto ${SCRATCH}/library.o)
if(status EQUAL 0 OR complaint MATCHES "batten_compiled_has_other_flags")
  expect_refusal("-flto;-fno-exceptions" "Exceptions<false>")
else()
  message(STATUS "Link-time optimisation is not checked:\n${complaint}")
endif()
