-- ==== add
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Adds the column ROAD.NOTE.
ALTER TABLE "ROAD" ADD ("NOTE" VARCHAR2(50 CHAR));

COMMIT;

-- ==== drop
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Drops the check ROAD_LANES_TYPE.
ALTER TABLE "ROAD" DROP CONSTRAINT "ROAD_LANES_TYPE";

-- DESTRUCTIVE: Drops the column ROAD.LANES, with its values.
ALTER TABLE "ROAD" DROP COLUMN "LANES";

COMMIT;

-- ==== rename
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Renames the column ROAD.NAME to TITLE.
ALTER TABLE "ROAD" RENAME COLUMN "NAME" TO "TITLE";

COMMIT;

-- ==== lengthen
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Converts ROAD.NAME from VARCHAR2(20 CHAR) to VARCHAR2(40 CHAR).
ALTER TABLE "ROAD" MODIFY ("NAME" VARCHAR2(40 CHAR));

COMMIT;

-- ==== widen
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Drops the check ROAD_LANES_TYPE.
ALTER TABLE "ROAD" DROP CONSTRAINT "ROAD_LANES_TYPE";

-- Converts ROAD.LANES from NUMBER(10) to NUMBER(19).
ALTER TABLE "ROAD" MODIFY ("LANES" NUMBER(19));

-- Adds the "type" check on ROAD.LANES.
ALTER TABLE "ROAD" ADD CONSTRAINT "ROAD_LANES_TYPE" CHECK ("LANES" BETWEEN -9223372036854775808 AND 9223372036854775807);

COMMIT;

-- ==== retype
-- error: Oracle cannot convert int32 to text exactly, so this step is impossible: Converts ROAD.LANES from NUMBER(10) to VARCHAR2(12 CHAR). Make that change by hand, or give the type another name and id and load its rows anew.
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Drops the check ROAD_LANES_TYPE.
ALTER TABLE "ROAD" DROP CONSTRAINT "ROAD_LANES_TYPE";

COMMIT;

-- ==== require
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Stops if rows do not fit: Makes ROAD.NAME required.
SELECT 1 / (1 - SIGN((SELECT count(*) FROM "ROAD" WHERE "NAME" IS NULL))) AS ROWS_MUST_FIT FROM DUAL;

-- Makes ROAD.NAME required.
ALTER TABLE "ROAD" MODIFY ("NAME" NOT NULL);

COMMIT;

-- ==== check
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Stops if rows do not fit: Adds the "range" check on ROAD.LANES.
SELECT 1 / (1 - SIGN((SELECT count(*) FROM (SELECT "LANES" AS "LANES" FROM "ROAD") future WHERE NOT ("LANES" >= 1)))) AS ROWS_MUST_FIT FROM DUAL;

-- Adds the "range" check on ROAD.LANES.
ALTER TABLE "ROAD" ADD CONSTRAINT "ROAD_LANES_RANGE" CHECK ("LANES" >= 1);

COMMIT;

-- ==== index
-- test: migration for Oracle
-- Run it with a client that stops at an error.

WHENEVER SQLERROR EXIT FAILURE;
SET DEFINE OFF;

-- Adds the index ROAD_NAME_IDX on NAME.
CREATE INDEX "ROAD_NAME_IDX" ON "ROAD" ("NAME");

COMMIT;
