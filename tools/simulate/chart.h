#pragma once

#include <string>
#include <utility>
#include <vector>

namespace uf::simulate {

struct Chart {
  struct Axis {
    std::string label;
    bool is_logarithmic = false;  // Then points at or below 0 are left out.
  };
  struct Line {
    std::string label;  // If empty, the line is not in the legend.
    std::vector<std::pair<double, double>> points;
    size_t colour = 0;
    bool is_limit = false;  // Drawn dashed and black.
  };

  std::string title;
  std::string subtitle;
  Axis x;
  Axis y;
  std::vector<Line> lines;
};

// A line chart as a self-contained SVG document.
std::string draw(const Chart& chart);

}  // namespace uf::simulate
