#pragma once

// The parts of C++20 that we use and that emscripten's libc++ 13 lacks. The build for WebAssembly
// puts this before each of our files, so that none of them needs to know.

#include <version>

#if defined(_LIBCPP_VERSION) && _LIBCPP_VERSION < 14000

#include <algorithm>
#include <bit>
#include <charconv>
#include <memory>

#include <fast_float/fast_float.h>
#include <range/v3/algorithm.hpp>

namespace std {

namespace ranges {
using ::ranges::adjacent_find, ::ranges::all_of, ::ranges::any_of, ::ranges::copy, ::ranges::count,
    ::ranges::count_if, ::ranges::equal, ::ranges::fill, ::ranges::find, ::ranges::find_if,
    ::ranges::find_if_not, ::ranges::for_each, ::ranges::generate, ::ranges::is_sorted,
    ::ranges::lower_bound, ::ranges::max, ::ranges::max_element, ::ranges::min,
    ::ranges::min_element, ::ranges::minmax, ::ranges::minmax_element, ::ranges::none_of,
    ::ranges::replace, ::ranges::reverse, ::ranges::sort, ::ranges::stable_sort,
    ::ranges::transform, ::ranges::upper_bound;
}  // namespace ranges

template <class To, class From>
constexpr To bit_cast(const From& from) noexcept {
  return __builtin_bit_cast(To, from);
}

template <class Array>
unique_ptr<Array> make_unique_for_overwrite(size_t size) {
  return unique_ptr<Array>(new remove_extent_t<Array>[size]);
}

inline from_chars_result from_chars(const char* first, const char* last, double& value) {
  const auto [end, error] = fast_float::from_chars(first, last, value);
  return {end, error};
}

}  // namespace std

#endif
