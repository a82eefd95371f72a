// The adders in Highway's vector operations. Highway includes this file once for each instruction
// set; adders.hpp and wide.hpp say what each function computes.
#include "animals/cylinder/adders.hpp"

#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "animals/cylinder/vector_adders.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// These have a fused multiply-add, without which a wide product is not exact.
#if (HWY_TARGET & (HWY_AVX3 | HWY_AVX2)) || (HWY_ARCH_ARM_A64 && HWY_TARGET == HWY_NEON)
HWY_BEFORE_NAMESPACE();
namespace animals::cylinder::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, 4> f64;  // 256 bits at most, for the sampler's reason
using Doubles = hn::Vec<decltype(f64)>;

struct Wides {
  Doubles high;
  Doubles low;
};

HWY_INLINE Wides load(const Wide& first) {
  Wides values{hn::Zero(f64), hn::Zero(f64)};
  hn::LoadInterleaved2(f64, &first.high, values.high, values.low);
  return values;
}

HWY_INLINE Wides wide_sums(Doubles large, Doubles small) {
  const Doubles sum = large + small;
  return {sum, small - (sum - large)};
}

HWY_INLINE Wides plus(const Wides& a, const Wides& b) {
  const Doubles sum = a.high + b.high;
  const Doubles from_b = sum - a.high;
  const Doubles lost = (a.high - (sum - from_b)) + (b.high - from_b);
  return wide_sums(sum, lost + (a.low + b.low));
}

HWY_INLINE Wides times(const Wides& a, const Wides& b) {
  const Doubles product = a.high * b.high;
  const Doubles lost = hn::MulSub(a.high, b.high, product);
  return wide_sums(product, lost + (a.high * b.low + a.low * b.high));
}

void add_doubles(std::span<const Addition> additions, double weight, Batch<double>* slots) {
  const Doubles weights = hn::Set(f64, weight);
  for (const auto [sum, plain, weighted] : additions) {
    for (std::size_t lane = 0; lane < batch_size; lane += hn::Lanes(f64)) {
      const Doubles product = weights * hn::Load(f64, &slots[weighted][lane]);
      hn::Store(hn::Load(f64, &slots[plain][lane]) + product, f64, &slots[sum][lane]);
    }
  }
}

void add_wides(std::span<const Addition> additions, Wide weight, Batch<Wide>* slots) {
  const Wides weights{hn::Set(f64, weight.high), hn::Set(f64, weight.low)};
  for (const auto [sum, plain, weighted] : additions) {
    for (std::size_t lane = 0; lane < batch_size; lane += hn::Lanes(f64)) {
      const Wides total =
          plus(load(slots[plain][lane]), times(weights, load(slots[weighted][lane])));
      hn::StoreInterleaved2(total.high, total.low, f64, &slots[sum][lane].high);
    }
  }
}

}  // namespace
}  // namespace animals::cylinder::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace animals::cylinder {

std::vector<Adder> available_adders() {
  std::vector<Adder> found;
#if HWY_TARGETS & HWY_AVX3
  // Each set of the sampler's kernels has an adder of its name. VBMI2 brings nothing for doubles.
  if ((hwy::SupportedTargets() & HWY_AVX3_DL) != 0)
    found.push_back({"avx512_vbmi2", N_AVX3::add_doubles, N_AVX3::add_wides});
  if ((hwy::SupportedTargets() & HWY_AVX3) != 0)
    found.push_back({"avx512", N_AVX3::add_doubles, N_AVX3::add_wides});
#endif
#if HWY_TARGETS & HWY_AVX2
  if ((hwy::SupportedTargets() & HWY_AVX2) != 0)
    found.push_back({"avx2", N_AVX2::add_doubles, N_AVX2::add_wides});
#endif
#if HWY_ARCH_ARM_A64 && (HWY_TARGETS & HWY_NEON)
  found.push_back({"neon", N_NEON::add_doubles, N_NEON::add_wides});
#endif
  found.emplace_back();
  return found;
}

}  // namespace animals::cylinder
#endif
