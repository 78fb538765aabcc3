cmake_minimum_required(VERSION 3.21)
project(adaptive_mpi LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ActiveFlux REQUIRED)
add_executable(adaptive_mpi adaptive_mpi.cc)
target_link_libraries(adaptive_mpi ActiveFlux::ActiveFlux)
