file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/program/main.cc$")

add_library(active_flux SHARED ${sources})
add_library(ActiveFlux::ActiveFlux ALIAS active_flux)
target_compile_features(active_flux PUBLIC cxx_std_17)
target_include_directories(active_flux PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
target_link_libraries(active_flux PUBLIC ActiveFlux::deal.II PRIVATE Boost::program_options)

# Neither flag changes a result. -ffast-math would, and it would hide the NaNs that steps look for.
target_compile_options(active_flux PRIVATE -fno-math-errno -fno-semantic-interposition)
set_source_files_properties(simulation/program.cc PROPERTIES
  COMPILE_DEFINITIONS ACTIVE_FLUX_VERSION="${PROJECT_VERSION}")

add_executable(active-flux program/main.cc)
target_link_libraries(active-flux PRIVATE active_flux)
set_target_properties(active-flux PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
