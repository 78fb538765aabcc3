# This changes no result. -ffast-math would, and would hide the NaNs that steps look for.
set(math_flags -fno-math-errno)

function(active_flux_set_up target)
  target_compile_features(${target} PUBLIC cxx_std_17)
  target_include_directories(${target} PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # A compiler that may fuse a product and a sum does so in one copy of a formula and not in another.
  # The results would then depend on the number of ranks, also with the equations of users.
  target_compile_options(${target} PUBLIC $<$<COMPILE_LANGUAGE:CXX>:-ffp-contract=off -Wno-psabi>)
  target_compile_options(${target} PRIVATE -fno-semantic-interposition ${math_flags})
endfunction()

function(active_flux_set_up_without_deal_ii target)
  active_flux_set_up(${target})
  target_include_directories(${target} SYSTEM PRIVATE ${XSIMD_INCLUDE_DIR} ${Boost_INCLUDE_DIRS})
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endfunction()

set(soversion ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
set(parts_folder active-flux-${soversion})
set(unity UNITY_BUILD ${ACTIVE_FLUX_UNITY} UNITY_BUILD_MODE GROUP
  UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTNEXTLINE(bugprone-suspicious-include)")

# These layers do not see deal.II, so both of its flavours share them.
file(GLOB_RECURSE method CONFIGURE_DEPENDS
  equations/*.cc levels/*.cc grids/*.cc operators/*.cc diffusion/*.cc measurement/*.cc time/*.cc
  laws/*.cc schemes/*.cc)
file(GLOB physics CONFIGURE_DEPENDS physics/*/*.cc)
set_source_files_properties(laws/load_part.cc PROPERTIES
  COMPILE_DEFINITIONS ACTIVE_FLUX_PARTS="${parts_folder}")
function(active_flux_add_method target)
  add_library(${target} OBJECT ${method} ${physics})
  active_flux_set_up_without_deal_ii(${target})
  set_target_properties(${target} PROPERTIES ${unity})
endfunction()
active_flux_add_method(active_flux_method)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS base/*.cc discretization/*.cc refinement/*.cc
  linear_algebra/*.cc solver/*.cc input/*.cc output/*.cc simulation/*.cc)
set_source_files_properties(simulation/program.cc PROPERTIES
  COMPILE_DEFINITIONS ACTIVE_FLUX_VERSION="${PROJECT_VERSION}")
include(cmake/gdal.cmake)

# Reading deal.II's headers takes longer than compiling most files, so these are compiled together.
function(active_flux_group name)
  file(GLOB members ${ARGN})
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${name})
endfunction()
active_flux_group(equations equations/*.cc equations/*/*.cc laws/*.cc)
active_flux_group(physics physics/*/*.cc)
active_flux_group(blocks levels/*.cc grids/*.cc grids/blocks/*.cc)
active_flux_group(tables grids/tables/*.cc)
active_flux_group(diffusion diffusion/*.cc)
active_flux_group(linear_algebra linear_algebra/*.cc)
active_flux_group(steps operators/*.cc measurement/*.cc time/*.cc schemes/*.cc)
active_flux_group(discretization base/*.cc discretization/*.cc)
active_flux_group(refinement refinement/*.cc)
active_flux_group(solver solver/*.cc)
active_flux_group(criteria refinement/criteria/*.cc)
active_flux_group(input input/*.cc simulation/find_law.cc simulation/output_options.cc
  simulation/setup.cc simulation/terrain.cc simulation/variable_formulas.cc)
active_flux_group(data input/data/*.cc)
active_flux_group(gmsh input/gmsh/*.cc)
active_flux_group(mesh simulation/mesh/*.cc)
active_flux_group(output output/*.cc)
active_flux_group(simulation simulation/[cdr]*.cc simulation/outflow_watch.cc
  simulation/progress.cc simulation/s[itu]*.cc)

function(active_flux_add_library library flavour)
  add_library(${library} SHARED ${ARGN})
  active_flux_set_up(${library})
  target_compile_options(${library} PRIVATE ${less_memory})
  target_link_libraries(${library} PUBLIC ActiveFlux::deal.II_${flavour}
    PRIVATE Boost::program_options ICU::i18n ICU::uc nlohmann_json::nlohmann_json ${CMAKE_DL_LIBS}
    ${CSV_LIBRARY} ${NETCDF_LIBRARY})
  target_include_directories(${library} SYSTEM PRIVATE ${CSV_INCLUDE_DIR} ${NETCDF_INCLUDE_DIR})
  set_target_properties(${library} PROPERTIES SOVERSION ${soversion} INSTALL_RPATH_USE_LINK_PATH ON
    EXPORT_NAME ${flavour} ${unity})
  if(NOT PROJECT_IS_TOP_LEVEL)
    set_target_properties(${library} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()
foreach(flavour IN LISTS ACTIVE_FLUX_FLAVOURS)
  active_flux_add_library(active_flux_${flavour} ${flavour}
    ${sources} $<TARGET_OBJECTS:active_flux_method>)
endforeach()

# A program must not mix the flavours, so it gets the one that deal.II's own macros would choose.
add_library(active_flux INTERFACE)
add_library(ActiveFlux::ActiveFlux ALIAS active_flux)
set_target_properties(active_flux PROPERTIES EXPORT_NAME ActiveFlux)
if(TARGET active_flux_debug AND TARGET active_flux_release)
  target_link_libraries(active_flux INTERFACE
    $<$<CONFIG:Debug>:$<TARGET_NAME:active_flux_debug>>
    $<$<NOT:$<CONFIG:Debug>>:$<TARGET_NAME:active_flux_release>>)
  # As deal.II's own debug library. The kernels are not in it, and stay optimised.
  target_compile_options(active_flux_debug PRIVATE -Og)
else()
  target_link_libraries(active_flux INTERFACE active_flux_${ACTIVE_FLUX_FLAVOURS})
endif()

include(cmake/instruction_set.cmake)
include(cmake/dispatch.cmake)
include(cmake/parts.cmake)
file(GLOB folders CONFIGURE_DEPENDS physics/*/CMakeLists.txt)
foreach(folder IN LISTS folders)
  include(${folder})
endforeach()

add_executable(active-flux program/main.cc)
target_link_libraries(active-flux PRIVATE active_flux)
set_target_properties(active-flux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}" INSTALL_RPATH_USE_LINK_PATH ON EXPORT_NAME program)
if(NOT PROJECT_IS_TOP_LEVEL)
  set_target_properties(active-flux PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
