# Writes the files that scripts/lint gives to clang-tidy. Most of its time goes into the headers of
# deal.II and Boost, so each of these files includes many of ours. They are never built.
set(lint_files "")
function(add_lint_file name text)
  set(file ${PROJECT_BINARY_DIR}/lint/${name}.cc)
  file(CONFIGURE OUTPUT ${file} @ONLY CONTENT
    "// NOLINTBEGIN(bugprone-suspicious-include)\n${text}// NOLINTEND(bugprone-suspicious-include)\n")
  set(lint_files ${lint_files} ${file} PARENT_SCOPE)
endfunction()

# Sets `text` to an #include of each file of a list.
function(include_all files)
  list(TRANSFORM files REPLACE "(.+)" "#include \"\\1\"\n")
  string(JOIN "" text ${files})
  set(text "${text}" PARENT_SCOPE)
endfunction()

# Makes one file of the sources of a target. Any further arguments are those of list(FILTER).
macro(lint_target name target)
  get_target_property(files ${target} SOURCES)
  list(FILTER files INCLUDE REGEX "[.]cc$")
  if(${ARGC} GREATER 2)
    list(FILTER files ${ARGN})
  endif()
  include_all("${files}")
  add_lint_file(${name} "${text}")
endmacro()

list(GET ACTIVE_FLUX_FLAVOURS 0 flavour)
set(of_the_program "/source/(input|output|simulation)/")
lint_target(method active_flux_method)
lint_target(solver active_flux_${flavour} EXCLUDE REGEX ${of_the_program})
lint_target(program active_flux_${flavour} INCLUDE REGEX ${of_the_program})
lint_target(tests library-tests)

# The kernels come in 2D, and each under a name of its own.
set(text "#define ACTIVE_FLUX_DIMENSION 2\n")
file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/physics/*/kernels/*.cc)
foreach(file IN LISTS files)
  cmake_path(GET file STEM name)
  string(APPEND text "#define active_flux_part ${name}_part\n#include \"${file}\"\n#undef active_flux_part\n")
endforeach()
add_lint_file(kernels "${text}")

# Each program or plugin gets a namespace, after the headers that any of them needs.
set(headers "")
set(text "")
file(GLOB folders LIST_DIRECTORIES ON CONFIGURE_DEPENDS
  ${PROJECT_SOURCE_DIR}/examples/[0-9]* released/*/[0-9]* benchmark client fuzz plugin program)
foreach(folder IN LISTS folders)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cc ${folder}/*.h)
  list(FIND folders ${folder} number)
  string(APPEND text "namespace Program${number}\n{\n")
  foreach(file IN LISTS files)
    file(STRINGS ${file} lines REGEX "^#include <")
    list(APPEND headers ${lines})
    string(APPEND text "#include \"${file}\"\n")
  endforeach()
  string(APPEND text "}\n")
endforeach()
list(JOIN headers "\n" headers)
# Only the global `main` may end without a value, so that warning is off here. The tests compile each
# of these files on its own, with the warning on.
add_lint_file(users "${headers}\n#pragma GCC diagnostic ignored \"-Wreturn-type\"\n${text}")

# These need no header of deal.II, which would turn the names of MPI's functions into macros.
file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/source/program/*.cc scaling/*.cc)
include_all("${files}")
add_lint_file(small "${text}")

add_library(lint OBJECT EXCLUDE_FROM_ALL ${lint_files})
target_link_libraries(lint PRIVATE ActiveFlux::ActiveFlux)
foreach(source laws/load_part.cc simulation/program.cc input/data/gdal.cc)
  foreach(property COMPILE_DEFINITIONS COMPILE_OPTIONS)
    get_property(values SOURCE ${PROJECT_SOURCE_DIR}/source/${source}
      DIRECTORY ${PROJECT_SOURCE_DIR}/source PROPERTY ${property})
    set_property(TARGET lint APPEND PROPERTY ${property} ${values})
  endforeach()
endforeach()
