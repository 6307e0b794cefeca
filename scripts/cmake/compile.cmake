# How every target of the project is compiled.

set(expturb_root "${PROJECT_SOURCE_DIR}")

if(EXPTURB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
if(EXPTURB_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

# Contraction is off so that only the fused operations that the source spells out are fused, and
# there is no -ffast-math, because NaN must be seen.
function(expturb_compile target)
  target_include_directories(${target} PRIVATE "${expturb_root}")
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -fopenmp-simd -Wall -Wextra)
  if(NOT CMAKE_BUILD_TYPE)
    target_compile_options(${target} PRIVATE -O3)
  endif()
endfunction()

function(expturb_compile_source target)
  expturb_compile(${target})
  target_compile_options(${target} PRIVATE -Wconversion -Wshadow -Wstrict-prototypes
                         -Wmissing-prototypes $<$<BOOL:${EXPTURB_STRICT}>:-Werror>)
endfunction()

# Compiles the sources once for each instruction set, and lists the objects in `result`.
function(expturb_simd_objects result name)
  set(sets BASELINE)
  if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
    list(APPEND sets AVX2 AVX512)
  endif()
  set(flags_AVX2 -mavx2 -mfma)
  set(flags_AVX512 -mavx512f -mavx512dq -mfma -mprefer-vector-width=512)
  foreach(set IN LISTS sets)
    string(TOLOWER "${name}_${set}" target)
    add_library(${target} OBJECT ${ARGN})
    expturb_compile_source(${target})
    target_compile_definitions(${target} PRIVATE XP_FOR_${set})
    target_compile_options(${target} PRIVATE ${flags_${set}})
    if(EXPTURB_FUZZ) # clang takes minutes to instrument each unrolled kernel
      target_compile_options(${target} PRIVATE -fno-sanitize=all)
    endif()
    set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
    list(APPEND objects $<TARGET_OBJECTS:${target}>)
  endforeach()
  set(${result} ${objects} PARENT_SCOPE)
endfunction()
