# What `cmake --install` and `cpack` do.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ActiveFlux)
list(TRANSFORM ACTIVE_FLUX_FLAVOURS PREPEND active_flux_ OUTPUT_VARIABLE libraries)
get_property(parts GLOBAL PROPERTY ACTIVE_FLUX_PARTS)

# scripts/run builds only what one run needs, but an installation has everything.
set(built "")
foreach(target IN LISTS libraries parts ITEMS active-flux)
  string(APPEND built " \"$<TARGET_FILE:${target}>\"")
endforeach()
install(CODE "foreach(file IN ITEMS ${built})
  if(NOT EXISTS \"\${file}\")
    message(FATAL_ERROR \"An installation needs the whole build, and \${file} is missing. \"
      \"First run scripts/build, or: cmake --build ${PROJECT_BINARY_DIR}\")
  endif()
endforeach()")
if(NOT ACTIVE_FLUX_HAS_GDAL)
  install(CODE "message(WARNING \"This build cannot read GeoTIFF. scripts/build adds GDAL.\")")
endif()

install(TARGETS active_flux active_flux_plugin ${libraries} active-flux EXPORT ActiveFluxTargets)
foreach(part IN LISTS parts)
  get_target_property(folder ${part} ACTIVE_FLUX_FOLDER)
  install(TARGETS ${part} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder})
endforeach()
install(EXPORT ActiveFluxTargets NAMESPACE ActiveFlux:: DESTINATION ${package_dir})
install(DIRECTORY include/active_flux TYPE INCLUDE)
install(DIRECTORY prm examples DESTINATION ${CMAKE_INSTALL_DATADIR}/active-flux)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/active-flux)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/active-flux)

set(python_dir ${CMAKE_INSTALL_DATADIR}/active-flux/python)
file(RELATIVE_PATH python_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/active-flux/python)
configure_file(source/plot/active-flux-plot.in package/active-flux-plot @ONLY)
install(PROGRAMS ${PROJECT_BINARY_DIR}/package/active-flux-plot TYPE BIN)
install(DIRECTORY source/plot/active_flux_plot DESTINATION ${python_dir} FILES_MATCHING PATTERN *.py
  PATTERN __pycache__ EXCLUDE)

configure_file(source/cmake/ActiveFluxConfig.cmake.in package/ActiveFluxConfig.cmake @ONLY)
write_basic_package_version_file(package/ActiveFluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES source/cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/package/ActiveFluxConfig.cmake
  ${PROJECT_BINARY_DIR}/package/ActiveFluxConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME active-flux)
set(CPACK_PACKAGE_CONTACT "The ActiveFlux developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
execute_process(OUTPUT_VARIABLE packages OUTPUT_STRIP_TRAILING_WHITESPACE COMMAND_ERROR_IS_FATAL ANY
  WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND bash -c
  [[source scripts/common.sh && echo ${library_packages[@]} ${raster_packages[@]} ${plot_packages[@]}]])
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS scripts/common.sh)
string(REPLACE " " ", " packages "${packages}")
string(REPLACE libdeal.ii-dev "libdeal.ii-dev (>= ${DEAL_II_VERSION})" CPACK_DEBIAN_PACKAGE_DEPENDS "${packages}")
set(CPACK_VERBATIM_VARIABLES ON)
if(ACTIVE_FLUX_ARCH STREQUAL native)
  # A package runs on other machines, so it comes from a baseline build, with kernels to choose from.
  set(portable ${PROJECT_BINARY_DIR}/portable)
  cmake_host_system_information(RESULT cores QUERY NUMBER_OF_PHYSICAL_CORES)
  set(CPACK_INSTALL_COMMANDS
    "\"${CMAKE_COMMAND}\" -S \"${PROJECT_SOURCE_DIR}\" -B \"${portable}\" -G \"${CMAKE_GENERATOR}\" -DACTIVE_FLUX_ARCH= -DACTIVE_FLUX_DISPATCH=ON \"-DDEAL_II_DIR=${DEAL_II_PATH}\""
    "\"${CMAKE_COMMAND}\" --build \"${portable}\" --parallel ${cores}")
  set(CPACK_INSTALL_CMAKE_PROJECTS "${portable};ActiveFlux;ALL;/")
endif()
include(CPack)
