# The C++ example against an installed libwheeler, as a user's project would build it.
cmake_minimum_required(VERSION 3.16)
project(consumer CXX)
set(CMAKE_CXX_STANDARD 17)
find_package(wheeler 1.0 REQUIRED)
find_package(Threads REQUIRED)

foreach(kind wheeler static)
  add_executable(threads-${kind} threads.cpp)
  target_compile_options(threads-${kind} PRIVATE -Wall -Wextra -Werror)
  target_link_libraries(threads-${kind} PRIVATE wheeler::${kind} Threads::Threads)
endforeach()
