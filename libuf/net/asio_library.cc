// Asio's own implementation, compiled once for all the files that use it.

#include <asio/impl/src.hpp>
#include <asio/ssl/impl/src.hpp>
