// A build with MATCHCORE_CHECKED tests the invariants as it runs. Any other build holds no code for that.
#pragma once

namespace matchcore {

#ifdef MATCHCORE_CHECKED
constexpr bool CHECKED = true;
#else
constexpr bool CHECKED = false;
#endif

template <class T> struct Invariants;  // in invariants.hpp

}  // namespace matchcore
