-- A store in format 2. It must open in every release, so never edit it.
PRAGMA application_id = 1399735408;
PRAGMA user_version = 2;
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
INSERT INTO "deployments" VALUES(1,'2026-12-21T17:10:35.762Z','{"status":"OPTIMAL","layout":"grid","objective":4095.0,"coveredArea":3216.990877275948,"zoneArea":4096.0,"zoneCount":1,"sensorCount":1,"assignedCount":1}','{"status":"OPTIMAL","layout":"grid","objective":4095.0,"bound":4095.0,"coveredArea":3216.990877275948,"zoneArea":4096.0,"notes":[],"zones":[{"id":"bridge","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":3216.990877275948}],"sensors":[{"id":"mic","capabilities":["AUDIO"],"radius":32.0,"assigned":true,"zone":"bridge","x":32.0,"y":32.0,"enabled":["AUDIO"]}],"stoppedBy":"proof","cost":1.0}','{"zones":[{"id":"bridge","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0}],"sensors":[{"id":"mic","capabilities":["AUDIO"],"radius":32.0,"count":1,"value":1.0}],"layout":"auto","timeLimit":10.0,"partial":false,"seed":0,"dryRun":false}');
CREATE TABLE detections (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        source TEXT NOT NULL,
        sequence INTEGER NOT NULL,
        deployment INTEGER NOT NULL,
        sensor TEXT NOT NULL,
        event TEXT NOT NULL,
        time TEXT NOT NULL,
        subject TEXT NOT NULL,
        team INTEGER,
        x REAL,
        y REAL
    );
INSERT INTO "detections" VALUES(2,'game',2,1,'mic','entered','2026-05-04T18:30:02.000Z','Zoë',2,-32.5,7.0);
INSERT INTO "detections" VALUES(3,'game',5,1,'mic','left','2026-05-04T18:30:02.000Z','Ada',NULL,NULL,NULL);
CREATE TABLE reported (
        source TEXT NOT NULL,
        first INTEGER NOT NULL,
        last INTEGER NOT NULL,
        PRIMARY KEY (source, first)
    ) WITHOUT ROWID;
INSERT INTO "reported" VALUES('game',1,2);
INSERT INTO "reported" VALUES('game',5,5);
CREATE INDEX detections_by_deployment ON detections (deployment);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('deployments',1);
INSERT INTO "sqlite_sequence" VALUES('detections',3);
COMMIT;
