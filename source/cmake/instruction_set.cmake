# `make_law` compiles an equation in the user's own program, and that should have the vector
# instructions of the library. This lists them in ACTIVE_FLUX_VECTOR_FLAGS. Unlike -march=native,
# such flags mean the same on every machine, and they ask for nothing that the library does not.
separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_FLAGS}")
if(ACTIVE_FLUX_ARCH)
  list(APPEND flags -march=${ACTIVE_FLUX_ARCH})
endif()
execute_process(COMMAND ${CMAKE_CXX_COMPILER} ${flags} -dM -E -x c++ /dev/null OUTPUT_VARIABLE macros)
set(ACTIVE_FLUX_VECTOR_FLAGS "")
# Doubles need no more of AVX-512, and with its other parts xsimd does not compile at -O0.
foreach(feature sse4.2 sse4a avx avx2 fma avx512f avx512vl)
  string(MAKE_C_IDENTIFIER __${feature}__ macro)
  string(TOUPPER ${macro} macro)
  if(macros MATCHES "#define ${macro} ")
    list(APPEND ACTIVE_FLUX_VECTOR_FLAGS -m${feature})
  endif()
endforeach()
set(ACTIVE_FLUX_VECTOR_FLAGS "${ACTIVE_FLUX_VECTOR_FLAGS}" PARENT_SCOPE)

# ActiveFluxConfig.cmake does the same for an installation.
if(NOT CMAKE_CXX_FLAGS MATCHES "-march=")
  target_compile_options(active_flux INTERFACE "$<BUILD_INTERFACE:${ACTIVE_FLUX_VECTOR_FLAGS}>")
endif()

# With this, GCC simplifies each small formula before it copies it into a loop, and so compiles an
# equation sooner.
set(kernel_flags $<$<CXX_COMPILER_ID:GNU>:--param=early-inlining-insns=200>)

# A library with dispatch chooses its instructions on the machine that runs it, and a plugin follows
# that choice by being built for its own machine.
add_library(active_flux_plugin INTERFACE)
add_library(ActiveFlux::plugin ALIAS active_flux_plugin)
set_target_properties(active_flux_plugin PROPERTIES EXPORT_NAME plugin)
target_link_libraries(active_flux_plugin INTERFACE active_flux)
target_compile_options(active_flux_plugin INTERFACE ${math_flags} ${kernel_flags}
  "$<$<BOOL:${ACTIVE_FLUX_DISPATCH}>:-march=native;-mno-avx512cd;-mno-avx512dq;-mno-avx512bw>")
