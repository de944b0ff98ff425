#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <memory>
#include <string>

#include "server/store/database.h"
#include "tests/support/blocking_engine.h"
#include "tests/support/edit_model.h"
#include "tests/support/server_process.h"

namespace waypost::testing {

std::unique_ptr<Engine> EngineOn(std::unique_ptr<store::Database> database,
                                 const EngineOptions& options = {});
std::unique_ptr<Engine> EngineIn(const TemporaryFolder& folder, const EngineOptions& options = {});

// The version and all the content, as a download has it. That shares no code with the store.
std::string ContentOf(const Engine& engine, const std::string& name);

// A grid or a waypoint graph.
Graph AnyWorld(Dice& dice);
// Holds the answers to a few random queries against the oracle, and walks their paths.
void ExpectAnswersOf(const EditModel& model, Engine& engine, const std::string& name, Dice& dice,
                     uint64_t min_version = 0);

// An open row of five cells, and an edit of its middle one.
Graph Corridor();
EditRequest SetMiddle(const std::string& name, bool open, const std::string& key = "");
PathQuery AlongCorridor(const std::string& name, uint64_t min_version = 0);

}  // namespace waypost::testing
