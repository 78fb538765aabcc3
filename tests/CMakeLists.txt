find_package(GTest REQUIRED)
find_package(benchmark REQUIRED)
set(environment ACTIVE_FLUX_BUILD=${PROJECT_BINARY_DIR} PYTHONDONTWRITEBYTECODE=1)

file(GLOB sources CONFIGURE_DEPENDS library/*.cc)
add_executable(library-tests ${sources})
target_link_libraries(library-tests PRIVATE ActiveFlux::plugin GTest::gtest_main)
# The tests spend their time in the library. Files with the same headers are compiled together.
target_compile_options(library-tests PRIVATE ${less_memory} $<$<NOT:$<BOOL:${ACTIVE_FLUX_SANITIZE}>>:-O1>)
set_target_properties(library-tests PROPERTIES UNITY_BUILD ${ACTIVE_FLUX_UNITY} UNITY_BUILD_MODE GROUP)
set_source_files_properties(library/coupling.cc library/refined_boxes.cc library/solver.cc
  PROPERTIES UNITY_GROUP solver)
set_source_files_properties(library/formulas.cc library/levels.cc library/memory_limit.cc
  library/numerics.cc library/random_problems.cc library/sampling.cc PROPERTIES UNITY_GROUP method)
# Equations that run only for a moment are not inlined into the loops, which halves their compile time.
file(GLOB released released/*/2-new-equation/*.cc)
set_source_files_properties(library/own_namespace.cc library/vectorisation.cc library/viscous.cc
  plugin/gases.cc ${released}
  PROPERTIES COMPILE_DEFINITIONS ACTIVE_FLUX_NO_FLATTEN)
add_test(NAME library COMMAND library-tests)

# Only scripts/benchmark builds this.
add_executable(kernel-benchmark EXCLUDE_FROM_ALL benchmark/coupling.cc benchmark/kernels.cc)
target_link_libraries(kernel-benchmark PRIVATE ActiveFlux::plugin benchmark::benchmark)
target_compile_options(kernel-benchmark PRIVATE ${less_memory})

include(lint.cmake)

add_executable(fork-server program/fork_server.cc)
target_link_libraries(fork-server PRIVATE ActiveFlux::ActiveFlux)

add_executable(client client/client.cc)
target_link_libraries(client PRIVATE ActiveFlux::ActiveFlux)
target_compile_options(client PRIVATE -O1)
add_executable(fuzz-server fuzz/server.cc)
target_link_libraries(fuzz-server PRIVATE ActiveFlux::ActiveFlux)

# Equations as users write them.
file(GLOB sources CONFIGURE_DEPENDS plugin/*.cc)
add_library(test-plugin MODULE ${sources})
target_link_libraries(test-plugin PRIVATE ActiveFlux::plugin)
target_compile_options(test-plugin PRIVATE -O1)

# Programs that were written against a release must keep working, so these never change.
foreach(release 6090d76 d454f1a)
  add_executable(${release}-time_loop released/${release}/1-time-loop/time_loop.cc)
  add_executable(${release}-new_equation released/${release}/2-new-equation/new_equation.cc)
  add_library(${release}-plugin MODULE released/${release}/2-new-equation/plugin.cc)
  add_executable(${release}-adaptive_mpi released/${release}/3-adaptive-mpi/adaptive_mpi.cc)
  foreach(name time_loop new_equation plugin adaptive_mpi)
    target_link_libraries(${release}-${name} PRIVATE ActiveFlux::ActiveFlux)
    target_compile_options(${release}-${name} PRIVATE -O1)
  endforeach()
endforeach()

set(pytest ${ACTIVE_FLUX_PYTHON} -m pytest -q -p no:cacheprovider)
file(GLOB files CONFIGURE_DEPENDS program/test_*.py)
foreach(file IN LISTS files)
  get_filename_component(name ${file} NAME_WE)
  string(REPLACE test_ "" name ${name})
  if(name STREQUAL packaging)
    # These build the whole library twice more: scripts/test -C Packaging
    add_test(NAME ${name} COMMAND ${pytest} ${file} CONFIGURATIONS Packaging)
  else()
    add_test(NAME ${name} COMMAND ${pytest} -m "not long" ${file})
  endif()
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 2400)
endforeach()
set_tests_properties(installation PROPERTIES COST 1000)

# scripts/test -C Validation adds these.
add_test(NAME long-studies COMMAND ${pytest} -m long ${CMAKE_CURRENT_SOURCE_DIR}/program
  CONFIGURATIONS Validation)
add_test(NAME many-random-problems COMMAND library-tests --gtest_filter=*Random*
  CONFIGURATIONS Validation)
add_test(NAME many-combinations COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/program/test_combinations.py
  CONFIGURATIONS Validation)
add_test(NAME many-open-sides COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/program/test_open_sides.py
  -k does_not_grow CONFIGURATIONS Validation)
set_tests_properties(long-studies many-random-problems many-combinations many-open-sides PROPERTIES
  ENVIRONMENT "${environment};ACTIVE_FLUX_PROBLEMS=1000" TIMEOUT 7200)
set(sanitized ${PROJECT_BINARY_DIR}/sanitized)
add_test(NAME sanitized-build CONFIGURATIONS Validation COMMAND ${CMAKE_CTEST_COMMAND}
  --build-and-test ${PROJECT_SOURCE_DIR} ${sanitized} --build-generator ${CMAKE_GENERATOR}
  --build-target active-flux-parts --build-target library-tests --build-target fuzz-server --build-noclean
  --build-options -DACTIVE_FLUX_TESTS=ON -DACTIVE_FLUX_SANITIZE=ON -DDEAL_II_DIR=${DEAL_II_PATH})
set_tests_properties(sanitized-build PROPERTIES FIXTURES_SETUP sanitized TIMEOUT 7200 PROCESSORS 2
  ENVIRONMENT CMAKE_BUILD_PARALLEL_LEVEL=2)
add_test(NAME sanitizers COMMAND ${sanitized}/tests/library-tests CONFIGURATIONS Validation)
set_tests_properties(sanitizers PROPERTIES FIXTURES_REQUIRED sanitized TIMEOUT 7200
  ENVIRONMENT ACTIVE_FLUX_PROBLEMS=20)

# Each reader gets a short run of the fuzzer, and for validation ten minutes under the sanitizers.
set(fuzz ${ACTIVE_FLUX_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/fuzz.py)
set(fuzz_environment ${environment} PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/program)
foreach(reader parameters formulas meshes data checkpoints)
  add_test(NAME fuzz-${reader} COMMAND ${fuzz} ${reader} --inputs 500)
  set_tests_properties(fuzz-${reader} PROPERTIES ENVIRONMENT "${fuzz_environment}")
  add_test(NAME long-fuzz-${reader} COMMAND ${fuzz} ${reader} --seconds 600 CONFIGURATIONS Validation)
  set_tests_properties(long-fuzz-${reader} PROPERTIES FIXTURES_REQUIRED sanitized
    ENVIRONMENT "${fuzz_environment};ACTIVE_FLUX_BUILD=${sanitized}")
endforeach()

# deal.II's debug library checks how it is used.
if(TARGET active_flux_debug AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  add_executable(active-flux-debug ${PROJECT_SOURCE_DIR}/source/program/main.cc)
  target_link_libraries(active-flux-debug PRIVATE active_flux_debug)
  add_test(NAME debug COMMAND ${pytest} ${CMAKE_CURRENT_SOURCE_DIR}/program/test_ranks.py
    -m "not long" -k "(adaptive and not scalar and not sides) or fewer")
  set_tests_properties(debug PROPERTIES
    ENVIRONMENT "${environment};ACTIVE_FLUX_PROGRAM=$<TARGET_FILE:active-flux-debug>")
endif()
