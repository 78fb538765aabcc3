# Finds what the public headers need, for this build and for users of an installation. Defines
# ActiveFlux::deal.II_release and ActiveFlux::deal.II_debug, as far as deal.II has these flavours,
# and lists them in ACTIVE_FLUX_FLAVOURS.

# Debian's CMake package for xsimd links to a library that does not exist.
find_path(XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR} ${ACTIVE_FLUX_DEAL_II_PATH})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "ActiveFlux needs deal.II 9.4 to 9.7. Install libdeal.ii-dev or set DEAL_II_DIR.")
endif()
if(NOT DEAL_II_VERSION VERSION_LESS 9.8)
  message(FATAL_ERROR "ActiveFlux works with deal.II 9.4 to 9.7, but the one in ${DEAL_II_PATH} is ${DEAL_II_VERSION}. Set DEAL_II_DIR to another.")
endif()
foreach(_feature HDF5 MPI P4EST MUPARSER TRILINOS ZLIB)
  if(NOT DEAL_II_WITH_${_feature})
    message(FATAL_ERROR "ActiveFlux needs a deal.II with ${_feature}; the one in ${DEAL_II_PATH} has none.")
  endif()
endforeach()

include(${DEAL_II_TARGET_CONFIG})
string(TOLOWER "${DEAL_II_BUILD_TYPES}" ACTIVE_FLUX_FLAVOURS)
foreach(_flavour IN LISTS ACTIVE_FLUX_FLAVOURS)
  set(_target ActiveFlux::deal.II_${_flavour})
  if(NOT TARGET ${_target})
    string(TOUPPER ${_flavour} _build)
    add_library(${_target} INTERFACE IMPORTED GLOBAL)
    target_link_libraries(${_target} INTERFACE ${DEAL_II_TARGET_${_build}})
    target_include_directories(${_target} INTERFACE ${DEAL_II_INCLUDE_DIRS} ${XSIMD_INCLUDE_DIR})
    target_compile_definitions(${_target} INTERFACE
      ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${_build}})
  endif()
endforeach()
