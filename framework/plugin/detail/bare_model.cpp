#include <utility>

#include <multistage/plugin/detail/bare_model.hpp>

namespace multistage {
namespace {

class BareModel final : public ObservationModel {
 public:
  explicit BareModel(std::shared_ptr<const ObservationModel> model) : model_(std::move(model)) {}

  std::string name() const override { return model_->name(); }
  std::string description() const override { return model_->description(); }
  const Schema& schema() const override { return model_->schema(); }
  Support support(const Parameters& parameters) const override {
    return model_->support(parameters);
  }
  void log_density(const Parameters& parameters, std::span<const double> values,
                   std::span<double> out) const override {
    model_->log_density(parameters, values, out);
  }
  void sample(const Parameters& parameters, RandomStream& random,
              std::span<double> out) const override {
    model_->sample(parameters, random, out);
  }

 private:
  std::shared_ptr<const ObservationModel> model_;
};

}  // namespace

std::shared_ptr<const ObservationModel> hide_capabilities(
    std::shared_ptr<const ObservationModel> model) {
  return std::make_shared<const BareModel>(std::move(model));
}

}  // namespace multistage
