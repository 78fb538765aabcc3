# What `cmake --install` and `cpack` do.
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/ActiveFlux)
list(TRANSFORM ACTIVE_FLUX_FLAVOURS PREPEND active_flux_ OUTPUT_VARIABLE libraries)
install(TARGETS active_flux ${libraries} active-flux EXPORT ActiveFluxTargets)
install(EXPORT ActiveFluxTargets NAMESPACE ActiveFlux:: DESTINATION ${package_dir})
install(DIRECTORY include/active_flux TYPE INCLUDE)
install(DIRECTORY prm examples DESTINATION ${CMAKE_INSTALL_DATADIR}/active-flux)
install(DIRECTORY doc DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/active-flux)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/active-flux)

configure_file(source/cmake/ActiveFluxConfig.cmake.in package/ActiveFluxConfig.cmake @ONLY)
write_basic_package_version_file(package/ActiveFluxConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES source/cmake/dependencies.cmake ${PROJECT_BINARY_DIR}/package/ActiveFluxConfig.cmake
  ${PROJECT_BINARY_DIR}/package/ActiveFluxConfigVersion.cmake DESTINATION ${package_dir})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME active-flux)
set(CPACK_PACKAGE_CONTACT "The ActiveFlux developers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
  "libdeal.ii-dev (>= ${DEAL_II_VERSION}), libxsimd-dev, libboost-program-options-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS libgdal-dev)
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
