#pragma once

// The forms in which each kind of result can be had.

#include <multistage/workflow/workflow.hpp>

#include "binding/binding.hpp"

namespace multistage::binding {

Answer answer_of(workflow::StudyResults results);
Answer answer_of(workflow::StudyExplanation explained);
Answer answer_of(workflow::DesignedPlan designed, const workflow::FrontEnd& front_end);
/// `text` is that of its file.
Answer answer_of(workflow::Plan plan, std::string text);
Answer answer_of(const std::shared_ptr<const workflow::Plan>& plan, workflow::History history);

/// A form that is known already.
Answer::Form fixed_form(std::string text);

}  // namespace multistage::binding
