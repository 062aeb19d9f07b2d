// The driver's calls about contexts, by which a program finds the GPU of a stream or a thread. A context is the number
// of its GPU, plus one.
#include "device.hpp"

using namespace emulator;

extern "C" {

int cuStreamGetCtx(void* stream, std::intptr_t* context) {
  *context = gpu_of(stream) + 1;
  return 0;
}

int cuCtxGetCurrent(std::intptr_t* context) {
  *context = *emulator_thread_gpu() + 1;
  return 0;
}

int cuCtxPushCurrent_v2(std::intptr_t context) {
  *emulator_thread_gpu() = static_cast<int>(context - 1);
  return 0;
}

int cuCtxGetDevice(int* device) {
  *device = static_cast<int>(current_gpu());
  return 0;
}
}
