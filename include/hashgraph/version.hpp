#pragma once

// CMake reads the project's version from these three lines.
#define HASHGRAPH_VERSION_MAJOR 0
#define HASHGRAPH_VERSION_MINOR 1
#define HASHGRAPH_VERSION_PATCH 0

/// For comparisons: 10203 is version 1.2.3.
#define HASHGRAPH_VERSION (HASHGRAPH_VERSION_MAJOR * 10000 + HASHGRAPH_VERSION_MINOR * 100 + HASHGRAPH_VERSION_PATCH)
