#include "types/postgis_value.h"

#include <algorithm>
#include <cfloat>

#include "server/compat.h"
#include "server/expressions.h"

extern "C" {
#include "catalog/pg_type.h"
#include "utils/builtins.h"
}

namespace range3d {
namespace {

constexpr size_t kFlagsAt = 3;
constexpr size_t kMoreFlagsBytes = 8;

}  // namespace

Interval round_to_floats(Interval side) {
    const auto round = [](double value, float direction) -> double {
        const auto nearest = static_cast<float>(std::clamp<double>(value, -FLT_MAX, FLT_MAX));
        const bool is_inside = direction < 0 ? nearest > value : nearest < value;
        return is_inside ? std::nextafter(nearest, direction) : nearest;
    };
    return {round(side.lo, -FLT_MAX), round(side.hi, FLT_MAX)};
}

PostgisValue::PostgisValue(Datum datum, Oid type) : datum_(datum), type_(type) {
    auto* stored = reinterpret_cast<varlena*>(DatumGetPointer(datum));
    const bool is_toasted = VARATT_IS_EXTERNAL(stored) || VARATT_IS_COMPRESSED(stored);
    varlena* value = is_toasted ? pg_detoast_datum_slice(stored, 0, sizeof(start_)) : stored;
    const size_t size = std::min<size_t>(VARSIZE_ANY_EXHDR(value), sizeof(start_));
    memcpy(start_, VARDATA_ANY(value), size);

    flags_ = start_[kFlagsAt];
    const bool is_version_2 = (flags_ & kVersion2) != 0;
    size_t offset =
        kFlagsAt + 1 + (is_version_2 && (flags_ & kHasMoreFlags) != 0 ? kMoreFlagsBytes : 0);
    if ((flags_ & kHasBox) != 0) {
        box_at_ = offset;
        offset += 2 * sizeof(float) * (is_geodetic() ? kAxes : dimensions());
    }
    shape_ = read<uint32>(offset);
    count_ = read<uint32>(offset + sizeof(shape_));
    coordinates_at_ = offset + sizeof(shape_) + sizeof(count_);

    const uint8 unknown_flags = is_version_2 ? 0xA0 : 0x80;
    is_readable_ = (flags_ & unknown_flags) == 0 &&
                   size >= coordinates_at_ + (is_point() ? dimensions() * sizeof(double) : 0);
}

int32 PostgisValue::srid() const {
    return (start_[0] & 0x1F) << 16 | start_[1] << 8 | start_[2];
}

double PostgisValue::coordinate(int axis, int point) const {
    if (axis == kZ && !has_z()) return 0;
    return read<double>(coordinates_at_ + (point * dimensions() + axis) * sizeof(double));
}

std::optional<Extent> PostgisValue::cached_extent() const {
    if (box_at_ == 0) return std::nullopt;
    Extent extent{};
    for (int axis = 0; axis < (has_z() || is_geodetic() ? kAxes : 2); axis++) {
        const size_t offset = box_at_ + 2 * sizeof(float) * axis;
        extent[axis] = {read<float>(offset), read<float>(offset + sizeof(float))};
    }
    return extent;
}

std::optional<Extent> PostgisValue::extent() const {
    if (has_no_parts()) return std::nullopt;
    Extent extent{};
    if (is_point() || (shape_ == kLineShape && count_ == 2)) {
        for (int axis = 0; axis < kAxes; axis++) {
            const double a = coordinate(axis);
            const double b = coordinate(axis, static_cast<int>(count_) - 1);
            extent[axis] = a > b ? Interval{b, a} : Interval{a, b};
        }
        return extent;
    }
    const std::optional<Datum> result = call_postgis("box3d", {&type_, 1}, {&datum_, 1});
    if (!result) return std::nullopt;
    const auto* box = reinterpret_cast<const PostgisBox*>(DatumGetPointer(*result));
    for (int axis = 0; axis < kAxes; axis++) extent[axis] = {box->lo[axis], box->hi[axis]};
    return extent;
}

std::optional<Extent> PostgisValue::float_extent() const {
    if (box_at_ != 0) return cached_extent();
    if (is_geodetic()) {
        const Oid types[] = {type_, FLOAT8OID};
        const Datum arguments[] = {datum_, Float8GetDatum(0)};
        const std::optional<Datum> boxed = call_postgis("_st_expand", types, arguments);
        return boxed ? PostgisValue(*boxed, type_).cached_extent() : std::nullopt;
    }
    std::optional<Extent> exact = extent();
    if (exact) std::transform(exact->begin(), exact->end(), exact->begin(), round_to_floats);
    return exact;
}

PostgisFigure PostgisValue::figure() const {
    if (!is_readable_) return {};
    const auto* value = reinterpret_cast<const varlena*>(DatumGetPointer(datum_));
    const std::span bytes(VARDATA_ANY(value), VARSIZE_ANY_EXHDR(value));
    return read_figure(
        std::as_bytes(bytes).subspan(coordinates_at_ - sizeof(shape_) - sizeof(count_)),
        dimensions());
}

const char* PostgisValue::describe() const {
    const auto ask = [&](const char* function) {
        return call_postgis(function, {&type_, 1}, {&datum_, 1}).value_or(0);
    };
    if (is_readable_ && is_point()) {
        const char* z = has_z() ? psprintf(" %s", float8out_internal(coordinate(kZ))) : "";
        return psprintf("POINT(%s %s%s)", float8out_internal(coordinate(kX)),
                        float8out_internal(coordinate(kY)), z);
    }
    const char* kind = TextDatumGetCString(ask("geometrytype"));
    return is_geodetic() ? kind
                         : psprintf("%s of %d points", kind, DatumGetInt32(ask("st_npoints")));
}

Datum PostgisValue::write(const Shape& shape, char* space) {
    const auto count = static_cast<uint32>(shape.coordinates.size() / shape.dimensions);
    const uint8 flags =
        kVersion2 | (shape.dimensions == kAxes ? kHasZ : 0) | (shape.is_geodetic ? kGeodetic : 0);
    const uint8 header[] = {static_cast<uint8>(shape.srid >> 16 & 0x1F),
                            static_cast<uint8>(shape.srid >> 8), static_cast<uint8>(shape.srid),
                            flags};
    const uint32 shape_and_count[] = {count == 2 ? kLineShape : kPointShape, count};

    char* end = space + VARHDRSZ;
    const auto append = [&](const void* data, size_t bytes) {
        end = std::copy_n(static_cast<const char*>(data), bytes, end);
    };
    append(header, sizeof(header));
    append(shape_and_count, sizeof(shape_and_count));
    append(shape.coordinates.data(), shape.coordinates.size_bytes());
    SET_VARSIZE(space, end - space);
    return PointerGetDatum(space);
}

std::optional<Datum> call_postgis(const char* name, std::span<const Oid> types,
                                  std::span<const Datum> arguments) {
    constexpr int kMaxArguments = 2;
    const auto count = static_cast<int16>(types.size());
    const Oid function = find_function(name, schema_of_type(types[0]), types);
    if (!OidIsValid(function)) {
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("range3d needs PostGIS's function %s(%s)", name, format_type_be(types[0])));
    }
    FmgrInfo info;
    fmgr_info(function, &info);
    LOCAL_FCINFO(call, kMaxArguments);
    InitFunctionCallInfoData(*call, &info, count, InvalidOid, nullptr, nullptr);
    for (int i = 0; i < count; i++) call->args[i] = {arguments[i], false};
    const Datum result = FunctionCallInvoke(call);
    return call->isnull ? std::nullopt : std::optional(result);
}

}  // namespace range3d
