#include "libuf/wire/node_messages.h"

#include "libuf/wire/frame_builder.h"
#include "libuf/wire/wire.capnp.h"

namespace uf {
namespace {

std::string copy(capnp::Data::Reader data) { return std::string(as_view(data)); }

// Upper bounds for the fields that can be large. The others fit in the margins.
constexpr size_t kMessageMargin = 1024;
constexpr size_t kStepMargin = 96;
constexpr size_t kElementBytes = 16;  // A pair of numbers, or a pointer with its bytes' padding.

size_t bytes_for(const NodeRequest& request) {
  size_t bytes = kMessageMargin + request.config.size() + request.counters.size();
  for (const Step& step : request.steps) {
    bytes +=
        kStepMargin + step.effects.size() + step.lookups.size() + kElementBytes * step.items.size();
    for (const std::string& key : step.index_keys) bytes += kElementBytes + key.size();
  }
  return bytes;
}

size_t bytes_for(const NodeResponse& response) {
  size_t bytes = kMessageMargin + response.effects.size();
  for (const Answer& answer : response.answers) {
    bytes += kStepMargin;
    for (const auto& value : answer.values) bytes += kElementBytes + (value ? value->size() : 0);
  }
  return bytes;
}

void write_step(schema::NodeRequest::Step::Builder out, const Step& step) {
  out.setPosition(step.position);
  out.setCapacity(step.capacity);
  out.setEffects(as_data(step.effects));
  auto items = out.initItems(step.items.size());
  for (unsigned i = 0; i < items.size(); ++i) {
    items[i].setBirth(step.items[i].birth);
    items[i].setPrefix(step.items[i].prefix);
  }
  auto keys = out.initIndexKeys(step.index_keys.size());
  for (unsigned i = 0; i < keys.size(); ++i) keys.set(i, as_data(step.index_keys[i]));
  out.setPin(step.pin);
  out.setLookups(as_data(step.lookups));
  out.setLookupCount(step.lookup_count);
}

Step read_step(schema::NodeRequest::Step::Reader in) {
  Step step{in.getPosition(), in.getCapacity(), copy(in.getEffects()), {}, {}, in.getPin()};
  step.lookups = copy(in.getLookups());
  step.lookup_count = in.getLookupCount();
  for (const auto item : in.getItems()) step.items.push_back({item.getBirth(), item.getPrefix()});
  for (const auto key : in.getIndexKeys()) step.index_keys.push_back(copy(key));
  return step;
}

NodeRequest read_request(schema::NodeRequest::Reader in) {
  NodeRequest request{
      .kind = static_cast<NodeRequest::Kind>(in.getKind()),
      .secret = copy(in.getSecret()),
      .claim = {in.getCluster(), NodeId{in.getNode()}, in.getEpoch(), in.getRouter(),
                in.getConnection()},
      .after = in.getAfter(),
      .through = in.getThrough(),
      .sync = in.getSync(),
      .links_through = in.getLinksThrough(),
      .departures_through = in.getDeparturesThrough(),
      .pins = as_vector<uint64_t>(in.getPins()),
      .config = copy(in.getConfig()),
      .counters = copy(in.getCounters()),
      .scrub = in.getScrub(),
      .pin = in.getPin(),
      .contents = static_cast<uint16_t>(in.getMoreContents() << 8 | in.getContents()),
      .range = {in.getFirstBirth(), in.getFirstBucket(), in.getBucketCount()},
      .cursor = copy(in.getCursor()),
      .page_bytes = in.getPageBytes(),
  };
  for (const auto step : in.getSteps()) request.steps.push_back(read_step(step));
  return request;
}

NodeResponse read_response(schema::NodeResponse::Reader in) {
  NodeResponse response{
      .refusal = static_cast<NodeResponse::Refusal>(in.getRefusal()),
      .reason = copy(in.getReason()),
      .state = {in.getCluster(), NodeId{in.getNode()}, in.getEpoch(), in.getInstance(),
                in.getApplied(), in.getDurable(), in.getItems(), in.getCapacity(),
                in.getRefilling(), copy(in.getDamage()), in.getScrubbed()},
      .config = copy(in.getConfig()),
      .counters = copy(in.getCounters()),
      .effects = copy(in.getEffects()),
      .cursor = copy(in.getCursor()),
  };
  for (const auto answer : in.getAnswers()) {
    Answer& read = response.answers.emplace_back(Answer{copy(answer.getError())});
    Values& values = answer.getDamaged() ? read.undamaged.emplace() : read.values;
    values.reserve(answer.getValues().size());
    for (const auto value : answer.getValues()) {
      values.push_back(value.hasBytes() ? std::optional(copy(value.getBytes())) : std::nullopt);
    }
  }
  return response;
}

}  // namespace

std::string encode(const NodeRequest& request) {
  FrameBuilder message(bytes_for(request));
  auto out = message.initRoot<schema::NodeRequest>();
  out.setKind(static_cast<uint8_t>(request.kind));
  out.setSecret(as_data(request.secret));
  out.setCluster(request.claim.cluster);
  out.setNode(index(request.claim.node));
  out.setEpoch(request.claim.epoch);
  out.setRouter(request.claim.router);
  out.setConnection(request.claim.connection);
  out.setAfter(request.after);
  out.setThrough(request.through);
  auto steps = out.initSteps(request.steps.size());
  for (unsigned i = 0; i < steps.size(); ++i) write_step(steps[i], request.steps[i]);
  out.setSync(request.sync);
  out.setLinksThrough(request.links_through);
  out.setDeparturesThrough(request.departures_through);
  out.setScrub(request.scrub);
  out.setPins(as_list(request.pins));
  out.setConfig(as_data(request.config));
  out.setCounters(as_data(request.counters));
  out.setPin(request.pin);
  out.setContents(request.contents & 0xFF);
  out.setMoreContents(request.contents >> 8);
  out.setFirstBirth(request.range.first_birth);
  out.setFirstBucket(request.range.first_bucket);
  out.setBucketCount(request.range.bucket_count);
  out.setCursor(as_data(request.cursor));
  out.setPageBytes(request.page_bytes);
  return message.finish(FrameKind::kNode);
}

std::string encode(const NodeResponse& response, uint8_t version) {
  FrameBuilder message(bytes_for(response));
  auto out = message.initRoot<schema::NodeResponse>();
  const NodeState& state = response.state;
  out.setRefusal(static_cast<uint8_t>(response.refusal));
  out.setReason(as_data(response.reason));
  out.setCluster(state.cluster);
  out.setNode(index(state.node));
  out.setEpoch(state.epoch);
  out.setInstance(state.instance);
  out.setApplied(state.applied);
  out.setDurable(state.durable);
  out.setItems(state.items);
  out.setCapacity(state.capacity);
  out.setRefilling(state.refilling);
  out.setScrubbed(state.scrubbed);
  out.setDamage(as_data(state.damage));
  out.setConfig(as_data(response.config));
  out.setCounters(as_data(response.counters));
  auto answers = out.initAnswers(response.answers.size());
  for (unsigned i = 0; i < answers.size(); ++i) {
    const Answer& answer = response.answers[i];
    answers[i].setError(as_data(answer.error));
    answers[i].setDamaged(answer.undamaged.has_value());
    const Values& found = answer.undamaged ? *answer.undamaged : answer.values;
    auto values = answers[i].initValues(found.size());
    for (unsigned j = 0; j < values.size(); ++j) {
      if (const auto& value = found[j]) values[j].setBytes(as_data(*value));
    }
  }
  out.setEffects(as_data(response.effects));
  out.setCursor(as_data(response.cursor));
  std::string frame = message.finish(FrameKind::kNode);
  frame[kFrameVersionOffset] = static_cast<char>(version);
  return frame;
}

NodeRequest decode_node_request(std::string_view frame) {
  return read_message<schema::NodeRequest>(frame.substr(kFrameHeaderBytes), "a router's request",
                                           read_request);
}

NodeResponse decode_node_response(std::string_view frame) {
  return read_message<schema::NodeResponse>(frame.substr(kFrameHeaderBytes), "a node's response",
                                            read_response);
}

}  // namespace uf
