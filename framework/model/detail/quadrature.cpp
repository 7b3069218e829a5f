#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include <multistage/core/context.hpp>
#include <multistage/core/error.hpp>
#include <multistage/model/detail/quadrature.hpp>

namespace multistage {
namespace {

constexpr std::size_t max_atoms = 6'000'000;

/// Five-point Gauss-Lobatto on [0, 1]. It includes the ends, so no kink can hide near them.
constexpr std::array<double, 5> lobatto_nodes{0, 0.17267316464601143, 0.5, 0.82732683535398857, 1};
constexpr std::array<double, 5> lobatto_weights{0.05, 49.0 / 180, 16.0 / 45, 49.0 / 180, 0.05};

class Discretiser {
 public:
  Discretiser(const ObservationModel& model, const Parameters& parameters,
              const BatchFunction& function, const QuadratureOptions& options)
      : model_(model), parameters_(parameters), function_(function), options_(options) {}

  std::vector<Atom> run() {
    const Support support = model_.support(parameters_);
    const std::vector<double> sample = typical_values(model_, parameters_, 48);
    if (support.discrete) {
      enumerate(last_count(sample.front(), support.lower),
                last_count(sample.back(), support.upper));
    } else {
      integrate(sample, support);
    }
    double total = 0;
    for (const Atom& atom : atoms_) total += atom.mass;
    if (!(std::abs(total - 1) < 1e-6)) {
      throw ModelError(
          fmt::format("the density of {} ({}) sums to {}, but must sum to 1; "
                      "a check of the family may tell why",
                      model_.name(), describe(model_.schema(), parameters_), total));
    }
    for (Atom& atom : atoms_) atom.mass /= total;
    return std::move(atoms_);
  }

 private:
  struct Panel {
    double from = 0;
    double to = 0;
    std::array<Atom, 5> atoms;
    double mass = 0;
    double moment = 0;  ///< Of the function, held within the reach.
    double spread = 0;
    double scale = 0;
  };

  double density(double value) const {
    double log_density = 0;
    model_.log_density(parameters_, {&value, 1}, {&log_density, 1});
    return std::exp(log_density);
  }

  void check_size(double atoms) const {
    if (atoms <= max_atoms) return;
    throw InputError(fmt::format(
        "{} ({}) is spread over more than {} points, the most that can be tabulated; record the "
        "data in larger units, or use a continuous family",
        model_.name(), describe(model_.schema(), parameters_), max_atoms));
  }

  /// The count, from `start` towards `end`, past which the mass is negligible.
  double last_count(double start, double end) const {
    if (std::abs(end - start) <= 4096) return end;
    const double direction = end > start ? 1 : -1;
    for (double distance = 8; distance < std::abs(end - start);
         distance = std::ceil(1.2 * distance)) {
      const double at = start + direction * distance;
      // Two neighbours, in case only every other count is possible.
      if ((density(at) + density(at - direction)) * distance < options_.cutoff) return at;
      check_size(distance);
    }
    return end;
  }

  void enumerate(double first, double last) {
    check_size(last - first);
    std::vector<double> values(static_cast<std::size_t>(last - first) + 1);
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = first + i;
    std::vector<double> logs(values.size());
    std::vector<double> results(values.size());
    model_.log_density(parameters_, values, logs);
    function_(values, results);
    for (std::size_t i = 0; i < values.size(); ++i) keep({results[i], std::exp(logs[i])});
  }

  void keep(const Atom& atom) {
    if (atom.mass > 0 && !std::isnan(atom.value)) atoms_.push_back(atom);
  }

  /// Fills in panels that have only their ends. The family is asked once for them all, since each
  /// call of one that is written in Python costs far more than a value does.
  void evaluate(std::span<Panel> panels) const {
    std::vector<double> values;
    values.reserve(5 * panels.size());
    for (const Panel& panel : panels) {
      for (std::size_t i = 0; i < 4; ++i)
        values.push_back(panel.from + (panel.to - panel.from) * lobatto_nodes[i]);
      values.push_back(panel.to);
    }
    std::vector<double> logs(values.size());
    std::vector<double> results(values.size());
    model_.log_density(parameters_, values, logs);
    function_(values, results);
    for (std::size_t i = 0; i < panels.size(); ++i)
      panels[i] = panel_of(panels[i].from, panels[i].to, &logs[5 * i], &results[5 * i]);
  }

  Panel panel_of(double from, double to, const double* logs, const double* results) const {
    Panel result{from, to};
    const double reach = std::min(options_.reach, 1e150);
    const double log_width = std::log(to - from);
    double least = infinity;
    double greatest = -infinity;
    for (std::size_t i = 0; i < 5; ++i) {
      const double mass = std::exp(logs[i] + log_width) * lobatto_weights[i];
      result.atoms[i] = {results[i], mass};
      if (mass == 0 || std::isnan(results[i])) continue;
      const double held = std::clamp(results[i], -reach, reach);
      result.mass += mass;
      result.moment += mass * held;
      least = std::min(least, held);
      greatest = std::max(greatest, held);
    }
    result.spread = result.mass > 0 ? greatest - least : 0;
    return result;
  }

  /// `scale` is the mass of the first panel that they came from.
  bool agree(const Panel& whole, std::span<const Panel> halves, double scale) const {
    const double mass = halves[0].mass + halves[1].mass;
    const double moment = halves[0].moment + halves[1].moment;
    const double allowed = 1e-9 * mass + 1e-13 * scale + options_.cutoff;
    const double size = mass > 0 ? std::abs(moment) / mass + whole.spread + 1e-6 : 0;
    return std::abs(mass - whole.mass) <= allowed &&
           std::abs(moment - whole.moment) <= allowed * size;
  }

  /// Halves the panels, all at once, until each one's halves agree with it.
  void refine(std::vector<Panel> open) {
    constexpr int deepest = 45;
    std::vector<Panel> done;
    for (Panel& panel : open) panel.scale = std::min(panel.mass, 1.0);
    for (int depth = 0; !open.empty(); ++depth) {
      std::vector<const Panel*> wholes;
      std::vector<Panel> halves;
      for (const Panel& whole : open) {
        const double middle = whole.from + (whole.to - whole.from) / 2;
        if (depth == deepest || middle <= whole.from || middle >= whole.to) {
          done.push_back(whole);
        } else {
          wholes.push_back(&whole);
          halves.insert(halves.end(), {{whole.from, middle}, {middle, whole.to}});
        }
      }
      evaluate(halves);
      std::vector<Panel> unsettled;
      for (std::size_t i = 0; i < wholes.size(); ++i) {
        const std::span<Panel> pair(&halves[2 * i], 2);
        const bool settled = agree(*wholes[i], pair, wholes[i]->scale);
        for (Panel& half : pair) {
          half.scale = wholes[i]->scale;
          const bool is_fine = half.spread <= options_.resolution || half.mass < options_.cutoff;
          (settled && is_fine ? done : unsettled).push_back(half);
        }
      }
      open = std::move(unsettled);
      check_size(5.0 * (done.size() + open.size()));
    }
    std::ranges::sort(done, {}, &Panel::from);
    for (const Panel& panel : done) {
      for (const Atom& atom : panel.atoms) keep(atom);
    }
  }

  /// Panels from `start` towards `end`: doubling in width, or closing in on a finite end.
  std::vector<Panel> tail(double start, double end, double width) const {
    std::vector<Panel> panels;
    for (double at = start; std::abs(at) < 1e300; width *= 2) {
      const double step = std::min(width, std::abs(end - at) / 2);
      const double next = end > at ? at + step : at - step;
      if (next == at || next == end || step < 1e-300) break;
      panels.push_back({std::min(at, next), std::max(at, next)});
      evaluate({&panels.back(), 1});
      if (panels.size() > 4 && panels.back().mass < options_.cutoff) break;
      at = next;
    }
    return panels;
  }

  void integrate(std::vector<double> cuts, const Support& support) {
    std::erase_if(cuts, [&](double x) { return x <= support.lower || x >= support.upper; });
    if (cuts.size() < 2) {
      throw ModelError(model_.name() + " is declared continuous, but its sampler repeats itself");
    }
    const double width = (cuts.back() - cuts.front()) / 8;
    std::vector<Panel> panels;
    for (std::size_t i = 1; i < cuts.size(); ++i) panels.push_back({cuts[i - 1], cuts[i]});
    evaluate(panels);
    std::ranges::copy(tail(cuts.front(), support.lower, width), std::back_inserter(panels));
    std::ranges::copy(tail(cuts.back(), support.upper, width), std::back_inserter(panels));
    refine(std::move(panels));
  }

  const ObservationModel& model_;
  const Parameters& parameters_;
  const BatchFunction& function_;
  QuadratureOptions options_;
  std::vector<Atom> atoms_;
};

}  // namespace

std::vector<Atom> discretise(const ObservationModel& model, const Parameters& parameters,
                             const BatchFunction& function, const QuadratureOptions& options) {
  throw_if_cancelled();
  return Discretiser(model, parameters, function, options).run();
}

Moments moments_of(std::span<const Atom> atoms) {
  Moments moments;
  for (const Atom& atom : atoms) moments.mean += atom.mass * atom.value;
  for (const Atom& atom : atoms) {
    const double deviation = atom.value - moments.mean;
    moments.variance += atom.mass * deviation * deviation;
  }
  return moments;
}

std::vector<double> typical_values(const ObservationModel& model, const Parameters& parameters,
                                   std::size_t draws) {
  RandomStream random(0, 0);
  std::vector<double> values(draws);
  model.sample(parameters, random, values);
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace multistage
