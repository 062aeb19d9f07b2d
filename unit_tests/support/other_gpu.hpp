// A second GPU, for the tests that need two.
#pragma once

#include "views.hpp"

#ifdef KOKKOS_ENABLE_CUDA

#include <memory>

namespace testing {

inline bool has_two_gpus() {
  int count = 0;
  cudaGetDeviceCount(&count);
  return count >= 2;
}

inline int other_gpu() { return Exec{}.cuda_device() == 0 ? 1 : 0; }

inline int gpu_of_thread() {
  int number = -1;
  cudaGetDevice(&number);
  return number;
}

/// A copy in the memory of `gpu`.
template <class T>
std::shared_ptr<T> on_gpu(int gpu, std::vector<T> const& items) {
  int const before = gpu_of_thread();
  T* data = nullptr;
  cudaSetDevice(gpu);
  cudaMalloc(&data, items.size() * sizeof(T));
  cudaMemcpy(data, items.data(), items.size() * sizeof(T), cudaMemcpyDefault);
  cudaSetDevice(before);
  return {data, cudaFree};
}

} // namespace testing

#endif
