// directed_animals._engine: the sampler, writing into arrays that Python has made.
//
// The module holds no HDF5, which would meet h5py's own, and no threads, which a fork would lose.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "animals/observables/survey.hpp"
#include "animals/pyramids/weighted_chain.hpp"
#include "animals/random/stream.hpp"
#include "framework/base/environment.hpp"
#include "framework/base/machine.hpp"
#include "plugins/library.hpp"

namespace {

namespace py = pybind11;
using animals::Observable;
using animals::Population;

template <class Values, class Name>
auto find_named(const Values& values, std::string_view name, Name name_of) {
  const auto found = std::ranges::find(values, name, name_of);
  if (found == values.end()) throw py::value_error("unknown name: " + std::string(name));
  return *found;
}

Population make_population(std::string_view lattice, std::string_view source, std::int32_t size,
                           std::optional<double> burn_in) {
  const auto name = [](auto value) { return name_of(value); };
  if (burn_in && !(*burn_in > 0 && *burn_in * size <= animals::max_chain_moves(size)))
    throw py::value_error("the burn-in is out of range");
  return {find_named(animals::layered_lattices, lattice, name),
          find_named(animals::sources, source, name), size,
          burn_in ? std::optional(animals::ChainLength{*burn_in}) : std::nullopt};
}

animals::Kernels find_kernels(std::string_view name) {
  return find_named(animals::available_kernels(), name, &animals::Kernels::name);
}

std::vector<const Observable*> find_scalars(const std::vector<std::string>& names) {
  std::vector<const Observable*> found;
  for (const std::string& name : names) {
    found.push_back(find_named(animals::all_observables(), name, &Observable::name));
    if (!found.back()->is_scalar()) throw py::value_error(name + " is no scalar");
  }
  return found;
}

Population weighted(Population population, const std::string& observable, double beta) {
  population.weight = {find_scalars({observable}).front(), beta, observable};
  return population;
}

std::vector<const Observable*> with_coordinates(std::vector<const Observable*> observables) {
  observables.push_back(&animals::keep_coordinates);
  return observables;
}

/// The memory of an array, which stays in place for as long as this lives.
class Destination {
 public:
  explicit Destination(const py::buffer& array) : info_(array.request(true)) {}

  template <class T>
  [[nodiscard]] bool holds() const {
    return info_.format == py::format_descriptor<T>::format();
  }

  template <class T>
  [[nodiscard]] T* values(std::uint64_t count) const {
    if (!holds<T>() || std::cmp_not_equal(info_.size, count) ||
        PyBuffer_IsContiguous(info_.view(), 'C') == 0)
      throw py::value_error("an array has the wrong type, size or layout");
    return static_cast<T*>(info_.ptr);
  }

 private:
  py::buffer_info info_;
};

/// Stops long work: for a signal, which only the main thread hears of, or when told to.
class Interrupter {
 public:
  void cancel() { is_cancelled_ = true; }

  animals::Heartbeat heartbeat() {
    return animals::Heartbeat([this, since_check = experiments::Stopwatch()]() mutable {
      if (is_cancelled_) throw std::runtime_error("cancelled");
      if (since_check.seconds() < 0.1) return;  // taking the GIL can mean a wait
      since_check = {};
      const py::gil_scoped_acquire gil;
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    });
  }

 private:
  std::atomic<bool> is_cancelled_ = false;
};

/// A sample of a chain is the first state after its burn-in.
class Sampler {
 public:
  Sampler(std::uint64_t seed, const Population& population, std::string_view kernels,
          const std::vector<std::string>& observables)
      : seed_(seed),
        population_(population),
        kernels_(find_kernels(kernels)),
        scalars_(find_scalars(observables)) {}

  void cancel() { interrupter_.cancel(); }

  void fill(std::uint64_t first, const std::vector<py::buffer>& cells) {
    if (cells.size() > 1 || population_.chain) return measure(first, cells.size(), {}, cells);
    // One animal may be huge, so it grows in place.
    const Destination destination(cells.at(0));
    auto* const place = reinterpret_cast<animals::Cell*>(coordinates_in(destination));
    const py::gil_scoped_release unlocked;
    make_sampler().fill(population_.ensemble(), first,
                        {place, static_cast<std::size_t>(population_.size)});
  }

  /// `columns` has an array for each observable, and `cells` one for each sample. Either may be
  /// empty.
  void measure(std::uint64_t first, std::uint64_t count, const std::vector<py::buffer>& columns,
               const std::vector<py::buffer>& cells) {
    if (!columns.empty() && columns.size() != scalars_.size())
      throw py::value_error("each observable needs an array");
    if (!cells.empty() && cells.size() != count)
      throw py::value_error("each sample needs an array");
    const std::vector<Destination> of_columns(columns.begin(), columns.end());
    std::vector<std::pair<std::int32_t*, const Observable*>> integers;
    std::vector<std::pair<double*, const Observable*>> reals;
    for (std::size_t i = 0; i < columns.size(); ++i) {
      if (scalars_[i]->type == animals::ValueType::integer) {
        integers.emplace_back(of_columns[i].values<std::int32_t>(count), scalars_[i]);
      } else {
        reals.emplace_back(of_columns[i].values<double>(count), scalars_[i]);
      }
    }
    const std::vector<Destination> of_cells(cells.begin(), cells.end());
    std::vector<std::int32_t*> places;
    places.reserve(cells.size());
    for (const Destination& array : of_cells) places.push_back(coordinates_in(array));

    const py::gil_scoped_release unlocked;
    const std::scoped_lock alone(mutex_);
    std::optional<animals::Survey>& survey = cells.empty() ? survey_ : survey_with_cells_;
    if (!survey)
      survey.emplace(make_sampler(), cells.empty() ? scalars_ : with_coordinates(scalars_));
    auto place = places.begin();
    survey->sample(population_, first, count, [&](animals::Anatomy& animal) {
      for (auto& [next, scalar] : integers)
        *next++ = static_cast<std::int32_t>(value_of(*scalar, animal));
      for (auto& [next, scalar] : reals) *next++ = value_of(*scalar, animal);
      if (place != places.end()) std::ranges::copy(animal.coordinates().values, *place++);
    });
  }

 private:
  animals::Sampler make_sampler() {
    return animals::Sampler(seed_, kernels_, interrupter_.heartbeat());
  }

  [[nodiscard]] std::int32_t* coordinates_in(const Destination& array) const {
    return array.values<std::int32_t>(std::int64_t{population_.size} *
                                      dimension_of(population_.lattice));
  }

  std::uint64_t seed_;
  Population population_;
  animals::Kernels kernels_;
  std::vector<const Observable*> scalars_;
  Interrupter interrupter_;
  std::optional<animals::Survey> survey_;
  std::optional<animals::Survey> survey_with_cells_;
  std::mutex mutex_;
};

/// One function of a shared library.
class CompiledFunction {
 public:
  explicit CompiledFunction(experiments::PluginFunction function)
      : function_(std::move(function)) {}

  [[nodiscard]] const experiments::PluginFunction& function() const { return function_; }

  /// Of a scalar observable, on an animal from the named ensemble.
  double value(const py::buffer& cells, const std::string& lattice, std::uint64_t index,
               const std::string& ensemble) {
    if (!caller_) {
      caller_ =
          function_.plugin->caller({function_},
                                   [this](std::size_t /*output*/, std::span<const double> values) {
                                     value_ = values.front();
                                   },
                                   {});
    }
    const py::buffer_info array = cells.request();
    caller_->context = {ensemble, lattice};
    caller_->observe(
        index, {{static_cast<const std::int32_t*>(array.ptr), static_cast<std::size_t>(array.size)},
                static_cast<int>(array.shape.at(1))});
    return value_;
  }

 private:
  experiments::PluginFunction function_;
  std::unique_ptr<experiments::Caller> caller_;
  double value_ = 0;
};

void add_libraries(py::module_& module) {
  py::class_<CompiledFunction> type(module, "CompiledFunction");
  type.def("value", &CompiledFunction::value);
  for (const auto& [name, member] : experiments::plugin_columns)
    type.def_property_readonly(
        name, [column = member](const CompiledFunction& self) { return self.function().*column; });
  module.def("load_library", [](const std::string& file) {
    std::vector<std::unique_ptr<CompiledFunction>> functions;
    for (auto& function : experiments::load_library(file))
      functions.push_back(std::make_unique<CompiledFunction>(std::move(function)));
    return functions;
  });
}

template <class Values, class Name>
py::tuple names_in(const Values& values, Name name_of) {
  py::list names;
  for (const auto& value : values) names.append(std::invoke(name_of, value));
  return {names};
}

void add_constants(py::module_& module) {
  const auto name = [](auto value) { return name_of(value); };
  module.attr("SAMPLER") = animals::sampler_name;
  module.attr("MAX_SIZE") = animals::max_size;
  module.attr("INDEX_LIMIT") = animals::index_limit;
  module.attr("MAX_THREADS") = experiments::max_threads;
  module.attr("LATTICES") = names_in(animals::lattices, name);
  module.attr("SOURCES") = names_in(animals::sources, name);
  module.attr("CHAIN") = animals::chain_name;
  module.attr("WEIGHTED_CHAIN") = animals::weighted_chain_name;
  module.attr("DEFAULT_WEIGHTED_BURN_IN") = animals::default_weighted_burn_in;
  module.attr("MAX_PYRAMID_SIZE") = animals::max_pyramid_size;
  module.attr("DEFAULT_BURN_IN") = animals::default_burn_in;
  module.attr("LAYERED_LATTICES") = names_in(animals::layered_lattices, name);
  module.attr("PYRAMID_OBSERVABLES") = names_in(animals::pyramid_observables, std::identity());
  module.attr("KERNELS") = names_in(animals::available_kernels(), &animals::Kernels::name);
  const py::dict types;
  for (const Observable* observable : animals::all_observables()) {
    const char* const type = observable->type == animals::ValueType::integer ? "int32" : "float64";
    types[py::cast(observable->name)] = observable->is_scalar() ? type : nullptr;
  }
  module.attr("OBSERVABLES") = types;
  py::list in_space;
  for (const Observable* observable : animals::all_observables()) {
    if (observable->scope != animals::Scope::plane) in_space.append(observable->name);
  }
  module.attr("SPACE_OBSERVABLES") = py::tuple(in_space);
}

}  // namespace

PYBIND11_MODULE(_engine, module) {
  add_constants(module);
  add_libraries(module);
  py::class_<Population>(module, "Ensemble")
      .def(py::init(&make_population), py::arg(), py::arg(), py::arg(), py::arg() = py::none())
      .def("weighted", &weighted)
      .def_readonly("size", &Population::size);
  py::class_<Sampler>(module, "Sampler")
      .def(py::init<std::uint64_t, const Population&, std::string_view,
                    const std::vector<std::string>&>())
      .def("fill", &Sampler::fill)
      .def("measure", &Sampler::measure, py::arg(), py::arg(), py::arg(), py::arg() = py::list())
      .def("cancel", &Sampler::cancel);
  module.def("max_chain_moves", &animals::max_chain_moves);
  module.def("needs", [](const Population& population, const std::vector<std::string>& observables,
                         bool keeps_cells) {
    const auto scalars = find_scalars(observables);
    const animals::Needs needs =
        animals::needs_for(population, keeps_cells ? with_coordinates(scalars) : scalars);
    return std::tuple(needs.batch, needs.memory, needs.work);
  });
  module.def("memory_allowed",
             [] { return experiments::memory_allowed(experiments::alone_on_machine()); });
  module.def("default_threads", [] {
    return experiments::default_threads(experiments::alone_on_machine(),
                                        experiments::cgroup_limits());
  });
}
