// The driver's calls by which Kokkos 4 finds a stream's device. There is only one.
extern "C" {

int cuStreamGetCtx(void* /*stream*/, void** context) {
  *context = nullptr;
  return 0;
}

int cuCtxPushCurrent_v2(void* /*context*/) { return 0; }

int cuCtxGetDevice(int* device) {
  *device = 0;
  return 0;
}
}
