@0xd1f3a8c27b6e4951;
# The messages inside frames. client_messages.h and node_messages.h explain the fields.

using Cxx = import "/capnp/c++.capnp";
$Cxx.namespace("uf::schema");

struct ClientRequest {
  text @0 :Data;
  wordEnds @1 :List(UInt32);
  commandEnds @2 :List(UInt32);
}

struct ClientResponse {
  replies @0 :List(Reply);
}

struct Reply {
  union {
    nil @0 :Void;
    integer @1 :Int64;
    string @2 :Data;
    status @3 :Data;
    error @4 :Data;
    array @5 :List(Reply);
    map @6 :List(Reply);
  }
}

struct NodeRequest {
  kind @0 :UInt8;
  secret @1 :Data;
  cluster @2 :UInt64;
  node @3 :UInt8;
  epoch @4 :UInt64;
  router @5 :UInt64;
  connection @6 :UInt64;

  after @7 :UInt64;
  through @8 :UInt64;
  steps @9 :List(Step);
  sync @10 :Bool;
  linksThrough @11 :UInt64;
  departuresThrough @12 :UInt64;
  pins @13 :List(UInt64);
  config @14 :Data;
  counters @15 :Data;

  pin @16 :UInt64;
  contents @17 :UInt8;
  cursor @18 :Data;
  pageBytes @19 :UInt32;
  moreContents @20 :UInt8;  # The high byte of the contents.
  firstBirth @21 :UInt64;
  firstBucket @22 :UInt16;
  bucketCount @23 :UInt16;
  scrub @24 :UInt64;

  struct Step {
    position @0 :UInt64;
    capacity @1 :UInt64;
    effects @2 :Data;
    items @3 :List(WantedValue);
    indexKeys @4 :List(Data);
    pin @5 :UInt64;
    lookups @6 :Data;
    lookupCount @7 :UInt32;
  }

  struct WantedValue {
    birth @0 :UInt64;
    prefix @1 :UInt64;
  }
}

struct NodeResponse {
  refusal @0 :UInt8;
  reason @1 :Data;

  cluster @2 :UInt64;
  node @3 :UInt8;
  epoch @4 :UInt64;
  instance @5 :UInt64;
  applied @6 :UInt64;
  durable @7 :UInt64;
  items @8 :UInt64;
  capacity @9 :UInt64;
  refilling @10 :Bool;

  config @11 :Data;
  counters @12 :Data;
  answers @13 :List(Answer);
  effects @14 :Data;
  cursor @15 :Data;
  damage @16 :Data;
  scrubbed @17 :UInt64;

  struct Answer {
    error @0 :Data;
    values @1 :List(Value);
    damaged @2 :Bool;
  }

  struct Value {
    bytes @0 :Data;  # Null if there is none.
  }
}
