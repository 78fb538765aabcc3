# A part is a shared library with the kernel of one built-in equation in one dimension. The library
# loads it when a run first needs it, so a build can leave out the others; see laws/load_kernel.h.

# A part must not be used with newer code around it. So all parts are removed when that code is
# compiled again, and those that the build asks for are linked anew.
set(fresh_parts ${CMAKE_CURRENT_BINARY_DIR}/parts.stamp)
list(TRANSFORM dispatch_levels PREPEND glibc-hwcaps/ OUTPUT_VARIABLE part_folders)
list(TRANSFORM part_folders APPEND /${parts_folder})
add_custom_command(OUTPUT ${fresh_parts} DEPENDS active_flux_method $<TARGET_OBJECTS:active_flux_method>
  COMMAND ${CMAKE_COMMAND} -E rm -rf ${parts_folder} ${part_folders}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${parts_folder} ${part_folders}
  COMMAND ${CMAKE_COMMAND} -E touch ${fresh_parts} COMMENT "Removing outdated parts")
add_custom_target(active_flux_fresh_parts DEPENDS ${fresh_parts})
add_dependencies(active_flux active_flux_fresh_parts)

add_custom_target(active-flux-parts)

function(active_flux_add_part target part source dimension folder)
  add_library(${target} MODULE ${source})
  active_flux_set_up_without_deal_ii(${target})
  target_compile_definitions(${target} PRIVATE ACTIVE_FLUX_DIMENSION=${dimension})
  target_compile_options(${target} PRIVATE ${kernel_flags})
  add_dependencies(${target} active_flux_fresh_parts)
  add_dependencies(active-flux-parts ${target})
  set_target_properties(${target} PROPERTIES PREFIX "" OUTPUT_NAME ${part} LINK_DEPENDS ${fresh_parts}
    LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder} CXX_VISIBILITY_PRESET hidden)
  set_property(GLOBAL APPEND PROPERTY ACTIVE_FLUX_PARTS ${target})
  set_property(TARGET ${target} PROPERTY ACTIVE_FLUX_FOLDER ${folder})
  if(NOT PROJECT_IS_TOP_LEVEL)
    add_dependencies(active_flux ${target})
    set_target_properties(${target} PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
endfunction()

# For the CMakeLists.txt of a folder in physics/: active_flux_add_equation(shallow-water 1 2) makes
# the targets active-flux-shallow-water-1d and -2d from its file kernels/shallow_water.cc.
function(active_flux_add_equation name)
  string(REPLACE - _ file ${name})
  set(source ${CMAKE_CURRENT_LIST_DIR}/kernels/${file}.cc)
  foreach(dimension IN LISTS ARGN)
    set(part ${name}-${dimension}d)
    active_flux_add_part(active-flux-${part} ${part} ${source} ${dimension} ${parts_folder})
    foreach(level IN LISTS dispatch_levels)
      active_flux_add_part(active-flux-${part}-${level} ${part} ${source} ${dimension}
        glibc-hwcaps/${level}/${parts_folder})
      target_compile_options(active-flux-${part}-${level} PRIVATE -march=${level})
    endforeach()
  endforeach()
endfunction()
