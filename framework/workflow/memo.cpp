#include <multistage/workflow/memo.hpp>

namespace multistage::workflow {

const std::vector<double>& DistributionMemo::get(
    const std::shared_ptr<const ObservationModel>& model, const Parameters& parameters,
    const std::function<std::vector<double>()>& work_out) {
  const std::pair key(model, parameters);
  std::unique_lock lock(mutex_);
  if (const auto found = known_.find(key); found != known_.end()) return found->second;
  // The family may take locks of its own.
  lock.unlock();
  std::vector<double> numbers = work_out();
  lock.lock();
  return known_.try_emplace(key, std::move(numbers)).first->second;
}

}  // namespace multistage::workflow
