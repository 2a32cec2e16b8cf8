#pragma once

namespace batten::detail {

/// Like `std::invocable` with a result, for function objects only. That takes several times as long to compile.
template <class F, class R, class... Arguments>
concept Callable = requires(const F& function, Arguments... arguments) {
  static_cast<R>(function(arguments...));
};

template <class Signature>
class FunctionRef;

/// Refers to a callable that outlives it. A function that takes one is compiled once for all its callers.
template <class R, class... Arguments>
class FunctionRef<R(Arguments...)> {
 public:
  template <Callable<R, Arguments...> F>
  FunctionRef(const F& function)
      : function_(&function), call_([](const void* own, Arguments... arguments) -> R {
          return static_cast<R>((*static_cast<const F*>(own))(arguments...));
        }) {}

  R operator()(Arguments... arguments) const { return call_(function_, arguments...); }

 private:
  const void* function_;
  R (*call_)(const void*, Arguments...);
};

}  // namespace batten::detail
