// The kernels in Highway's vector operations. Highway includes this file once for each
// instruction set; portable_kernels.cpp says what each function computes.
#include "animals/sampling/byte_moves.hpp"
#include "animals/sampling/kernels.hpp"
#include "animals/sampling/skyline.hpp"

#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animals/sampling/vector_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#if HWY_TARGET & (HWY_AVX3 | HWY_AVX2 | HWY_NEON)
HWY_BEFORE_NAMESPACE();
namespace animals::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// Vectors stop at 256 bits. Wider ones lower the clock of a Skylake by a quarter, which costs the
// scalar work more than the vector work gains. AVX-512 still brings more registers and operations.
template <class T>
using Tag = hn::CappedTag<T, 32 / sizeof(T)>;
constexpr Tag<std::uint64_t> u64;
constexpr Tag<std::int64_t> i64;
constexpr Tag<std::uint32_t> u32;
constexpr Tag<std::int32_t> i32;
constexpr Tag<std::uint16_t> u16;
constexpr Tag<std::uint8_t> u8;
constexpr Tag<std::int8_t> i8;
// Arrays of these need braces: for Arm, GCC cannot compile their default constructors.
using Words = hn::Vec<decltype(u64)>;
using Bytes = hn::Vec<decltype(i8)>;

#include "animals/sampling/vector_drops-inl.hpp"
#include "animals/sampling/vector_paths-inl.hpp"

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
#if HWY_TARGETS & HWY_AVX3
  if ((supported & HWY_AVX3) != 0) {
    found.push_back({"avx512", N_AVX3::generate, N_AVX3::summarise, N_AVX3::outline, N_AVX3::decode,
                     N_AVX3::drop, N_AVX3::sum_powers});
  }
#endif
#if HWY_TARGETS & HWY_AVX2
  if ((supported & HWY_AVX2) != 0) {
    found.push_back({"avx2", N_AVX2::generate, N_AVX2::summarise, N_AVX2::outline, N_AVX2::decode,
                     N_AVX2::drop, N_AVX2::sum_powers});
  }
#endif
#if HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON)
  // Every 64-bit Arm processor has the instructions used here.
  found.push_back({"neon", N_NEON::generate, N_NEON::summarise, N_NEON::outline, N_NEON::decode,
                   N_NEON::drop, N_NEON::sum_powers});
#endif
  found.push_back(portable_kernels());
  return found;
}

}  // namespace animals
#endif
