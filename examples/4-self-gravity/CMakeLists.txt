cmake_minimum_required(VERSION 3.21)
project(self_gravity LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ActiveFlux REQUIRED)
add_executable(self_gravity self_gravity.cc)
target_link_libraries(self_gravity ActiveFlux::ActiveFlux)
