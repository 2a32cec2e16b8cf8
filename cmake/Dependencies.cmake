# Each dependency is taken from the system.

macro(batten_need_eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endmacro()

macro(batten_need_nanoflann)
  find_package(nanoflann REQUIRED)
endmacro()

macro(batten_need_catch2)
  find_package(Catch2 REQUIRED)
endmacro()

macro(batten_need_json)
  find_package(nlohmann_json REQUIRED)
endmacro()

macro(batten_need_cli11)
  find_package(CLI11 REQUIRED)
endmacro()
