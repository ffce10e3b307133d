-- ==== add
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Adds the column road.note.
ALTER TABLE `road` ADD COLUMN `note` varchar(50);

-- ==== drop
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- DESTRUCTIVE: Drops the column road.lanes, with its values.
ALTER TABLE `road` DROP COLUMN `lanes`;

-- ==== rename
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Renames the column road.name to title.
ALTER TABLE `road` RENAME COLUMN `name` TO `title`;

-- ==== lengthen
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Converts road.name from varchar(20) to varchar(40).
ALTER TABLE `road` MODIFY `name` varchar(40);

-- ==== widen
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Converts road.lanes from int to bigint.
ALTER TABLE `road` MODIFY `lanes` bigint;

-- ==== retype
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Stops if rows do not fit: Converts road.lanes from int to varchar(12).
CREATE TEMPORARY TABLE IF NOT EXISTS ftstudio_guard (rows_must_fit int NOT NULL);
INSERT INTO ftstudio_guard SELECT CASE WHEN (SELECT count(*) FROM `road` WHERE CASE WHEN `lanes` IS NULL THEN 0 WHEN NOT (char_length(CAST(`lanes` AS CHAR)) <= 12) THEN 1 ELSE 0 END = 1) = 0 THEN 0 END;

-- Converts road.lanes from int to varchar(12).
ALTER TABLE `road` MODIFY `lanes` varchar(12);

-- ==== require
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Stops if rows do not fit: Makes road.name required.
CREATE TEMPORARY TABLE IF NOT EXISTS ftstudio_guard (rows_must_fit int NOT NULL);
INSERT INTO ftstudio_guard SELECT CASE WHEN (SELECT count(*) FROM `road` WHERE `name` IS NULL) = 0 THEN 0 END;

-- Makes road.name required.
ALTER TABLE `road` MODIFY `name` varchar(20) NOT NULL;

-- ==== check
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Stops if rows do not fit: Adds the "range" check on road.lanes.
CREATE TEMPORARY TABLE IF NOT EXISTS ftstudio_guard (rows_must_fit int NOT NULL);
INSERT INTO ftstudio_guard SELECT CASE WHEN (SELECT count(*) FROM (SELECT `lanes` AS `lanes` FROM `road`) future WHERE NOT (`lanes` >= 1)) = 0 THEN 0 END;

-- Adds the "range" check on road.lanes.
ALTER TABLE `road` ADD CONSTRAINT `road_lanes_range` CHECK (`lanes` >= 1);

-- ==== index
-- test: migration for MySQL
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Adds the index road_name_idx on name.
CREATE INDEX `road_name_idx` ON `road` (`name`);
