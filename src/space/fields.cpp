#include "src/space/fields.hpp"

#include "kernels/traversal/tally.hpp"
#include "src/space/tables/arrangement.hpp"

namespace billow {

double DeviceField::bytes(const Layout& layout) const {
  return double{sizeof(double)} * planes_ * static_cast<double>(layout.positions());
}

void DeviceField::allocate(int lanes, Index positions) {
  values_ = DeviceArray<double>("billow::" + name_, positions * planes_);
  view_ = FieldView::over(values_.data(), planes_, lanes, positions);
}

double Tally::bytes(const Layout& layout) const {
  return double{sizeof(double)} * (sums + maxima) *
         static_cast<double>(tally_entries(layout, make_chunks(layout)));
}

void Tally::allocate(const Layout& layout) {
  entries_ = tally_entries(layout, make_chunks(layout));
  values_ = DeviceArray<double>("billow::" + name_, entries_ * (sums + maxima));
  fill_on_device(values_.view().subspan(entries_ * sums), -HUGE_VAL);
}

double Needs::bytes(const Layout& layout) const {
  double sum = 0;
  for (const DeviceField* field : fields) sum += field->bytes(layout);
  for (const DeviceField* field : later_fields) sum += field->bytes(layout);
  for (const Tally* tally : tallies) sum += tally->bytes(layout);
  return sum;
}

void Needs::allocate(const Layout& layout) const {
  for (DeviceField* field : fields) field->allocate(layout);
  for (Tally* tally : tallies) tally->allocate(layout);
}

}  // namespace billow
