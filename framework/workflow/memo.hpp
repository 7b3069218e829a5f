#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <utility>
#include <vector>

#include <multistage/model/observation_model.hpp>

namespace multistage::workflow {

/// Keeps numbers that are slow to work out for a distribution. It may be shared between threads.
class DistributionMemo {
 public:
  /// `work_out` is called only the first time. The numbers last as long as this does.
  const std::vector<double>& get(const std::shared_ptr<const ObservationModel>& model,
                                 const Parameters& parameters,
                                 const std::function<std::vector<double>()>& work_out);

 private:
  std::mutex mutex_;
  std::map<std::pair<std::shared_ptr<const ObservationModel>, Parameters>, std::vector<double>>
      known_;
};

}  // namespace multistage::workflow
