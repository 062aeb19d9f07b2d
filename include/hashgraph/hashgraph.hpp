// Everything on one device. Needs no MPI.
#pragma once

#include <hashgraph/aggregate.hpp>
#include <hashgraph/error.hpp>
#include <hashgraph/join.hpp>
#include <hashgraph/table.hpp>
#include <hashgraph/version.hpp>
