#include "src/output/xdmf.hpp"

#include <fmt/format.h>

#include "src/output/mesh_file.hpp"

namespace billow {
namespace {

/// UTF-8 text as the value of an XML attribute. What XML cannot hold at all becomes a space.
std::string xml_escaped(std::string_view text) {
  std::string escaped;
  for (; !text.empty(); text.remove_prefix(1)) {
    const char letter = text.front();
    if (text.starts_with("\uFFFE") || text.starts_with("\uFFFF")) {
      escaped += ' ';
      text.remove_prefix(2);
    } else if (std::string_view("&<>\"\t\n\r").find(letter) != std::string_view::npos) {
      escaped += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      escaped += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return escaped;
}

std::string data_item(const std::string& shape, const std::string& format, const std::string& content) {
  return fmt::format(
      R"(<DataItem Dimensions="{}" NumberType="Float" Precision="8" Format="{}">{}</DataItem>)", shape,
      format, content);
}

/// XDMF has no 1D mesh, so a line is a 3D mesh whose slowest index runs along x. Its points are written once.
std::string points_of_line(const Axis& axis) {
  std::string points;
  for (std::int64_t node = 0; node < axis.nodes(); ++node)
    points += fmt::format("\n{} 0 0", axis.coordinate(node));
  return fmt::format("    <Geometry GeometryType=\"XYZ\">\n      {}\n    </Geometry>\n",
                     data_item(fmt::format("{} 3", axis.nodes()), "XML", points));
}

/// Arrays are declared in the shape that they have in the file. With any other, a reader that takes only a
/// part of one, in parallel or with a stride, fails.
std::string time_step(const Grid& grid, const std::vector<std::string>& field_names,
                      const SeriesEntry& entry) {
  const auto array = [&](const std::string& shape, const std::string& name) {
    return data_item(shape, "HDF", fmt::format("{}:/{}", entry.file_name, name));
  };
  const std::string across = std::to_string(grid.axes[0].nodes());
  const std::string down = std::to_string(grid.axes[1].nodes());
  std::string shape = grid.dimension == 1 ? across : down + " " + across;
  if (grid.mesh) shape = fmt::format("{0} {1} {1}", grid.mesh->blocks(), across);
  std::string text = fmt::format(R"(      <Grid Name="{}" GridType="Uniform">
        <Time Value="{}"/>
)",
                                 entry.file_name, entry.time);
  if (grid.mesh) {
    text += fmt::format(
        R"(        <Topology TopologyType="Quadrilateral" NumberOfElements="{0}">
          <DataItem Dimensions="{0} 4" NumberType="Int" Precision="8" Format="HDF">{1}:/cells</DataItem>
        </Topology>
        <Geometry GeometryType="XYZ">
          {2}
        </Geometry>
)",
        cell_count(grid), mesh_file_name,
        data_item(fmt::format("{} 3", grid.nodes()), "HDF", fmt::format("{}:/points", mesh_file_name)));
  } else if (grid.dimension == 1) {
    text += fmt::format(R"xml(        <Topology TopologyType="3DSMesh" Dimensions="{} 1 1"/>
        <xi:include xpointer="xpointer(/Xdmf/Domain/Geometry)"/>
)xml",
                        shape);
  } else {
    text += fmt::format(R"(        <Topology TopologyType="2DRectMesh" Dimensions="{}"/>
        <Geometry GeometryType="VXVY">
          {}
          {}
        </Geometry>
)",
                        shape, array(across, "x"), array(down, "y"));
  }
  for (const std::string& name : field_names) {
    text += fmt::format(R"(        <Attribute Name="{}" AttributeType="Scalar" Center="Node">
          {}
        </Attribute>
)",
                        name, array(shape, name));
  }
  return text + "      </Grid>\n";
}

}  // namespace

std::string xdmf_series(const std::string& title, const Grid& grid,
                        const std::vector<std::string>& field_names,
                        const std::vector<SeriesEntry>& entries) {
  std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<Xdmf Version="2.0" xmlns:xi="http://www.w3.org/2001/XInclude">
  <Domain>
    <Information Name="title" Value="{}"/>
{}    <Grid Name="solution" GridType="Collection" CollectionType="Temporal">
)",
                                 xml_escaped(title), grid.dimension == 1 ? points_of_line(grid.axes[0]) : "");
  for (const SeriesEntry& entry : entries) text += time_step(grid, field_names, entry);
  return text + "    </Grid>\n  </Domain>\n</Xdmf>\n";
}

}  // namespace billow
