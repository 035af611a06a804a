-- A store in format 1. It must open in every release, so never edit it.
PRAGMA application_id = 1399735408;
PRAGMA user_version = 1;
BEGIN TRANSACTION;
CREATE TABLE current (
        only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
        id INTEGER NOT NULL REFERENCES deployments
    );
INSERT INTO "current" VALUES(1,1);
CREATE TABLE deployments (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        created_at TEXT NOT NULL,
        summary TEXT NOT NULL,
        deployment TEXT NOT NULL,
        scenario TEXT NOT NULL
    );
INSERT INTO "deployments" VALUES(1,'2026-12-21T12:28:57.684Z','{"status":"OPTIMAL","layout":"grid","objective":8190.0,"coveredArea":6433.981754551896,"zoneArea":8192.0,"zoneCount":2,"sensorCount":3,"assignedCount":2}','{"status":"OPTIMAL","layout":"grid","objective":8190.0,"bound":8190.0,"coveredArea":6433.981754551896,"zoneArea":8192.0,"notes":["Some ground is blind and 1 usable sensor is left over: --layout cover can put spare sensors to work."],"zones":[{"id":"27","needs":["AUDIO"],"xMin":-64.0,"yMin":0.0,"xMax":0.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":3216.990877275948},{"id":"28","needs":["VIDEO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":3216.990877275948}],"sensors":[{"id":"0","capabilities":["AUDIO"],"radius":32.0,"assigned":true,"zone":"27","x":-32.0,"y":32.0,"enabled":["AUDIO"]},{"id":"1","capabilities":["VIDEO"],"radius":16.0,"assigned":false},{"id":"2","capabilities":["AUDIO","VIDEO"],"radius":32.0,"assigned":true,"zone":"28","x":32.0,"y":32.0,"enabled":["VIDEO"]}]}','{"zones":[{"id":"27","needs":["AUDIO"],"xMin":-64.0,"yMin":0.0,"xMax":0.0,"yMax":64.0,"priority":1.0},{"id":"28","needs":["VIDEO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0}],"sensors":[{"capabilities":["AUDIO"],"radius":32.0,"count":1,"value":1.0},{"capabilities":["VIDEO"],"radius":16.0,"count":1,"value":1.0},{"capabilities":["AUDIO","VIDEO"],"radius":32.0,"count":1,"value":1.0}],"layout":"auto","timeLimit":10.0,"partial":false,"seed":0,"dryRun":false}');
INSERT INTO "deployments" VALUES(2,'2026-12-21T12:28:57.753Z','{"status":"OPTIMAL","layout":"cover","objective":8701.819611551413,"coveredArea":4350.909805775706,"zoneArea":4350.909805775706,"zoneCount":1,"sensorCount":1,"assignedCount":1}','{"status":"OPTIMAL","layout":"cover","crs":"EPSG:4326","objective":8701.819611551413,"bound":8701.819611551413,"coveredArea":4350.909805775706,"zoneArea":4350.909805775706,"notes":[],"zones":[{"id":"old town","needs":["AUDIO","VIDEO"],"outline":"POLYGON ((11.87 45.4, 11.871 45.4, 11.87 45.401, 11.87 45.4))","priority":2.0,"area":4350.909805775706,"coveredArea":4350.909805775706}],"sensors":[{"id":"mast","capabilities":["AUDIO","VIDEO"],"radius":150.0,"assigned":true,"zone":"old town","x":11.8702,"y":45.4002,"enabled":["AUDIO","VIDEO"]}]}','{"zones":[{"id":"old town","needs":["AUDIO","VIDEO"],"outline":"POLYGON ((11.87 45.4, 11.871 45.4, 11.87 45.401, 11.87 45.4))","priority":2.0}],"sensors":[{"id":"mast","capabilities":["AUDIO","VIDEO"],"radius":150.0,"count":1,"value":1.0,"x":11.8702,"y":45.4002}],"layout":"auto","timeLimit":10.0,"partial":false,"crs":"EPSG:4326","seed":0,"dryRun":false}');
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('deployments',2);
COMMIT;
