// The kernels in Highway's vector operations. Highway includes this file once for each
// instruction set; portable_kernels.cpp says what each function computes.
#include "animals/sampling/byte_moves.hpp"
#include "animals/sampling/kernels.hpp"
#include "animals/sampling/skyline.hpp"

#define HWY_COMPILE_ALL_ATTAINABLE
#define HWY_WANT_AVX3_DL  // AVX-512 with VBMI2: Ice Lake, Zen 4 and later
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animals/sampling/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & (HWY_AVX3_DL | HWY_AVX3 | HWY_AVX2 | HWY_NEON)
HWY_BEFORE_NAMESPACE();
namespace animals::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Without VBMI2, vectors stop at 256 bits. Wider ones lower the clock of a Skylake by a quarter,
// which costs the scalar work more than the vector work gains. Later processors keep their clock.
template <class T>
using NarrowTag = hn::CappedTag<T, 32 / sizeof(T)>;
template <class T>
using Tag = std::conditional_t<HWY_TARGET == HWY_AVX3_DL, hn::ScalableTag<T>, NarrowTag<T>>;
constexpr NarrowTag<std::uint64_t> narrow_u64;
constexpr Tag<std::uint64_t> u64;
constexpr Tag<std::int64_t> i64;
constexpr Tag<std::int32_t> i32;
constexpr Tag<std::uint8_t> u8;
constexpr Tag<std::int8_t> i8;
// Arrays of these need braces: for Arm, GCC cannot compile their default constructors.
using Words = hn::Vec<decltype(u64)>;
using Bytes = hn::Vec<decltype(i8)>;

#include "animals/sampling/vector_drops-inl.hpp"
#include "animals/sampling/vector_paths-inl.hpp"
#include "animals/sampling/vector_shapes-inl.hpp"

Kernels named(std::string_view name) {
  return {name,       generate,    summarise,   outline,   decode, drop,
          sum_powers, find_fibres, count_pairs, shut_gaps, clear};
}

}  // namespace
}  // namespace animals::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace animals {

std::vector<Kernels> available_kernels() {
  // Asking the processor takes microseconds in a virtual machine.
  [[maybe_unused]] static const std::int64_t supported = hwy::SupportedTargets();
  std::vector<Kernels> found;
#if HWY_TARGETS & HWY_AVX3_DL
  if ((supported & HWY_AVX3_DL) != 0) found.push_back(N_AVX3_DL::named("avx512_vbmi2"));
#endif
#if HWY_TARGETS & HWY_AVX3
  if ((supported & HWY_AVX3) != 0) found.push_back(N_AVX3::named("avx512"));
#endif
#if HWY_TARGETS & HWY_AVX2
  if ((supported & HWY_AVX2) != 0) found.push_back(N_AVX2::named("avx2"));
#endif
#if HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON)
  // Every 64-bit Arm processor has the instructions used here.
  found.push_back(N_NEON::named("neon"));
#endif
  found.push_back(portable_kernels());
  return found;
}

}  // namespace animals
#endif
