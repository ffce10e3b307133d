-- ==== add
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Adds the column ROAD.NOTE.
ALTER TABLE "ROAD" ADD COLUMN "NOTE" VARCHAR(50 CODEUNITS32);

COMMIT;

-- ==== drop
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- DESTRUCTIVE: Drops the column ROAD.LANES, with its values.
ALTER TABLE "ROAD" DROP COLUMN "LANES";
CALL SYSPROC.ADMIN_CMD('REORG TABLE "ROAD"');

COMMIT;

-- ==== rename
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Renames the column ROAD.NAME to TITLE.
ALTER TABLE "ROAD" RENAME COLUMN "NAME" TO "TITLE";

COMMIT;

-- ==== lengthen
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Converts ROAD.NAME from VARCHAR(20 CODEUNITS32) to VARCHAR(40 CODEUNITS32).
ALTER TABLE "ROAD" ALTER COLUMN "NAME" SET DATA TYPE VARCHAR(40 CODEUNITS32);
CALL SYSPROC.ADMIN_CMD('REORG TABLE "ROAD"');

COMMIT;

-- ==== widen
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Converts ROAD.LANES from INTEGER to BIGINT.
ALTER TABLE "ROAD" ALTER COLUMN "LANES" SET DATA TYPE BIGINT;
CALL SYSPROC.ADMIN_CMD('REORG TABLE "ROAD"');

COMMIT;

-- ==== retype
-- error: Db2 cannot convert int32 to text exactly, so this step is impossible: Converts ROAD.LANES from INTEGER to VARCHAR(12 CODEUNITS32). Make that change by hand, or give the type another name and id and load its rows anew.
-- test: nothing to change in Db2

-- ==== require
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Stops if rows do not fit: Makes ROAD.NAME required.
VALUES CASE WHEN (SELECT count(*) FROM "ROAD" WHERE "NAME" IS NULL) > 0 THEN RAISE_ERROR('70001', 'Some rows do not fit.') ELSE 0 END;

-- Makes ROAD.NAME required.
ALTER TABLE "ROAD" ALTER COLUMN "NAME" SET NOT NULL;
CALL SYSPROC.ADMIN_CMD('REORG TABLE "ROAD"');

COMMIT;

-- ==== check
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Stops if rows do not fit: Adds the "range" check on ROAD.LANES.
VALUES CASE WHEN (SELECT count(*) FROM (SELECT "LANES" AS "LANES" FROM "ROAD") future WHERE NOT ("LANES" >= 1)) > 0 THEN RAISE_ERROR('70001', 'Some rows do not fit.') ELSE 0 END;

-- Adds the "range" check on ROAD.LANES.
ALTER TABLE "ROAD" ADD CONSTRAINT "ROAD_LANES_RANGE" CHECK ("LANES" >= 1);

COMMIT;

-- ==== index
-- test: migration for Db2
-- Run it with a client that stops at an error.

UPDATE COMMAND OPTIONS USING s ON;

-- Adds the index ROAD_NAME_IDX on NAME.
CREATE INDEX "ROAD_NAME_IDX" ON "ROAD" ("NAME");

COMMIT;
