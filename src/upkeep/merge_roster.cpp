#include "upkeep/merge_roster.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include "server/compat.h"
#include "server/recoverable.h"
#include "storage/options.h"

extern "C" {
#include "miscadmin.h"
#include "storage/lwlock.h"
#include "storage/shmem.h"
#include "utils/timestamp.h"
}

namespace range3d {
namespace {

// Small enough for the shared memory that PostgreSQL leaves spare, so nothing needs preloading.
constexpr size_t kMaxJobs = 2 * kMaxMergeWorkers;

// The postmaster does not say when it has failed to fork a worker. Nobody counts on one that has
// not reported after the first time, and another may take its place after the second.
constexpr int64 kLateMicroseconds = USECS_PER_SEC;
constexpr int64 kStartupMicroseconds = 60 * USECS_PER_SEC;

// One second after the first failure, and twice as long after each more, up to about 17 minutes.
struct BackOff {
    static constexpr int kMaxDoublings = 10;

    int failures;
    TimestampTz until;

    void extend() {
        until = GetCurrentTimestamp() + (USECS_PER_SEC << std::min(failures, kMaxDoublings));
        failures = std::min(failures + 1, kMaxDoublings);
    }
    bool lasts() const { return failures > 0 && GetCurrentTimestamp() < until; }
};

enum class WorkerStage : uint8 { kRegistered, kReported, kWorking };

struct Job {
    WorkerTask task;  // without a ticket while it has no worker
    WorkerDuty request;
    WorkerStage stage;
    TimestampTz last_used;  // for one with a worker or a request, when it got that
    BackOff worker;
    BackOff session;
    uint64 failed_entries;

    bool is_requested() const { return request != WorkerDuty::kNone; }
    bool is_unreported_after(int64 microseconds) const {
        return stage == WorkerStage::kRegistered &&
               GetCurrentTimestamp() - last_used >= microseconds;
    }
    bool has_worker() const {
        return task.ticket != 0 && !is_unreported_after(kStartupMicroseconds);
    }
};

struct Roster {
    LWLock lock;
    uint64 last_ticket;
    Job jobs[kMaxJobs];

    Job* find(Oid database, Oid index) {
        Job* job = std::find_if(jobs, std::end(jobs), [&](const Job& other) {
            return other.task.database == database && other.task.index == index;
        });
        return job != std::end(jobs) ? job : nullptr;
    }

    Job* find(const WorkerTask& task) {
        Job* job = find(task.database, task.index);
        return job != nullptr && job->task.ticket == task.ticket ? job : nullptr;
    }

    // When the table is full, the job that is least missed makes way. There is one without a
    // worker.
    Job& find_or_add(Oid index) {
        if (Job* job = find(MyDatabaseId, index)) return *job;
        Job& job = *std::min_element(jobs, std::end(jobs), [](const Job& a, const Job& b) {
            return std::tuple(a.has_worker(), a.is_requested(), a.last_used) <
                   std::tuple(b.has_worker(), b.is_requested(), b.last_used);
        });
        job = {};
        job.task = {MyDatabaseId, InvalidOid, index, 0};
        job.last_used = GetCurrentTimestamp();
        return job;
    }

    Job* longest_waiting() {
        Job* first = nullptr;
        for (Job& job : jobs) {
            if (!job.is_requested() || job.has_worker()) continue;
            if (first == nullptr || job.last_used < first->last_used) first = &job;
        }
        return first;
    }

    bool has_room_for_worker() const {
        return std::count_if(jobs, std::end(jobs),
                             [](const Job& job) { return job.has_worker(); }) < max_merge_workers;
    }

    bool start_worker(Job& job, StartWorker start) {
        job.task.ticket = ++last_ticket;
        job.stage = WorkerStage::kRegistered;
        job.last_used = GetCurrentTimestamp();
        if (!start(job.task)) job.task.ticket = 0;
        return job.task.ticket != 0;
    }
};

Roster* roster = nullptr;

// For a backend that found shared memory used up, as an overfull lock table leaves it.
Roster private_roster;

void attach() {
    LWLockAcquire(AddinShmemInitLock, LW_EXCLUSIVE);
    bool existed = false;
    auto* shared =
        static_cast<Roster*>(ShmemInitStruct("range3d merge roster", sizeof(Roster), &existed));
    if (!existed) memset(shared, 0, sizeof(Roster));
    attach_to_lock(&shared->lock, "range3d merge roster");
    LWLockRelease(AddinShmemInitLock);
    roster = shared;
}

// Nothing under the lock may raise, as it is also taken while an error is on its way.
void lock_roster() {
    if (roster == nullptr &&
        !try_in_subtransaction(attach,
                               "Until the server restarts, range3d starts no merge workers.")) {
        roster = &private_roster;
    }
    if (roster != &private_roster) LWLockAcquire(&roster->lock, LW_EXCLUSIVE);
}

void unlock_roster() {
    if (roster != &private_roster) LWLockRelease(&roster->lock);
}

template <typename Use>
auto with_roster(Use use) {
    lock_roster();
    const auto result = use();
    unlock_roster();
    return result;
}

}  // namespace

WorkerRequest request_worker(Oid index, Oid database_owner, WorkerDuty duty, StartWorker start) {
    return with_roster([&] {
        if (roster == &private_roster || max_merge_workers == 0) return WorkerRequest::kUnavailable;
        Job& job = roster->find_or_add(index);
        if (job.worker.lasts()) return WorkerRequest::kBackingOff;
        if (!job.is_requested() && !job.has_worker()) job.last_used = GetCurrentTimestamp();
        job.request = std::max(job.request, duty);
        job.task.database_owner = database_owner;
        if (job.has_worker()) {
            if (job.is_unreported_after(kLateMicroseconds)) return WorkerRequest::kLate;
            return job.stage == WorkerStage::kWorking ? WorkerRequest::kRunning
                                                      : WorkerRequest::kStarting;
        }
        if (!roster->has_room_for_worker()) return WorkerRequest::kQueued;
        if (roster->start_worker(job, start)) return WorkerRequest::kStarting;
        job.request = WorkerDuty::kNone;
        return WorkerRequest::kUnavailable;
    });
}

bool report_for_task(const WorkerTask& task) {
    attach();  // it exists, and there is no transaction yet
    return with_roster([&] {
        Job* job = roster->find(task);
        if (job == nullptr || !job->has_worker()) return false;
        job->stage = WorkerStage::kReported;
        return true;
    });
}

WorkerDuty take_request(const WorkerTask& task) {
    return with_roster([&] {
        Job& job = *roster->find(task);
        const bool is_first =
            std::exchange(job.stage, WorkerStage::kWorking) != WorkerStage::kWorking;
        if (!is_first && roster->longest_waiting() != nullptr) return WorkerDuty::kNone;
        return std::exchange(job.request, WorkerDuty::kNone);
    });
}

void leave_task(const WorkerTask& task, WorkerEnd end, StartWorker start) {
    lock_roster();
    Job& job = *roster->find(task);
    job.task.ticket = 0;
    job.last_used = GetCurrentTimestamp();
    if (end != WorkerEnd::kDone) job.request = WorkerDuty::kNone;
    if (end == WorkerEnd::kDone) job.worker = {};
    if (end == WorkerEnd::kFailed) job.worker.extend();

    Job* next = roster->longest_waiting();
    if (next != nullptr && roster->has_room_for_worker()) roster->start_worker(*next, start);
    unlock_roster();
}

void note_session_failure(Oid index, uint64 entries) {
    lock_roster();
    Job& job = roster->find_or_add(index);
    job.session.extend();
    job.failed_entries = entries;
    unlock_roster();
}

void note_session_success(Oid index, uint64 entries) {
    lock_roster();
    Job* job = roster->find(MyDatabaseId, index);
    if (job != nullptr && entries >= job->failed_entries) job->session = {};
    unlock_roster();
}

std::optional<SessionFailure> last_session_failure(Oid index) {
    return with_roster([&]() -> std::optional<SessionFailure> {
        const Job* job = roster->find(MyDatabaseId, index);
        if (job == nullptr || job->session.failures == 0) return std::nullopt;
        return SessionFailure{job->failed_entries, job->session.lasts()};
    });
}

}  // namespace range3d
