-- ==== add
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Adds the column road.note.
ALTER TABLE `road` ADD COLUMN `note` varchar(50);

-- ==== drop
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- DESTRUCTIVE: Drops the column road.lanes, with its values.
ALTER TABLE `road` DROP COLUMN `lanes`;

-- ==== rename
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Renames the column road.name to title.
ALTER TABLE `road` CHANGE `name` `title`;

-- ==== lengthen
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Converts road.name from varchar(20) to varchar(40).
ALTER TABLE `road` MODIFY `name` varchar(40);

-- ==== widen
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Converts road.lanes from int to bigint.
ALTER TABLE `road` MODIFY `lanes` bigint;

-- ==== retype
-- error: SingleStore cannot convert int32 to text exactly, so this step is impossible: Converts road.lanes from int to varchar(12). Make that change by hand, or give the type another name and id and load its rows anew.
-- test: nothing to change in SingleStore

-- ==== require
-- error: SingleStore cannot make a column required in place, so this step is impossible: Makes road.name required. Make that change by hand, or give the type another name and id and load its rows anew.
-- test: nothing to change in SingleStore

-- ==== check
-- test: nothing to change in SingleStore

-- ==== index
-- test: migration for SingleStore
-- Run it with a client that stops at an error.

SET NAMES utf8mb4;
SET SESSION sql_mode = REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '');
SET SESSION sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO');

-- Adds the index road_name_idx on name.
CREATE INDEX `road_name_idx` ON `road` (`name`);
