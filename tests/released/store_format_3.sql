-- A store in format 3. It must open in every release, so never edit it.
PRAGMA application_id = 1399735408;
PRAGMA user_version = 3;
BEGIN TRANSACTION;
CREATE TABLE current (
        only_row INTEGER PRIMARY KEY CHECK (only_row = 1),
        id INTEGER NOT NULL REFERENCES deployments
    );
INSERT INTO "current" VALUES(1,3);
CREATE TABLE deployments (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        created_at TEXT NOT NULL,
        summary TEXT NOT NULL,
        deployment TEXT NOT NULL,
        scenario TEXT NOT NULL
    );
INSERT INTO "deployments" VALUES(1,'2026-12-24T15:33:19.837Z','{"status":"FEASIBLE","layout":"siting","objective":3181.743917888467,"coveredArea":3181.743917888467,"zoneArea":4096.0,"zoneCount":1,"sensorCount":4,"assignedCount":4,"name":"Ridge","author":"Ada"}','{"status":"FEASIBLE","layout":"siting","objective":3181.743917888467,"bound":4095.9999999999773,"coveredArea":3181.743917888467,"zoneArea":4096.0,"notes":[],"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":3181.743917888467}],"sensors":[{"id":"mic-1","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":16.21151474912237,"y":9.932576769733071,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0},{"id":"mic-2","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":40.167055958991625,"y":30.01589482694232,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0},{"id":"mic-3","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":22.306306639018345,"y":35.11290720825457,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0},{"id":"mic-4","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":47.840242753479885,"y":51.44648044027165,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0}],"stoppedBy":"timeLimit","cost":4.0}','{"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0}],"sensors":[{"id":"mic","capabilities":["AUDIO"],"radius":20.0,"count":4,"value":1.0}],"layout":"auto","timeLimit":1.0,"partial":false,"seed":0,"dryRun":false,"elevation":null,"name":"Ridge"}');
INSERT INTO "deployments" VALUES(3,'2026-12-24T15:33:24.167Z','{"status":"OPTIMAL","layout":"siting","objective":2117.085620242521,"coveredArea":2117.085620242521,"zoneArea":4096.0,"zoneCount":1,"sensorCount":2,"assignedCount":2,"author":"Ada"}','{"status":"OPTIMAL","layout":"siting","objective":2117.085620242521,"bound":2117.085620242521,"coveredArea":2117.085620242521,"zoneArea":4096.0,"notes":["Without mic-2, coverage falls from 62.8% to 51.7%.","Leave every sensor as it is.","The sensors in place were held still; --moves N lets up to N of them move."],"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":2117.085620242521}],"sensors":[{"id":"mic-3","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":22.306306639018345,"y":35.11290720825457,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0},{"id":"mic-4","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":47.840242753479885,"y":51.44648044027165,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0}],"stoppedBy":"proof","cost":2.0,"basedOn":2}','{"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0}],"sensors":[{"id":"mic-3","capabilities":["AUDIO"],"radius":20.0,"count":1,"value":1.0},{"id":"mic-4","capabilities":["AUDIO"],"radius":20.0,"count":1,"value":1.0}],"layout":"siting","timeLimit":1.0,"partial":false,"seed":0,"dryRun":false,"elevation":null}');
INSERT INTO "deployments" VALUES(4,'2026-12-24T15:33:24.592Z','{"status":"OPTIMAL","layout":"siting","objective":1033.5955895991403,"coveredArea":1033.5955895991403,"zoneArea":4096.0,"zoneCount":1,"sensorCount":1,"assignedCount":1,"name":"Sp\u00e4ter","author":"Zo\u00eb","draft":true}','{"status":"OPTIMAL","layout":"siting","objective":1033.5955895991403,"bound":1033.5955895991403,"coveredArea":1033.5955895991403,"zoneArea":4096.0,"notes":["Without mic-3, coverage falls from 51.7% to 25.2%.","Leave every sensor as it is.","The sensors in place were held still; --moves N lets up to N of them move."],"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0,"area":4096.0,"coveredArea":1033.5955895991403}],"sensors":[{"id":"mic-4","capabilities":["AUDIO"],"radius":20.0,"assigned":true,"zone":"yard","x":47.840242753479885,"y":51.44648044027165,"enabled":["AUDIO"],"height":2.0,"fieldOfView":360.0}],"stoppedBy":"proof","cost":1.0,"basedOn":3}','{"zones":[{"id":"yard","needs":["AUDIO"],"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"priority":1.0}],"sensors":[{"id":"mic-4","capabilities":["AUDIO"],"radius":20.0,"count":1,"value":1.0}],"layout":"siting","timeLimit":1.0,"partial":false,"seed":0,"dryRun":false,"elevation":null,"name":"Sp\u00e4ter"}');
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
INSERT INTO "detections" VALUES(1,'game',1,2,'mic-2','entered','2026-05-04T18:30:02.000Z','Ada',NULL,NULL,NULL);
CREATE TABLE lineage (
        id INTEGER PRIMARY KEY,
        based_on INTEGER NOT NULL
    );
INSERT INTO "lineage" VALUES(2,1);
INSERT INTO "lineage" VALUES(3,2);
INSERT INTO "lineage" VALUES(4,3);
INSERT INTO "lineage" VALUES(5,3);
CREATE TABLE parts (
        digest TEXT NOT NULL PRIMARY KEY,
        content TEXT NOT NULL
    );
INSERT INTO "parts" VALUES('4a7843c37ee279a99ff8f58d0e3c6ca486c4581e5f1d99e3d7f5247d3957f1dc','{"xMin":0.0,"yMin":0.0,"xMax":64.0,"yMax":64.0,"columns":32,"rows":32,"heights":"100.0 100.5 101.0 101.5 102.0 102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5\n100.5 101.0 101.5 102.0 102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0\n101.0 101.5 102.0 102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5\n101.5 102.0 102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0\n102.0 102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5\n102.5 103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0\n103.0 103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5\n103.5 104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0\n104.0 104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5\n104.5 105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0\n105.0 105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5\n105.5 106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0\n106.0 106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5\n106.5 107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0\n107.0 107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5\n107.5 108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0\n108.0 108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5\n108.5 109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0\n109.0 109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5\n109.5 110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0\n110.0 110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5\n110.5 111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0\n111.0 111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5\n111.5 112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0\n112.0 112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5\n112.5 113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0\n113.0 113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5\n113.5 114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5 129.0\n114.0 114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5 129.0 129.5\n114.5 115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5 129.0 129.5 130.0\n115.0 115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5 129.0 129.5 130.0 130.5\n115.5 116.0 116.5 117.0 117.5 118.0 118.5 119.0 119.5 120.0 120.5 121.0 121.5 122.0 122.5 123.0 123.5 124.0 124.5 125.0 125.5 126.0 126.5 127.0 127.5 128.0 128.5 129.0 129.5 130.0 130.5 131.0"}');
CREATE TABLE reported (
        source TEXT NOT NULL,
        first INTEGER NOT NULL,
        last INTEGER NOT NULL,
        PRIMARY KEY (source, first)
    ) WITHOUT ROWID;
INSERT INTO "reported" VALUES('game',1,1);
CREATE TABLE routes (
        deployment INTEGER PRIMARY KEY REFERENCES deployments,
        document TEXT NOT NULL
    );
CREATE TABLE scenario_parts (
        deployment INTEGER NOT NULL REFERENCES deployments,
        field TEXT NOT NULL,
        digest TEXT NOT NULL REFERENCES parts,
        PRIMARY KEY (deployment, field)
    ) WITHOUT ROWID;
INSERT INTO "scenario_parts" VALUES(1,'elevation','4a7843c37ee279a99ff8f58d0e3c6ca486c4581e5f1d99e3d7f5247d3957f1dc');
INSERT INTO "scenario_parts" VALUES(3,'elevation','4a7843c37ee279a99ff8f58d0e3c6ca486c4581e5f1d99e3d7f5247d3957f1dc');
INSERT INTO "scenario_parts" VALUES(4,'elevation','4a7843c37ee279a99ff8f58d0e3c6ca486c4581e5f1d99e3d7f5247d3957f1dc');
CREATE INDEX detections_by_deployment ON detections (deployment);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('deployments',5);
INSERT INTO "sqlite_sequence" VALUES('detections',1);
COMMIT;
