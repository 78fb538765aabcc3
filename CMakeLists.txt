cmake_minimum_required(VERSION 3.21...3.31)
project(ActiveFlux VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "The Active Flux method for hyperbolic conservation laws, on deal.II")

option(ACTIVE_FLUX_TESTS "Build the tests and benchmarks" OFF)
option(ACTIVE_FLUX_WERROR "Treat warnings as errors" OFF)
option(ACTIVE_FLUX_UNITY "Compile related files together, which halves a full build" ON)
set(ACTIVE_FLUX_ARCH native CACHE STRING "The instruction set, as for -march; empty for the compiler's")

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

include(GNUInstallDirs)
include(source/cmake/dependencies.cmake)
find_package(Boost 1.74 REQUIRED COMPONENTS program_options serialization)

add_compile_options(-Wall -Wextra $<$<BOOL:${ACTIVE_FLUX_WERROR}>:-Werror> $<$<CONFIG:>:-O3>)
if(ACTIVE_FLUX_ARCH)
  add_compile_options(-march=${ACTIVE_FLUX_ARCH})
endif()

# The default linker needs most of a minute for the two hundred libraries of deal.II.
include(CheckLinkerFlag)
check_linker_flag(CXX -fuse-ld=gold ACTIVE_FLUX_HAS_GOLD)
add_link_options($<$<BOOL:${ACTIVE_FLUX_HAS_GOLD}>:-fuse-ld=gold>)

add_subdirectory(source)
if(PROJECT_IS_TOP_LEVEL)
  include(source/cmake/install.cmake)
endif()
if(ACTIVE_FLUX_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
