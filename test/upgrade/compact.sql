SET search_path = test, public;
SELECT count(range3d_compact((name || '_idx')::regclass)) AS compacted FROM cases;
DO $$ BEGIN
    ASSERT NOT EXISTS (SELECT FROM written w, range3d_info((name || '_idx')::regclass) i WHERE i.run = w.run),
           'an old run is left';
END $$;
