#include "io/store/hdf5.hpp"

#include <hdf5.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <stdexcept>

namespace pipebound::io::hdf5 {
namespace {

template <class Status>
Status checked(Status status) {
  if (status < 0) throw std::runtime_error("an HDF5 operation failed");
  return status;
}

void silence_library() { H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr); }

/// HDF5 looks on the disk even for a file in memory, and can find nothing under this name.
constexpr const char* no_file = "/dev/null/in-memory";

Handle in_memory() {
  Handle access(H5Pcreate(H5P_FILE_ACCESS));
  checked(H5Pset_fapl_core(access, std::size_t{64} << 10, /*backing_store=*/false));
  return access;
}

Handle text_type() {
  Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, H5T_VARIABLE));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return type;
}

Handle space_of(const Shape& shape) {
  const std::vector<hsize_t> extents(shape.begin(), shape.end());
  return Handle(H5Screate_simple(static_cast<int>(extents.size()), extents.data(), nullptr));
}

Handle keeping_order(hid_t property_class) {
  Handle properties(H5Pcreate(property_class));
  checked(H5Pset_link_creation_order(properties, H5P_CRT_ORDER_TRACKED | H5P_CRT_ORDER_INDEXED));
  return properties;
}

Handle utf8_names() {
  Handle properties(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_char_encoding(properties, H5T_CSET_UTF8));
  return properties;
}

/// By default HDF5 clears two buffers of 1 MiB for each dataset of text, which takes longer than
/// the rest of a small run.
Handle small_buffers() {
  Handle properties(H5Pcreate(H5P_DATASET_XFER));
  checked(H5Pset_buffer(properties, std::size_t{16} << 10, nullptr, nullptr));
  return properties;
}

template <class Kind>
bool holds(const ResultCell& cell) {
  return std::holds_alternative<Kind>(cell.value);
}

double real_of(const ResultCell& cell) {
  if (holds<std::int64_t>(cell)) return static_cast<double>(std::get<std::int64_t>(cell.value));
  return holds<double>(cell) ? std::get<double>(cell.value)
                             : std::numeric_limits<double>::quiet_NaN();
}

template <class Source, class Convert>
auto converted(const std::vector<Source>& items, Convert convert) {
  std::vector<decltype(convert(items.front()))> result(items.size());
  std::transform(items.begin(), items.end(), result.begin(), convert);
  return result;
}

/// Calls `store` with the cells as an array of the one type that suits them all.
void store_cells(const Cells& cells, hid_t text,
                 const std::function<void(hid_t, const void*)>& store) {
  if (std::any_of(cells.begin(), cells.end(), holds<std::string>)) {
    const auto texts = converted(cells, [](const ResultCell& cell) { return cell.text(); });
    store(text, converted(texts, [](const auto& each) { return each.c_str(); }).data());
  } else if (std::all_of(cells.begin(), cells.end(), holds<std::int64_t>)) {
    const auto whole = [](const ResultCell& cell) { return std::get<std::int64_t>(cell.value); };
    store(H5T_NATIVE_INT64, converted(cells, whole).data());
  } else {
    store(H5T_NATIVE_DOUBLE, converted(cells, real_of).data());
  }
}

Cells load_cells(hid_t type, hid_t space, const std::function<herr_t(hid_t, void*)>& load) {
  const auto count = static_cast<std::size_t>(checked(H5Sget_simple_extent_npoints(space)));
  if (count == 0) return {};
  if (H5Tget_class(type) == H5T_STRING) {
    std::vector<char*> texts(count);
    checked(load(text_type(), texts.data()));
    Cells cells = converted(texts, [](char* text) { return ResultCell(text ? text : ""); });
    for (char* text : texts) H5free_memory(text);
    return cells;
  }
  if (H5Tget_class(type) == H5T_INTEGER) {
    std::vector<std::int64_t> wholes(count);
    checked(load(H5T_NATIVE_INT64, wholes.data()));
    return {wholes.begin(), wholes.end()};
  }
  std::vector<double> reals(count);
  checked(load(H5T_NATIVE_DOUBLE, reals.data()));
  return converted(reals, [](double real) { return std::isnan(real) ? ResultCell() : real; });
}

}  // namespace

Handle::Handle(std::int64_t id)
    : id_(new std::int64_t(checked(id)), [](const std::int64_t* owned) {
        H5Idec_ref(*owned);
        delete owned;
      }) {}

/// Made once for a file, since that takes as long as writing a small dataset.
struct Group::Settings {
  Handle text = text_type();
  Handle names = utf8_names();
  Handle groups = keeping_order(H5P_GROUP_CREATE);
  Handle transfer = small_buffers();
};

Group Group::create_in_memory() {
  silence_library();
  return {Handle(H5Fcreate(no_file, H5F_ACC_TRUNC, keeping_order(H5P_FILE_CREATE), in_memory())),
          std::make_shared<Settings>()};
}

Group Group::open_image(std::string image) {
  silence_library();
  const Handle access = in_memory();
  checked(H5Pset_file_image(access, image.data(), image.size()));
  return {Handle(H5Fopen(no_file, H5F_ACC_RDONLY, access)), std::make_shared<Settings>()};
}

std::string Group::image() const {
  checked(H5Fflush(handle_, H5F_SCOPE_GLOBAL));
  std::string bytes(checked(H5Fget_file_image(handle_, nullptr, 0)), '\0');
  checked(H5Fget_file_image(handle_, bytes.data(), bytes.size()));
  return bytes;
}

std::string Group::unused_name(const std::string& name) const {
  std::string legal = name.empty() || name == "." ? "_" : "";
  for (const char letter : name) {
    legal += letter == '/' ? "%2F" : letter == '%' ? "%25" : std::string(1, letter);
  }
  std::string unused = legal;
  for (int n = 2; checked(H5Lexists(handle_, unused.c_str(), H5P_DEFAULT)) > 0; ++n) {
    unused = legal + '_' + std::to_string(n);
  }
  return unused;
}

Group Group::add_group(const std::string& name) const {
  return {Handle(H5Gcreate2(handle_, unused_name(name).c_str(), settings_->names, settings_->groups,
                            H5P_DEFAULT)),
          settings_};
}

void Group::add_dataset(const std::string& name, const Cells& cells, const Shape& shape) const {
  store_cells(cells, settings_->text, [&](hid_t type, const void* data) {
    const Handle set(H5Dcreate2(handle_, unused_name(name).c_str(), type, space_of(shape),
                                settings_->names, H5P_DEFAULT, H5P_DEFAULT));
    if (!cells.empty()) checked(H5Dwrite(set, type, H5S_ALL, H5S_ALL, settings_->transfer, data));
  });
}

void Group::set_attribute(const std::string& name, const Cells& cells, const Shape& shape) const {
  store_cells(cells, settings_->text, [&](hid_t type, const void* data) {
    const Handle attribute(
        H5Acreate2(handle_, name.c_str(), type, space_of(shape), H5P_DEFAULT, H5P_DEFAULT));
    if (!cells.empty()) checked(H5Awrite(attribute, type, data));
  });
}

void Group::set_attribute(const std::string& name, const ResultCell& cell) const {
  set_attribute(name, Cells(1, cell), {});
}

std::vector<std::string> Group::members() const {
  std::vector<std::string> names;
  const auto note = [](hid_t, const char* name, const H5L_info_t*, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Literate(handle_, H5_INDEX_CRT_ORDER, H5_ITER_INC, nullptr, note, &names));
  return names;
}

Group Group::group(const std::string& name) const {
  return {Handle(H5Gopen2(handle_, name.c_str(), H5P_DEFAULT)), settings_};
}

Cells Group::dataset(const std::string& name) const {
  const Handle set(H5Dopen2(handle_, name.c_str(), H5P_DEFAULT));
  return load_cells(Handle(H5Dget_type(set)), Handle(H5Dget_space(set)),
                    [&](hid_t type, void* data) {
                      return H5Dread(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data);
                    });
}

Cells Group::attribute(const std::string& name) const {
  const Handle stored(H5Aopen(handle_, name.c_str(), H5P_DEFAULT));
  return load_cells(Handle(H5Aget_type(stored)), Handle(H5Aget_space(stored)),
                    [&](hid_t type, void* data) { return H5Aread(stored, type, data); });
}

}  // namespace pipebound::io::hdf5
