# A natural mistake gets one short error that names the cure:
# cmake -DCOMPILER=... -DINCLUDES=... -DSCRATCH=... -P mistakes_test.cmake

set(calls "Eigen::MatrixXd(9, 2), {.tolerance = 0.1}" "std::vector<double>(18), {.tolerance = 0.1}"
          "std::vector<Eigen::VectorXd>(9), {.tolerance = 0.1}, batten::FreeKnots{}" "points, 0.1")
set(cures "leftCols<2>" "takes points, not numbers" "size must be known" "{.tolerance = 0.01}")

set(source "#include <batten/fit.hpp>\nbool call(const std::vector<Eigen::Vector2d>& points) {\n  return true")
foreach(call IN LISTS calls)
  string(APPEND source "\n    && batten::fit(${call}).ok()")
endforeach()
file(WRITE ${SCRATCH}/mistakes.cpp "${source};\n}\n")

list(TRANSFORM INCLUDES PREPEND -I)
execute_process(COMMAND ${COMPILER} -std=c++20 ${INCLUDES} -fsyntax-only ${SCRATCH}/mistakes.cpp ERROR_VARIABLE output)
string(REGEX MATCHALL "error: [^\n]*" errors "${output}")
string(REGEX MATCHALL "\n" lines "${output}")
list(LENGTH lines length)
if(length GREATER 40)
  message(SEND_ERROR "four mistakes print ${length} lines:\n${output}")
endif()
foreach(error cure IN ZIP_LISTS errors cures)
  string(FIND "${error}" "${cure}" at)
  if(at EQUAL -1 OR NOT cure)
    message(SEND_ERROR "expected '${cure}' in '${error}'")
  endif()
endforeach()
