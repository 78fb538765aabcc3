cmake_minimum_required(VERSION 3.21...3.31)
project(ActiveFlux VERSION 0.2.0 LANGUAGES C CXX
  DESCRIPTION "The Active Flux method for hyperbolic conservation laws, on deal.II")

option(ACTIVE_FLUX_TESTS "Build the tests and benchmarks" OFF)
option(ACTIVE_FLUX_WERROR "Treat warnings as errors" OFF)
option(ACTIVE_FLUX_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(ACTIVE_FLUX_GDAL "Read rasters with GDAL, if it is found" ON)
option(ACTIVE_FLUX_UNITY "Compile related files together, which halves a full build" ON)
set(ACTIVE_FLUX_ARCH native CACHE STRING "The instruction set, as for -march; empty for the compiler's")
set(ACTIVE_FLUX_PYTHON /usr/bin/python3 CACHE FILEPATH "A Python with matplotlib, and for the tests pytest and meshio")
option(ACTIVE_FLUX_DISPATCH "In a baseline build, add AVX2 and AVX-512 kernels for the loader to choose" OFF)

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Debug or Release" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  find_program(CMAKE_CXX_COMPILER_LAUNCHER ccache)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER "")
  endif()
endif()

# We have no C++20 modules, and scanning for them would turn off the unity build.
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

include(GNUInstallDirs)
include(source/cmake/dependencies.cmake)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options)
find_package(ICU REQUIRED COMPONENTS i18n uc)
find_package(nlohmann_json 3.9 REQUIRED)
find_library(CSV_LIBRARY csv REQUIRED)
find_library(NETCDF_LIBRARY netcdf REQUIRED)
find_path(CSV_INCLUDE_DIR csv.h REQUIRED)
find_path(NETCDF_INCLUDE_DIR netcdf_mem.h REQUIRED)

add_compile_options(-Wall -Wextra $<$<BOOL:${ACTIVE_FLUX_WERROR}>:-Werror> $<$<CONFIG:>:-O3>)
if(ACTIVE_FLUX_ARCH)
  add_compile_options(-march=${ACTIVE_FLUX_ARCH})
endif()

# For large files. GCC then frees its memory more often, and none of them needs over 1.5 GB.
set(less_memory $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-expand=40>)

if(ACTIVE_FLUX_SANITIZE)
  add_compile_options(-Og -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_definitions(ACTIVE_FLUX_SANITIZE ACTIVE_FLUX_NO_FLATTEN)
  add_link_options(-fsanitize=address,undefined)
endif()

# The default linker needs most of a minute for the two hundred libraries of deal.II.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold ACTIVE_FLUX_HAS_GOLD)
add_link_options($<$<BOOL:${ACTIVE_FLUX_HAS_GOLD}>:-fuse-ld=gold>)

add_subdirectory(source)
if(PROJECT_IS_TOP_LEVEL)
  include(source/cmake/doxygen.cmake)
  include(source/cmake/install.cmake)
endif()
if(ACTIVE_FLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
