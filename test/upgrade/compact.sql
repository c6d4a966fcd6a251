-- Updates the extension, and then moves the indexes to the current format.
SET client_min_messages = warning;
SET search_path = test, public;
ALTER EXTENSION range3d UPDATE;
SELECT sum(check_case(cases)) AS rows_after_update FROM cases;

SELECT count(range3d_compact((name || '_idx')::regclass)) AS compacted FROM cases;
DO $$ BEGIN
    ASSERT NOT EXISTS (SELECT FROM written w, range3d_info((name || '_idx')::regclass) i WHERE i.run = w.run),
           'an old run is left';
END $$;
