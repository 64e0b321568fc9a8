cmake_minimum_required(VERSION 3.18)

find_package(deal.II 9.4 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
deal_ii_initialize_cached_variables()
project(sinker)
find_package(Suture REQUIRED)

add_executable(sinker sinker.cc)
deal_ii_setup_target(sinker)
target_link_libraries(sinker Suture::suture)
