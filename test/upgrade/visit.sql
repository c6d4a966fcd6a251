-- What a release does to the indexes of an earlier one, short of rewriting them: it adds entries, and
-- its scans leave hints.
SET range3d.background_merge = off;
SET enable_seqscan = off;
SET enable_bitmapscan = off;
SELECT format('CALL add_rows(%L, 10)', name) FROM cases \gexec
SELECT format('CALL add_rows(%L, 10)', 'buffer_' || name),
       format('DELETE FROM buffer_%s WHERE id %% 100 = 8', name),
       format($$DO 'BEGIN PERFORM id FROM buffer_%s WHERE p IS NOT NULL; END'$$, name)
FROM buffers \gexec
