// From one row of a listing to a feature.
#pragma once

#include "io/listing/pipe_values.hpp"

namespace pipebound::io {

struct FeatureReading {
  pipe::Feature feature;
  bool depth_is_share = false, depth_is_class = false;
  std::optional<InputError>
      incomplete;                   ///< A size of the defect or its pipe is missing or no number.
  std::optional<InputError> fault;  ///< Anything else that is wrong.
};

class FeatureReader {
 public:
  /// `stated_wall` is the deck's, for a listing that gives only the wall that remains.
  FeatureReader(const Table& table, const ListedRows& rows, std::optional<double> stated_wall)
      : table_(table), pipe_(table, rows), stated_wall_(stated_wall) {}

  /// Reads all that it can.
  FeatureReading read(const ListedRow& row, Remarks& remarks);

  /// Throws an InputError for what cannot be, and warns of what is unlikely.
  void check(const ListedRow& row, const pipe::Feature& feature, Remarks& remarks) const;

 private:
  void read_depth(const ListedRow& row, FeatureReading& found, Remarks& remarks) const;

  const Table& table_;
  PipeValues pipe_;
  std::optional<double> stated_wall_;
};

}  // namespace pipebound::io
