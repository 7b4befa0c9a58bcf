#include "tools/simulate/chart.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "libuf/base/text.h"

namespace uf::simulate {
namespace {

constexpr double kWidth = 720;
constexpr double kHeight = 400;
constexpr double kLeft = 72;
constexpr double kRight = 530;
constexpr double kTop = 68;
constexpr double kBottom = 344;
constexpr size_t kMostMarkedPoints = 16;

// Okabe and Ito's palette, which colour-blind readers can tell apart, with grey for its yellow.
constexpr std::array kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                 "#e69f00", "#56b4e9", "#999999"};

std::string escaped(std::string_view text) {
  std::string result;
  for (const char byte : printable(text)) {
    const bool is_markup = byte == '<' || byte == '>' || byte == '&';
    result += is_markup ? fmt::format("&#{};", int{byte}) : std::string(1, byte);
  }
  return result;
}

std::string label(double x, double y, std::string_view text, std::string_view attributes) {
  return fmt::format("<text x=\"{:.1f}\" y=\"{:.1f}\" {}>{}</text>\n", x, y, attributes,
                     escaped(text));
}

std::string tick_text(double value) {
  if (value >= 1e6) return fmt::format("{:.7g}M", value / 1e6);
  return value >= 1e3 ? fmt::format("{:.6g}k", value / 1e3) : fmt::format("{:.4g}", value);
}

// Maps values to pixels, over a range that starts and ends on a round number.
class Scale {
 public:
  Scale(std::vector<double> values, bool is_logarithmic, double first_pixel, double last_pixel)
      : is_logarithmic_(is_logarithmic), first_pixel_(first_pixel), last_pixel_(last_pixel) {
    if (values.empty()) values.push_back(1);
    const auto [least, most] = std::ranges::minmax(values);
    ticks_ = is_logarithmic ? logarithmic_ticks(least, most) : linear_ticks(least, most);
  }

  const std::vector<double>& ticks() const { return ticks_; }
  double pixel(double value) const {
    const auto along = [&](double number) { return is_logarithmic_ ? std::log(number) : number; };
    const double start = along(ticks_.front());
    return std::lerp(first_pixel_, last_pixel_,
                     (along(value) - start) / (along(ticks_.back()) - start));
  }

 private:
  static std::vector<double> logarithmic_ticks(double least, double most) {
    const std::vector<double> steps =
        most / least > 500 ? std::vector<double>{1} : std::vector<double>{1, 2, 5};
    std::vector<double> ticks;
    for (int exponent = static_cast<int>(std::floor(std::log10(least))) - 1;; ++exponent) {
      for (const double step : steps) {
        const double tick = step * std::pow(10, exponent);
        if (tick <= least * (1 + 1e-9)) ticks.clear();
        ticks.push_back(tick);
        if (tick >= most * (1 - 1e-9) && ticks.size() > 1) return ticks;
      }
    }
  }

  static std::vector<double> linear_ticks(double least, double most) {
    const double span = std::max(most - least, 8.0);
    const double step = logarithmic_ticks(span / 80, span / 8).back();
    std::vector<double> ticks = {std::floor(least / step) * step};
    while (ticks.back() < most || ticks.size() < 2) ticks.push_back(ticks.back() + step);
    return ticks;
  }

  bool is_logarithmic_;
  double first_pixel_;
  double last_pixel_;
  std::vector<double> ticks_;
};

std::string draw_axes(const Chart& chart, const Scale& across, const Scale& up) {
  std::string svg;
  for (const double tick : across.ticks()) {
    svg += fmt::format("<path d=\"M{:.1f} {}V{}\" stroke=\"#e4e4e4\"/>\n", across.pixel(tick), kTop,
                       kBottom);
    svg += label(across.pixel(tick), kBottom + 18, tick_text(tick), "text-anchor=\"middle\"");
  }
  for (const double tick : up.ticks()) {
    svg += fmt::format("<path d=\"M{} {:.1f}H{}\" stroke=\"#e4e4e4\"/>\n", kLeft, up.pixel(tick),
                       kRight);
    svg += label(kLeft - 8, up.pixel(tick) + 4, tick_text(tick), "text-anchor=\"end\"");
  }
  return svg + label((kLeft + kRight) / 2, kBottom + 42, chart.x.label, "text-anchor=\"middle\"") +
         label(-(kTop + kBottom) / 2, 22, chart.y.label,
               "text-anchor=\"middle\" transform=\"rotate(-90)\"");
}

std::string stroke_of(const Chart::Line& line) {
  if (line.is_limit) return R"(stroke="#222" stroke-dasharray="6 4")";
  return fmt::format("stroke=\"{}\"", kColours.at(line.colour % kColours.size()));
}

std::string draw_line(const Chart::Line& line, const Scale& across, const Scale& up) {
  std::string corners;
  std::string marks;
  for (const auto& [x, y] : line.points) {
    corners += fmt::format("{:.1f},{:.1f} ", across.pixel(x), up.pixel(y));
    if (line.is_limit || line.points.size() > kMostMarkedPoints) continue;
    marks += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="#fff"/>)", across.pixel(x),
                         up.pixel(y));
  }
  return fmt::format("<g {} stroke-width=\"1.8\"><polyline points=\"{}\" fill=\"none\"/>{}</g>\n",
                     stroke_of(line), corners, marks);
}

}  // namespace

std::string draw(const Chart& chart) {
  std::vector<Chart::Line> lines = chart.lines;
  std::vector<double> xs;
  std::vector<double> ys;
  for (Chart::Line& line : lines) {
    std::erase_if(line.points, [&](const auto& point) {
      return (chart.x.is_logarithmic && point.first <= 0) ||
             (chart.y.is_logarithmic && point.second <= 0);
    });
    for (const auto& [x, y] : line.points) {
      xs.push_back(x);
      ys.push_back(y);
    }
  }
  const Scale across(xs, chart.x.is_logarithmic, kLeft, kRight);
  const Scale up(ys, chart.y.is_logarithmic, kBottom, kTop);

  std::string svg = fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" "
      "viewBox=\"0 0 {0} {1}\" font-family=\"sans-serif\" font-size=\"12\" fill=\"#222\">\n"
      "<title>{2}</title>\n<rect width=\"{0}\" height=\"{1}\" fill=\"#fff\"/>\n",
      kWidth, kHeight, escaped(chart.title));
  svg += label(kLeft, 28, chart.title, R"(font-size="16" font-weight="bold")");
  svg += label(kLeft, 48, chart.subtitle, "fill=\"#666\"");
  svg += draw_axes(chart, across, up);
  // The first line matters most, so it is drawn last.
  for (size_t i = lines.size(); i-- > 0;) svg += draw_line(lines[i], across, up);
  double legend_y = kTop + 8;
  for (const Chart::Line& line : lines) {
    if (line.label.empty()) continue;
    svg += fmt::format("<path d=\"M{} {}h20\" {} stroke-width=\"2\"/>\n", kRight + 18, legend_y,
                       stroke_of(line));
    svg += label(kRight + 44, legend_y + 4, line.label, "");
    legend_y += 20;
  }
  return svg + "</svg>\n";
}

}  // namespace uf::simulate
