// The roster is a small table in shared memory of the server's indexes that have a merge worker,
// wait for one, or have had a merge fail. Nothing in it need survive a restart.
#pragma once

#include <optional>

#include "server/pg.h"

namespace range3d {

// Which worker was started for what. It travels to the worker.
struct WorkerTask {
    Oid database;
    Oid database_owner;
    Oid index;
    uint64 ticket;
};

// Each includes those before it.
enum class WorkerDuty : uint8 { kNone, kMerge, kTidy };

enum class WorkerRequest : uint8 {
    kStarting,     // and must find the runs unlocked, or it will leave them
    kLate,         // it should have started by now, and may never
    kRunning,      // the index's worker will see to it
    kQueued,       // an exiting worker will start one, if the server then has a slot
    kBackingOff,   // its last worker failed a short while ago
    kUnavailable,  // none may run, or the server has no slot
};

// False if the server has no slot. Must not raise.
using StartWorker = bool (*)(const WorkerTask& task);

// For an index of the current database. Keeps to one worker for each index, and to
// range3d.max_merge_workers in all.
WorkerRequest request_worker(Oid index, Oid database_owner, WorkerDuty duty, StartWorker start);

// For a new worker. False if it was so slow to start that it has been given up on.
bool report_for_task(const WorkerTask& task);

// What has been asked for the worker's index since the last call. After its first, a worker
// takes no request while another index waits.
WorkerDuty take_request(const WorkerTask& task);

enum class WorkerEnd : uint8 { kDone, kGaveWay, kFailed };

// For an exiting worker. Starts one for an index that has been waiting.
void leave_task(const WorkerTask& task, WorkerEnd end, StartWorker start);

// A merge that an inserting session began and did not finish.
struct SessionFailure {
    uint64 entries;
    bool is_recent;  // so that one as large should not be tried yet
};

void note_session_failure(Oid index, uint64 entries);
void note_session_success(Oid index, uint64 entries);

// The last, unless one as large has succeeded since.
std::optional<SessionFailure> last_session_failure(Oid index);

}  // namespace range3d
