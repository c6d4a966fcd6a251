#include "am/child_indexes.h"

#include "server/compat.h"

extern "C" {
#include "access/table.h"
#include "access/xlog.h"
#include "catalog/index.h"
#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "utils/fmgrprotos.h"
#include "utils/lsyscache.h"
}

namespace range3d {
namespace {

// Relations for a message, which names only the first few.
class NameList {
public:
    void add(Relation relation) {
        if (count_ < kNamed) first_[count_] = RelationGetRelid(relation);
        count_++;
    }

    int count() const { return count_; }

    const char* text() const {
        StringInfo names = makeStringInfo();
        for (int i = 0; i < Min(count_, kNamed); i++) {
            const Datum name = DirectFunctionCall1(regclassout, ObjectIdGetDatum(first_[i]));
            appendStringInfo(names, "%s%s", i > 0 ? ", " : "", DatumGetCString(name));
        }
        if (count_ > kNamed) appendStringInfo(names, " and %d more", count_ - kNamed);
        return names->data;
    }

private:
    static constexpr int kNamed = 3;
    Oid first_[kNamed] = {};
    int count_ = 0;
};

IndexInfo* definition_of(const OpenIndex& opened) {
    IndexInfo* info = nullptr;
    // This folds the constants in the index's expressions, and so runs the owner's functions.
    opened.as_owner([&] { info = BuildIndexInfo(opened.index); });
    // CompareIndexInfo takes no two indexes for equal if one has a constraint.
    info->ii_ExclusionOps = nullptr;
    return info;
}

bool is_like(const OpenIndex& child, const OpenIndex& parent) {
    if (child.index->rd_rel->relam != parent.index->rd_rel->relam) return false;
    return CompareIndexInfo(definition_of(child), definition_of(parent),
                            child.index->rd_indcollation, parent.index->rd_indcollation,
                            child.index->rd_opfamily, parent.index->rd_opfamily,
                            columns_in_child(parent.heap, child.heap));
}

// Returns whether the table has such an index.
bool visit_like_indexes(Relation table, const OpenIndex& parent, LOCKMODE lock, IndexVisitor visit,
                        void* context) {
    if (!RelationIsPermanent(table) && RecoveryInProgress()) return false;
    bool has_one = false;
    const List* indexes = RelationGetIndexList(table);
    for (int i = 0; i < list_length(indexes); i++) {
        const OpenIndex child = {table, index_open(list_nth_oid(indexes, i), lock)};
        if (child.index->rd_index->indisvalid && is_like(child, parent)) {
            has_one = true;
            visit(child, context);
        }
        index_close(child.index, lock);
    }
    return has_one;
}

}  // namespace

void visit_child_indexes(const OpenIndex& parent, LOCKMODE lock, IndexVisitor visit,
                         void* context) {
    NameList skipped;
    // The first is the parent itself.
    const List* tables = find_all_inheritors(RelationGetRelid(parent.heap), NoLock, nullptr);
    for (int i = 1; i < list_length(tables); i++) {
        CHECK_FOR_INTERRUPTS();
        const Oid oid = list_nth_oid(tables, i);
        // No query of this session sees those rows either.
        if (isOtherTempNamespace(get_rel_namespace(oid))) continue;
        Relation table = try_table_open(oid, lock);
        if (table == nullptr) continue;
        if (table->rd_rel->relkind != RELKIND_PARTITIONED_TABLE) {
            with_scratch_memory([&] {
                if (!visit_like_indexes(table, parent, lock, visit, context)) skipped.add(table);
            });
        }
        table_close(table, lock);
    }
    if (skipped.count() == 0) return;
    ereport(NOTICE,
            errmsg_plural("%d child table has no usable index like \"%s\"",
                          "%d child tables have no usable index like \"%s\"", skipped.count(),
                          skipped.count(), RelationGetRelationName(parent.index)),
            errdetail("Skipped %s.", skipped.text()));
}

void name_child_indexes(const OpenIndex& parent) {
    NameList indexes;
    visit_child_indexes(
        parent, AccessShareLock,
        [](const OpenIndex& child, void* list) { static_cast<NameList*>(list)->add(child.index); },
        &indexes);
    if (indexes.count() == 0) return;
    ereport(NOTICE,
            errmsg("index \"%s\" does not hold the rows of child tables",
                   RelationGetRelationName(parent.index)),
            errdetail("Those are in %s.", indexes.text()),
            errhint("Call range3d_info() on each child's index."));
}

}  // namespace range3d
