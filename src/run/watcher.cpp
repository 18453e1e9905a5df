#include "src/run/watcher.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <exception>

#include "src/base/errors.hpp"
#include "src/space/sampling.hpp"

namespace billow {
namespace {

// NOLINTNEXTLINE(cppcoreguidelines-virtual-class-destructor): nothing derives from a final class.
class SolverView final : public StepView {
 public:
  SolverView(Solver& solver, const Communicator& ranks) : solver_(solver), ranks_(ranks) {}

  [[nodiscard]] double time() const override { return solver_.progress().time; }
  [[nodiscard]] std::int64_t step() const override { return solver_.progress().steps; }
  [[nodiscard]] double dt() const override { return solver_.progress().last_dt; }
  [[nodiscard]] std::vector<double> coordinates(int axis) const override {
    return along(axis, &Axis::coordinate);
  }
  [[nodiscard]] std::vector<double> weights(int axis) const override { return along(axis, &Axis::weight); }
  [[nodiscard]] std::vector<std::string> field_names() const override {
    std::vector<std::string> names = solver_.field_names();
    std::ranges::copy(geometry_names(solver_.mesh()), std::back_inserter(names));
    return names;
  }

  std::vector<double> field(const std::string& name) override {
    const auto names = field_names();
    if (std::find(names.begin(), names.end(), name) == names.end()) {
      throw InputError(fmt::format("there is no field '{}'; this case has {}", name, fmt::join(names, ", ")));
    }
    if (std::ranges::count(geometry_names(solver_.mesh()), name) > 0)
      return geometry_field(solver_.mesh(), name);
    agree();
    return solver_.field(name);
  }

  DiagnosticValues diagnostics() override {
    agree();
    return by_name(solver_.diagnostics());
  }

  void stop() override { stop_ = true; }
  [[nodiscard]] bool stop_asked() const { return stop_; }

  /// Throws if this rank's callback has failed, or another's. It comes before each collective call, which a
  /// rank that has left its callback would never join.
  void agree(const std::exception_ptr& own_failure = nullptr) {
    if (agreed_failure_) std::rethrow_exception(agreed_failure_);
    try {
      ranks_.together([&] {
        if (own_failure) std::rethrow_exception(own_failure);
      });
    } catch (...) {
      agreed_failure_ = std::current_exception();
      throw;
    }
  }

 private:
  [[nodiscard]] std::vector<double> along(int index, double (Axis::*quantity)(std::int64_t) const) const {
    if (solver_.mesh().lists_blocks())
      throw InputError("only a plain box has axes; on this mesh, ask for the fields x, y and weights");
    const Axis& axis = solver_.mesh().field_axes.at(index);
    std::vector<double> values(axis.local_nodes());
    for (std::int64_t k = 0; k < axis.local_nodes(); ++k) values[k] = (axis.*quantity)(axis.first_node() + k);
    return values;
  }

  Solver& solver_;
  const Communicator& ranks_;
  bool stop_{false};
  std::exception_ptr agreed_failure_;
};

}  // namespace

bool show_step(const std::function<void(StepView&)>& callback, Solver& solver, const Communicator& ranks) {
  if (!callback) return false;
  SolverView view(solver, ranks);
  std::exception_ptr failure;
  try {
    callback(view);
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  view.agree(failure);
  return ranks.max(view.stop_asked() ? 1 : 0) > 0;
}

DiagnosticValues by_name(const std::vector<Diagnostic>& diagnostics) {
  DiagnosticValues values;
  for (const Diagnostic& entry : diagnostics) values[entry.name] = entry.value;
  return values;
}

}  // namespace billow
