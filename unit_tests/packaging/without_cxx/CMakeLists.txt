# A user's project in one language that is not C++, which check.sh copies out of the checkout.
cmake_minimum_required(VERSION 3.21)
project(Consumer LANGUAGES ${LANGUAGE})

string(TOLOWER ${LANGUAGE} component)
find_package(HashGraph REQUIRED COMPONENTS ${component})
add_executable(consumer ${SOURCE})
target_link_libraries(consumer PRIVATE HashGraph::${component})
