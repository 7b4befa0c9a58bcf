#include <dlfcn.h>

#include <cmath>
#include <csignal>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "libuf/base/log.h"
#include "libuf/placement/exact.h"

namespace uf::placement {
namespace {

// The part of CBC 2's C interface that is used here (Cbc_C_Interface.h).
struct Cbc {
  void* (*new_model)();
  void (*delete_model)(void* model);
  void (*load_problem)(void* model, int columns, int rows, const int* starts, const int* indexes,
                       const double* values, const double* column_least, const double* column_most,
                       const double* costs, const double* row_least, const double* row_most);
  void (*set_integer)(void* model, int column);
  void (*set_parameter)(void* model, const char* name, const char* value);
  int (*solve)(void* model);
  int (*is_proven_optimal)(void* model);
  int (*is_proven_infeasible)(void* model);
  double* (*best_solution)(void* model);
};

std::optional<Cbc> load_cbc() {
  void* library = dlopen("libCbcSolver.so.3", RTLD_NOW | RTLD_LOCAL);
  const auto bind = [&]<typename Function>(Function*& function, const char* name) {
    function = reinterpret_cast<Function*>(dlsym(library, name));
    return function != nullptr;
  };
  Cbc cbc{};
  if (library != nullptr && bind(cbc.new_model, "Cbc_newModel") &&
      bind(cbc.delete_model, "Cbc_deleteModel") && bind(cbc.load_problem, "Cbc_loadProblem") &&
      bind(cbc.set_integer, "Cbc_setInteger") && bind(cbc.set_parameter, "Cbc_setParameter") &&
      bind(cbc.solve, "Cbc_solve") && bind(cbc.is_proven_optimal, "Cbc_isProvenOptimal") &&
      bind(cbc.is_proven_infeasible, "Cbc_isProvenInfeasible") &&
      bind(cbc.best_solution, "Cbc_bestSolution")) {
    return cbc;
  }
  log::warning(
      "paper-exact rebalances as paper does, because COIN-OR CBC 2.10 (libCbcSolver.so.3) is "
      "missing; on Debian, install coinor-libcbc3");
  return std::nullopt;
}

// A column for each type and node: how many copies go there. A row for each type places all its
// copies, and then a row for each node limits its load.
void state_problem(const Cbc& cbc, void* model, std::span<const SetType> types,
                   std::span<const NodeId> nodes, uint64_t limit) {
  std::vector<int> starts{0};
  std::vector<int> rows;
  std::vector<double> values;
  std::vector<double> column_most;
  std::vector<double> costs;
  std::vector<double> row_least;
  for (size_t i = 0; i < types.size(); ++i) {
    const auto size = static_cast<double>(types[i].size);
    row_least.push_back(static_cast<double>(types[i].copies));
    for (size_t j = 0; j < nodes.size(); ++j) {
      rows.insert(rows.end(), {static_cast<int>(i), static_cast<int>(types.size() + j)});
      values.insert(values.end(), {1, size});
      starts.push_back(static_cast<int>(rows.size()));
      column_most.push_back(row_least.back());
      costs.push_back(size - count_from(types[i].origins, nodes[j]));
    }
  }
  std::vector<double> row_most = row_least;
  row_least.resize(types.size() + nodes.size(), 0);
  row_most.resize(row_least.size(), static_cast<double>(limit));
  const int columns = static_cast<int>(costs.size());
  cbc.load_problem(model, columns, static_cast<int>(row_least.size()), starts.data(), rows.data(),
                   values.data(), nullptr, column_most.data(), costs.data(), row_least.data(),
                   row_most.data());
  for (int column = 0; column < columns; ++column) cbc.set_integer(model, column);
}

// The solver works in floating point, so its answer is checked in integers.
ExactAssignment read_solution(const double* solution, std::span<const SetType> types, size_t nodes,
                              uint64_t limit) {
  ExactAssignment result;
  std::vector<uint64_t> loads(nodes);
  for (const SetType& type : types) {
    std::vector<uint64_t>& copies = result.copies.emplace_back(nodes);
    uint64_t placed = 0;
    for (size_t j = 0; j < nodes; ++j) {
      copies[j] = std::llround(std::abs(*solution++));
      placed += copies[j];
      loads[j] += copies[j] * type.size;
      if (loads[j] > limit) return {};
    }
    if (placed != type.copies) return {};
  }
  return result;
}

}  // namespace

ExactAssignment solve_integer_program(std::span<const SetType> types, std::span<const NodeId> nodes,
                                      uint64_t limit) {
  static const std::optional<Cbc> cbc = load_cbc();
  if (!cbc || types.size() * nodes.size() > kMaxIntegerVariables) return {};

  // CBC keeps state in globals, and takes over SIGINT while it works.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  struct sigaction interrupt {};
  sigaction(SIGINT, nullptr, &interrupt);

  const std::unique_ptr<void, void (*)(void*)> model(cbc->new_model(), cbc->delete_model);
  state_problem(*cbc, model.get(), types, nodes, limit);
  cbc->set_parameter(model.get(), "log", "0");
  cbc->set_parameter(model.get(), "slog", "0");
  cbc->set_parameter(model.get(), "preprocess", "off");
  cbc->set_parameter(model.get(), "cuts", "off");
  cbc->set_parameter(model.get(), "maxNodes", std::to_string(kMaxBranchings).c_str());
  cbc->solve(model.get());
  sigaction(SIGINT, &interrupt, nullptr);

  const double* solution = cbc->best_solution(model.get());
  if (solution == nullptr) return {{}, cbc->is_proven_infeasible(model.get()) != 0};
  ExactAssignment result = read_solution(solution, types, nodes.size(), limit);
  result.is_proved = !result.copies.empty() && cbc->is_proven_optimal(model.get()) != 0;
  return result;
}

}  // namespace uf::placement
