// The web pages, as headless Chromium reads them.

#include <cmath>
#include <regex>
#include <vector>

#include <unistd.h>

#include "studies.hpp"

namespace multistage::testing {
namespace {

struct Page {
  std::string dom;
  /// The page's security policy forbids every fetch, so the browser logs each one attempted.
  bool tried_to_fetch = false;

  /// The SVG of this class; empty if there is none.
  std::string plot(const std::string& kind) const {
    const auto start = dom.find("class=\"" + kind + "\"");
    return start == std::string::npos ? "" : dom.substr(start, dom.find("</svg>", start) - start);
  }
};

Page load(const Scratch& scratch, const std::string& file) {
  const Outcome outcome = scratch.shell(
      "chromium --headless --disable-gpu --disable-quic --no-first-run --disable-sync "
      "--disable-background-networking --disable-component-update --user-data-dir=profile "
      "--host-resolver-rules='MAP * ~NOTFOUND' --enable-logging=stderr --dump-dom " +
      std::string(::geteuid() == 0 ? "--no-sandbox " : "") +
      shell_word("file://" + (scratch.path() / file).string()));
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  REQUIRE(contains(outcome.out, "<footer>"));
  return {outcome.out, contains(outcome.err, "Content Security Policy")};
}

Page page_of(const Scratch& scratch, const std::string& arguments, const std::string& study) {
  scratch.write("study.yaml", study);
  const Outcome outcome = scratch.run(arguments + " --html page.html");
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  Page page = load(scratch, "page.html");
  CHECK_FALSE(page.tried_to_fetch);
  CHECK_FALSE(contains(page.dom, "<script"));
  return page;
}

struct Spot {
  double x = 0;
  double y = 0;
  double sum = 0;
  double size = 0;
};

/// Where the optimal policy's stage sizes are drawn, and what hovering there says.
std::vector<Spot> stage_size_spots(const std::string& svg) {
  const std::regex spot(
      R"re(cx="([\d.]+)" cy="([\d.]+)" r="5"><title>optimal at (\d+): take (\d+) )re");
  std::vector<Spot> spots;
  for (std::sregex_iterator at(svg.begin(), svg.end(), spot), end; at != end; ++at) {
    spots.push_back(
        {std::stod((*at)[1]), std::stod((*at)[2]), std::stod((*at)[3]), std::stod((*at)[4])});
  }
  return spots;
}

TEST_CASE("a study's page has the recommendation and every plot, with the right numbers") {
  const Scratch scratch;
  const Page page =
      page_of(scratch, "study study.yaml",
              table_1_study + "policies: [optimal, closed-form]\nsweep: {costs.ratio: [5, 25]}");
  CHECK(contains(page.dom, "a stage of 71 observations"));
  CHECK(contains(page.dom, "less than that of the best single stage"));
  CHECK(contains(page.dom, "less than that of the best constant stage size"));

  // From an independent solver: the next stage when 1s and 0s differ by 1, 3, ..., 19.
  const std::vector<double> sizes{70, 64, 56, 48, 42, 36, 28, 22, 16, 8};
  const auto spots = stage_size_spots(page.plot("stage-sizes"));
  REQUIRE(spots.size() >= 18);
  const Spot& first = spots.front();
  const Spot& other = spots[7];
  for (const Spot& spot : spots) {
    CHECK(spot.size == sizes.at(static_cast<std::size_t>(std::abs(2 * spot.sum - 71)) / 2));
    CHECK(std::abs(spot.x - std::lerp(first.x, other.x,
                                      (spot.sum - first.sum) / (other.sum - first.sum))) < 0.5);
    CHECK(std::abs(spot.y - std::lerp(first.y, other.y,
                                      (spot.size - first.size) / (other.size - first.size))) < 0.5);
  }
  CHECK(other.y < first.y);
  CHECK(contains(page.plot("stage-sizes"), "0-25: accept bad"));
  CHECK(contains(page.plot("stage-sizes"), "46-71: accept good"));
  CHECK(contains(page.plot("operating-characteristic"),
                 "optimal at p 0.5: chance of accepting bad 0.5000"));
  CHECK(contains(page.plot("expected-observations"), "optimal at p 0.4: EN 118.5"));
  CHECK(contains(page.plot("expected-stages"), "closed-form at p 0.6: EM 6.167"));
  CHECK(contains(page.plot("observation-distribution"), "take at most 71 observations"));
  CHECK(contains(page.plot("stage-distribution"), "take at most 2 stages"));
  CHECK(contains(page.plot("risk-split"), "optimal: observations 0.001076 of 0.001305"));
  CHECK(contains(page.plot("sweep"), "optimal at costs.ratio = 25: risk / d 8.15063"));
  CHECK(contains(page.dom, ">26</b> take 8 more"));
  CHECK(contains(page.dom, "lattice, with span 0.81093"));

  // The check on fetching can fail.
  scratch.write("fetching.html", scratch.read("page.html") + "<img src='absent.png'>");
  CHECK(load(scratch, "fetching.html").tried_to_fetch);
}

TEST_CASE("three hypotheses have decision regions, and users' text stays text") {
  const Page page = page_of(Scratch(), "design study.yaml -o plan.json", R"(
# </pre><script>alert(1)</script>
model: bernoulli
hypotheses:
  - {name: '<img src=x>', p: 0.2, penalty: 300}
  - {name: '</title></svg>&amp;', p: 0.5, penalty: 300}
  - {name: '"><b>', p: 0.8, penalty: 300}
costs: {observation: 1, stage: 5}
policies: [{name: optimal, label: <i>best</i>}])");
  CHECK(contains(page.plot("regions"), "accept &lt;img src=x&gt;"));
  CHECK(contains(page.plot("regions"), "accept &lt;/title&gt;&lt;/svg&gt;&amp;amp;"));
  for (const char* markup : {"<img", "<b>", "<i>"}) CHECK_FALSE(contains(page.dom, markup));
}

TEST_CASE("keys that are swept together have plots, and a long test has simulated curves") {
  const Page page = page_of(Scratch(), "study study.yaml", table_1_study + R"(
policies: [bartroff]
sweep: [{costs.stage: 1e-3, costs.ratio: 20}, {costs.stage: 1e-20, costs.ratio: 150}])");
  CHECK(contains(page.plot("sweep"), "at costs.stage = 1e-20, costs.ratio = 150: risk / d"));
  CHECK(contains(page.dom, "The other keys change along with this one."));
  CHECK(std::regex_search(
      page.dom, std::regex(R"(bartroff at p 0\.5: chance of accepting bad 0\.[45]\d*\(\d+\))")));
}

TEST_CASE("a page gives the most that a test can take, if there is a most") {
  // Simon (1989) has 15 and then 46 patients for these rates and errors.
  CHECK(contains(output_of("study - --html -", R"(
model: bernoulli
hypotheses: [{p: 0.3, error: 0.05}, {p: 0.5, error: 0.2}]
policies: [simon])"),
                 "It never takes more than 46 observations."));
  CHECK_FALSE(contains(output_of("study - --html -", table_1_study), "never takes more"));
}

TEST_CASE("the manual's picture is the one that the program draws") {
  const std::string html =
      output_of("study - --html -", read_file(source_folder() / "configs/bartroff-table1.yaml"));
  const std::string picture = read_file(source_folder() / "docs/images/stage-sizes.svg");
  CHECK(contains(picture, "optimal at 41: take 36 more"));
  CHECK(contains(html, picture));
}

TEST_CASE("the page of a running test draws its path") {
  const Page page = page_of(Scratch(), "next study.yaml --result 71:41", table_1_study);
  CHECK(contains(page.dom, "take 36 observations in stage 2"));
  CHECK(contains(page.plot("path"), "stage 1: number of 1s 41 after 71: take 36 more"));
  CHECK(contains(page.plot("path"), "after 107, number of 1s 64-107: accept good"));
  CHECK(contains(page.plot("posterior"), "bad after 71: 0.01143"));
}

}  // namespace
}  // namespace multistage::testing
