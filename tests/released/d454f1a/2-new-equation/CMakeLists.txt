cmake_minimum_required(VERSION 3.21)
project(new_equation LANGUAGES C CXX)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ActiveFlux REQUIRED)
add_executable(new_equation new_equation.cc)
target_link_libraries(new_equation ActiveFlux::ActiveFlux)

# The same equations, for parameter files.
add_library(my_equations MODULE plugin.cc)
target_link_libraries(my_equations ActiveFlux::ActiveFlux)
configure_file(traffic.prm traffic.prm COPYONLY)
