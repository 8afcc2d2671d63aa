cmake_minimum_required(VERSION 3.18)
project(matchcore LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module ${SKBUILD_SABI_COMPONENT})
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)
link_libraries(Threads::Threads)

if(MSVC)
  add_compile_options(/permissive- /utf-8)  # standard C++, and sources in UTF-8 whatever the code page
elseif(CMAKE_CXX_COMPILER_ID MATCHES Clang)
  # nanobind 3.1 uses stderr without this header. On the stable ABI, neither Python nor an older libc++ brings it.
  add_compile_options("SHELL:-include cstdio")
endif()

# The stable ABI begins at Python 3.12. For 3.11, nanobind builds an ordinary module.
function(add_kernel_module name source)
  nanobind_add_module(${name} STABLE_ABI NOMINSIZE ${source})
  install(TARGETS ${name} LIBRARY DESTINATION matchcore/kernel)
endfunction()

add_kernel_module(_native cpp/bindings.cpp)
add_kernel_module(_subsidy cpp/subsidy/bindings.cpp)
add_kernel_module(_text cpp/text/bindings.cpp)
add_kernel_module(_flows cpp/flows/bindings.cpp)
add_kernel_module(_balancing cpp/balancing/bindings.cpp)

include(packaging/notices.cmake)
