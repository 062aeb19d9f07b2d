#include <hashgraph/detail/base/gpu.hpp>

#ifdef KOKKOS_ENABLE_CUDA
#include <cuda.h>
#endif

namespace hashgraph::detail::gpu {

using Exec = Kokkos::DefaultExecutionSpace;

namespace {

[[maybe_unused]] void enter_number(int of_instance, int of_kokkos) {
  if (of_instance != of_kokkos) {
    fail("the execution space instance is on GPU ", of_instance, ", but Kokkos was started on GPU ", of_kokkos,
         "; run one rank for each GPU");
  }
  make_current(of_kokkos);
}

} // namespace

#if defined(KOKKOS_ENABLE_CUDA)

std::int64_t cache_bytes() { return Exec().cuda_device_prop().l2CacheSize; }

Location locate(void const* address) {
  cudaPointerAttributes attributes{};
  if (cudaPointerGetAttributes(&attributes, address) != cudaSuccess) cudaGetLastError();
  if (attributes.type == cudaMemoryTypeManaged) return Location::this_gpu;
  if (attributes.type != cudaMemoryTypeDevice) return Location::host;
  return attributes.device == Exec().cuda_device() ? Location::this_gpu : Location::other_gpu;
}

std::optional<int> current() {
  int number = 0;
  if (cudaGetDevice(&number) != cudaSuccess) return {};
  // The runtime also says 0 for a thread that has made no choice; only the driver knows the difference.
  CUcontext context = nullptr;
  if (number == 0 && (cuCtxGetCurrent(&context) != CUDA_SUCCESS || context == nullptr)) return {};
  return number;
}

void make_current(int number) { cudaSetDevice(number); }

void enter(Exec const& exec) { enter_number(exec.cuda_device(), Exec().cuda_device()); }

#elif defined(KOKKOS_ENABLE_HIP)

std::int64_t cache_bytes() { return Hip::hip_device_prop().l2CacheSize; }

Location locate(void const* address) {
  hipPointerAttribute_t attributes{};
  if (hipPointerGetAttributes(&attributes, address) != hipSuccess) {
    static_cast<void>(hipGetLastError());
    return Location::host;
  }
  if (attributes.isManaged != 0) return Location::this_gpu;
#if HIP_VERSION_MAJOR >= 6
  if (attributes.type != hipMemoryTypeDevice) return Location::host;
#else
  if (attributes.memoryType != hipMemoryTypeDevice) return Location::host;
#endif
  return attributes.device == Exec().hip_device() ? Location::this_gpu : Location::other_gpu;
}

std::optional<int> current() {
  int number = 0;
  if (hipGetDevice(&number) != hipSuccess) return {};
  return number;
}

void make_current(int number) { static_cast<void>(hipSetDevice(number)); }

void enter(Exec const& exec) { enter_number(exec.hip_device(), Exec().hip_device()); }

#else

// A thread has no GPU of its own here.
std::optional<int> current() { return {}; }
void make_current(int /*number*/) {}

#if defined(KOKKOS_ENABLE_SYCL) && KOKKOS_VERSION >= 30700

std::int64_t cache_bytes() {
  auto const device = Exec().sycl_queue().get_device();
  return static_cast<std::int64_t>(device.get_info<sycl::info::device::global_mem_cache_size>());
}

Location locate(void const* address) {
  sycl::queue const queue = Exec().sycl_queue();
  sycl::usm::alloc const kind = sycl::get_pointer_type(address, queue.get_context());
  if (kind == sycl::usm::alloc::shared) return Location::this_gpu;
  if (kind != sycl::usm::alloc::device) return Location::host;
  bool const is_here = sycl::get_pointer_device(address, queue.get_context()) == queue.get_device();
  return is_here ? Location::this_gpu : Location::other_gpu;
}

void enter(Exec const& exec) {
  if (exec.sycl_queue().get_device() != Exec().sycl_queue().get_device())
    fail("the execution space instance is on another GPU than Kokkos was started on; run one rank for each GPU");
}

#else

std::int64_t cache_bytes() { return 0; }
Location locate(void const* /*address*/) { return Location::host; }
void enter(Exec const& /*exec*/) {}

#endif
#endif

} // namespace hashgraph::detail::gpu
