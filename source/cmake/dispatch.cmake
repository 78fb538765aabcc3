# With ACTIVE_FLUX_DISPATCH, the release library is linked once more for each later level of x86-64,
# with the method's layers for that level and its other objects as they are. The parts are built for
# each level too. glibc's loader looks for a library in glibc-hwcaps/LEVEL/ of each directory first,
# if the processor has that level.
#
# So nothing that depends on the width of a Pack may pass between those layers and the other objects.

if(ACTIVE_FLUX_DISPATCH AND ACTIVE_FLUX_ARCH)
  message(FATAL_ERROR "ACTIVE_FLUX_DISPATCH needs a baseline build; add -DACTIVE_FLUX_ARCH=")
endif()

set(dispatch_levels "")
foreach(level x86-64-v3 x86-64-v4)
  set(folder glibc-hwcaps/${level})
  if(ACTIVE_FLUX_DISPATCH AND CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64 AND TARGET active_flux_release)
    list(APPEND dispatch_levels ${level})
    active_flux_add_method(active_flux_method_${level})
    target_compile_options(active_flux_method_${level} PRIVATE -march=${level})

    # Of the copies of an inline function the linker keeps the first, so these objects lead.
    set(library active_flux_release_${level})
    active_flux_add_library(${library} release
      $<TARGET_OBJECTS:active_flux_method_${level}> $<TARGET_OBJECTS:active_flux_release>)
    set_target_properties(${library} PROPERTIES OUTPUT_NAME active_flux_release
      LIBRARY_OUTPUT_DIRECTORY $<TARGET_FILE_DIR:active_flux_release>/${folder})
    add_dependencies(active_flux ${library})
    if(PROJECT_IS_TOP_LEVEL)
      install(TARGETS ${library} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/${folder} NAMELINK_SKIP)
    endif()
  elseif(PROJECT_IS_TOP_LEVEL)
    # The loader would prefer what an earlier build has left there to the new library.
    set(stale ${folder}/libactive_flux_release.so.${soversion})
    file(REMOVE ${CMAKE_CURRENT_BINARY_DIR}/${stale})
    set(prefix "\${CMAKE_INSTALL_PREFIX}")
    cmake_path(APPEND prefix ${CMAKE_INSTALL_LIBDIR} ${stale} OUTPUT_VARIABLE installed)
    install(CODE "file(REMOVE \"\$ENV{DESTDIR}${installed}\")")
  endif()
endforeach()
