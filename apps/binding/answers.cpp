#include "binding/answers.hpp"

#include "binding/arguments.hpp"
#include "binding/tables.hpp"

namespace multistage::binding {
namespace {

using workflow::FrontEnd;

/// A form that takes no options.
template <class Render>
Answer::Form form(Render render) {
  return [render](const Json&, const FrontEnd& front_end) { return render(front_end); };
}

template <class Value>
std::shared_ptr<const Value> shared(Value value) {
  return std::make_shared<const Value>(std::move(value));
}

std::string choices_json(const workflow::StudyResults& compared) {
  Json cases = Json::array();
  for (const workflow::CaseResults& results : compared.cases) {
    Json labels = Json::array();
    for (const workflow::Result& result : results.results) labels.push_back(result.entry.label);
    cases.push_back(
        {{"swept", Json::array_t(results.setting->swept.begin(), results.setting->swept.end())},
         {"policies", labels},
         {"recommended", results.recommended}});
  }
  return cases.dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace

Answer::Form fixed_form(std::string text) {
  return form([text = shared(std::move(text))](const FrontEnd&) { return *text; });
}

Answer answer_of(workflow::StudyResults results) {
  const auto it = shared(std::move(results));
  const auto plots = [it](const Json& options, const FrontEnd& front_end) {
    return plots_json(*it, Arguments(options, front_end).whole("case", 1, it->cases.size()),
                      front_end);
  };
  Answer answer{
      {{"text", form([it](const FrontEnd& end) { return summary_text(*it, {}, end); })},
       {"details", form([it](const FrontEnd&) { return to_text(*it); })},
       {"json", form([it](const FrontEnd&) { return to_json(*it); })},
       {"csv", form([it](const FrontEnd&) { return to_csv(*it); })},
       {"table", form([it](const FrontEnd&) { return columns_of_csv(to_csv(*it)); })},
       {"html", form([it](const FrontEnd& end) { return to_html(*it, end); })},
       {"summary_html", form([it](const FrontEnd& end) { return summary_html(*it, end); })},
       {"choices", form([it](const FrontEnd&) { return choices_json(*it); })},
       {"plots", plots}},
      it->study.notes};
  answer.warnings.insert(answer.warnings.end(), it->warnings.begin(), it->warnings.end());
  return answer;
}

Answer answer_of(workflow::StudyExplanation explained) {
  const auto it = shared(std::move(explained));
  return {{{"text", form([it](const FrontEnd& end) { return to_text(*it, {}, end); })},
           {"json", form([it](const FrontEnd&) { return to_json(*it); })}}};
}

Answer answer_of(workflow::Plan plan, std::string text) {
  const auto it = shared(std::move(plan));
  return {.forms = {{"text", form([it](const FrontEnd& end) { return to_text(*it, {}, end); })},
                    {"json", fixed_form(std::move(text))},
                    {"csv", form([it](const FrontEnd& end) { return to_csv(*it, end); })},
                    {"table",
                     form([it](const FrontEnd& end) { return columns_of_csv(to_csv(*it, end)); })},
                    {"html", form([it](const FrontEnd& end) { return to_html(*it, end); })},
                    {"summary_html",
                     form([it](const FrontEnd& end) { return summary_html(*it, end); })},
                    {"plots", form([it](const FrontEnd& end) { return plots_json(*it, end); })}},
          .plan = it};
}

Answer answer_of(workflow::DesignedPlan designed, const FrontEnd& front_end) {
  const auto it = shared(std::move(designed));
  Answer answer = answer_of(it->plan, to_json(*it, front_end));
  answer.forms["text"] = form([it](const FrontEnd& end) { return to_text(*it, {}, end); });
  answer.forms["html"] = form([it](const FrontEnd& end) { return to_html(*it, end); });
  answer.warnings = it->results.study.notes;
  answer.warnings.insert(answer.warnings.end(), it->results.warnings.begin(),
                         it->results.warnings.end());
  return answer;
}

Answer answer_of(const std::shared_ptr<const workflow::Plan>& plan, workflow::History history) {
  const auto it = shared(std::move(history));
  Answer answer{
      {{"text", form([=](const FrontEnd& end) { return to_text(*plan, *it, {}, end); })},
       {"json", form([=](const FrontEnd&) { return to_json(*plan, *it); })},
       {"table", form([=](const FrontEnd&) { return columns_of_history(to_json(*plan, *it)); })},
       {"html", form([=](const FrontEnd& end) { return to_html(*plan, *it, end); })},
       {"summary_html", form([=](const FrontEnd& end) { return summary_html(*plan, *it, end); })},
       {"plots", form([=](const FrontEnd&) { return plots_json(*plan, *it); })}},
      it->misfits};
  answer.warnings.insert(answer.warnings.end(), it->warnings.begin(), it->warnings.end());
  return answer;
}

}  // namespace multistage::binding
