# The installed package. It holds no path of its own, so a prefix can be moved or shipped as an archive.
include(CMakePackageConfigHelpers)

set(hashgraph_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/HashGraph)
install(TARGETS hashgraph EXPORT HashGraphTargets)
install(EXPORT HashGraphTargets NAMESPACE HashGraph:: DESTINATION ${hashgraph_package_dir})
if(HASHGRAPH_ENABLE_KERNELS)
  install(TARGETS hashgraph_kernels EXPORT HashGraphKernelsTargets)
  install(EXPORT HashGraphKernelsTargets NAMESPACE HashGraph:: DESTINATION ${hashgraph_package_dir})
endif()
install(DIRECTORY include/hashgraph TYPE INCLUDE)
if(TARGET hashgraph_c AND PROJECT_IS_TOP_LEVEL)
  include(${CMAKE_CURRENT_LIST_DIR}/InstallCAndFortran.cmake)
endif()
set(hashgraph_file ${CMAKE_STATIC_LIBRARY_PREFIX}hashgraph${CMAKE_STATIC_LIBRARY_SUFFIX})
if(BUILD_SHARED_LIBS)
  set(hashgraph_file ${CMAKE_SHARED_LIBRARY_PREFIX}hashgraph${CMAKE_SHARED_LIBRARY_SUFFIX})
endif()

configure_package_config_file(cmake/HashGraphConfig.cmake.in HashGraphConfig.cmake
                              INSTALL_DESTINATION ${hashgraph_package_dir})
# No release breaks a program written for an earlier one.
write_basic_package_version_file(HashGraphConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/HashGraphConfig.cmake ${PROJECT_BINARY_DIR}/HashGraphConfigVersion.cmake
        DESTINATION ${hashgraph_package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  include(CPack)
endif()
