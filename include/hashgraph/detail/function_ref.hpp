// A borrowed callable.
#pragma once

namespace hashgraph::detail {

/// Lets all host kernels of one shape share one instance of Kokkos' launch code, which takes
/// longer to compile than most of them. It is called once for each thread or team, not each item.
template <class Result, class... Arguments>
class FunctionRef {
public:
  template <class Body>
  explicit FunctionRef(Body const* body)
      : body_(body), call_([](void const* erased, Arguments... arguments) -> Result {
          return (*static_cast<Body const*>(erased))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(body_, arguments...); }

private:
  void const* body_;
  Result (*call_)(void const*, Arguments...);
};

} // namespace hashgraph::detail
