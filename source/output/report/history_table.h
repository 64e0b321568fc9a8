#pragma once

#include "output/report/summary.h"

namespace suture {

struct LoadCase;
struct Settings;

/// Named columns with a value for each step. The first is the time.
using HistoryTable = ByName<std::vector<double>>;

/// The results, named as by result_columns(), and then the loads and motions that the user gave,
/// such as "given/top/displacement/y", as far as they are uniform and not always zero.
HistoryTable history_table(const Settings &settings, const LoadCase &load_case,
                           const LoadHistory &history);

std::string history_csv(const HistoryTable &table);

} // namespace suture
