cmake_minimum_required(VERSION 3.21)
project(time_loop LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ActiveFlux REQUIRED)
add_executable(time_loop time_loop.cc)
target_link_libraries(time_loop ActiveFlux::ActiveFlux)
