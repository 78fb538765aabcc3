# Finds what the public headers need, and defines ActiveFlux::deal.II, which links deal.II's debug
# library in a Debug build and its release library in any other.
# Debian's CMake package for xsimd links to a library that does not exist.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "ActiveFlux needs deal.II 9.4 or newer. Install libdeal.ii-dev or set DEAL_II_DIR.")
endif()

if(NOT TARGET ActiveFlux::deal.II)
  if("DEBUG" IN_LIST DEAL_II_BUILD_TYPES
     AND (CMAKE_BUILD_TYPE STREQUAL "Debug" OR NOT "RELEASE" IN_LIST DEAL_II_BUILD_TYPES))
    set(_build DEBUG)
  else()
    set(_build RELEASE)
  endif()
  include(${DEAL_II_TARGET_CONFIG})
  add_library(ActiveFlux::deal.II INTERFACE IMPORTED GLOBAL)
  target_link_libraries(ActiveFlux::deal.II INTERFACE ${DEAL_II_TARGET_${_build}})
  target_include_directories(ActiveFlux::deal.II INTERFACE ${DEAL_II_INCLUDE_DIRS} ${XSIMD_INCLUDE_DIR})
  target_compile_definitions(ActiveFlux::deal.II INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${_build}})
endif()
