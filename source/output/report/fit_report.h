#pragma once

// A law's fit to its test data: on the console, in summary.json and in report.html.

#include "output/report/html_page.h"
#include <suture/log.h>

namespace suture {

struct MaterialFit;

void log_fit(const MaterialFit &fit, Log &log);
Json fit_json(const MaterialFit &fit);
void plot_fit(const std::string &material, const MaterialFit &fit, HtmlPage &page);

} // namespace suture
