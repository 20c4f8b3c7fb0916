BEGIN TRANSACTION;
CREATE TABLE runs (key TEXT PRIMARY KEY, instance, pipeline, seed, repeat, goal, status, solved, complete, count, objective, sense, seconds, memory, counters, message, instance_hash, definition, versions, machine, finished, bound, cpu_seconds, progress, sitting);
INSERT INTO "runs" VALUES('k','a.xml','mac',0,0,'solve','satisfiable',0,0,NULL,7,'maximize',0.3,NULL,'{"nodes": 4}','','','','','','','1180591620717411303424',0.25,'[[0.1, 5, null], [0.2, 7, 9]]','2026-01-02T03:04:05');
COMMIT;
PRAGMA application_id = 1634886519;
PRAGMA user_version = 2;
