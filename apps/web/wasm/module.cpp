// The one function of the WebAssembly module. ../src/protocol.ts describes what it takes and sends.

#include <new>
#include <stdexcept>

#include <multistage/core/error.hpp>
#include <multistage/workflow/detail/text/printable.hpp>

#include "binding/binding.hpp"
#include "web/wasm/words.hpp"

/// Sends the page a reply, as JSON. The worker supplies it.
extern "C" void multistage_send(const char* json);

namespace multistage::web {
namespace {

using binding::Answer;
using binding::Input;
using binding::Json;

void send(const Json& reply) {
  multistage_send(reply.dump(-1, ' ', false, Json::error_handler_t::replace).c_str());
}

void send_failure(std::string_view cause, const std::exception& error, std::string_view key = {}) {
  send({{"kind", "failure"},
        {"cause", cause},
        {"message", workflow::printable_lines(error.what())},
        {"key", key}});
}

/// Reports progress at each whole per cent, so that the page is not flooded.
binding::Host host_for(const Json& request) {
  workflow::FrontEnd front_end = page_words(request.at("labels"));
  front_end.plots_for_phones = true;
  front_end.context.on_progress = [shown = std::make_shared<int>(-1)](std::string_view activity,
                                                                      double done) {
    const auto per_cent = static_cast<int>(100 * done);
    if (std::exchange(*shown, per_cent) != per_cent)
      send({{"kind", "progress"}, {"activity", activity}, {"done", done}});
  };
  return {.front_end = std::move(front_end)};
}

Answer answer_to(const binding::Host& host, const Json& request, const Input& input) {
  const std::string command = request.at("command");
  const Json& options = request.at("options");
  if (command == "read_text") {
    const auto text = [&input](const Json&, const workflow::FrontEnd&) {
      return workflow::read_study_text({input.text, input.name});
    };
    return {{{"text", text}}};
  }
  if (command != "next") return binding::run(host, command, input, options);
  const Json& plan = request.at("plan");
  const Input file{Input::Kind::text, plan.at("name"), plan.at("text")};
  return binding::next(host, binding::run(host, "read_plan", file, Json::object()), input, options);
}

void serve(const Json& request, std::string_view bytes) {
  const binding::Host host = host_for(request);
  Input input;
  if (request.contains("name")) input = {Input::Kind::text, request["name"], std::string(bytes)};
  const Answer answer = answer_to(host, request, input);
  for (const std::string form : request.at("forms"))
    send({{"kind", "form"}, {"form", form}, {"text", render(host, answer, form, Json::object())}});
  send({{"kind", "done"}});
}

}  // namespace
}  // namespace multistage::web

/// `request` is JSON, and `bytes` are those of its input. The last reply is "done" or "failure".
extern "C" void multistage_serve(const char* request, const char* bytes, std::size_t size) {
  using namespace multistage::web;
  try {
    serve(Json::parse(request), {bytes, size});
  } catch (const multistage::InputError& error) {
    send_failure("input", error, error.key());
  } catch (const std::bad_alloc& error) {
    send_failure("size", error);
  } catch (const std::length_error& error) {
    send_failure("size", error);
  } catch (const std::exception& error) {
    send_failure("fault", error);
  }
}
