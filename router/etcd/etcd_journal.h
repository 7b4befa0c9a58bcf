#pragma once

#include "libuf/net/event_loop.h"
#include "router/etcd/etcd_options.h"
#include "router/journal/journal.h"

namespace uf {

// The journal in etcd, which several routers share. It opens once this router is elected, and its
// destruction hands the lead on. An append may skip positions, and may start with records that
// have only events, so that all of another journal's contents can be one append.
std::unique_ptr<Journal> make_etcd_journal(EventLoop& loop, EtcdOptions options);

}  // namespace uf
