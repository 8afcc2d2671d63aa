cmake_minimum_required(VERSION 3.18)
project(matchcore LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)
link_libraries(Threads::Threads)

nanobind_add_module(_native NOMINSIZE cpp/bindings.cpp)
install(TARGETS _native LIBRARY DESTINATION matchcore/kernel)

nanobind_add_module(_subsidy NOMINSIZE cpp/subsidy/bindings.cpp)
install(TARGETS _subsidy LIBRARY DESTINATION matchcore/kernel)

nanobind_add_module(_text NOMINSIZE cpp/text/bindings.cpp)
install(TARGETS _text LIBRARY DESTINATION matchcore/kernel)

nanobind_add_module(_flows NOMINSIZE cpp/flows/bindings.cpp)
install(TARGETS _flows LIBRARY DESTINATION matchcore/kernel)

nanobind_add_module(_balancing NOMINSIZE cpp/balancing/bindings.cpp)
install(TARGETS _balancing LIBRARY DESTINATION matchcore/kernel)
