-- ==== add
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Adds the column road.note.
EXEC sp_executesql N'ALTER TABLE [road] ADD [note] nvarchar(50) COLLATE Latin1_General_100_BIN2', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== drop
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- DESTRUCTIVE: Drops the column road.lanes, with its values.
EXEC sp_executesql N'ALTER TABLE [road] DROP COLUMN [lanes]', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== rename
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Renames the column road.name to title.
EXEC sp_executesql N'EXEC sp_rename N''[road].[name]'', N''title'', ''COLUMN''', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== lengthen
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Converts road.name from nvarchar(20) COLLATE Latin1_General_100_BIN2 to nvarchar(40) COLLATE Latin1_General_100_BIN2.
EXEC sp_executesql N'ALTER TABLE [road] ALTER COLUMN [name] nvarchar(40) COLLATE Latin1_General_100_BIN2 NULL', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== widen
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Converts road.lanes from int to bigint.
EXEC sp_executesql N'ALTER TABLE [road] ALTER COLUMN [lanes] bigint NULL', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== retype
-- error: SQL Server cannot convert int32 to text exactly, so this step is impossible: Converts road.lanes from int to nvarchar(12) COLLATE Latin1_General_100_BIN2. Make that change by hand, or give the type another name and id and load its rows anew.
-- test: nothing to change in SQL Server

-- ==== require
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Stops if rows do not fit: Makes road.name required.
IF (SELECT count(*) FROM [road] WHERE [name] IS NULL) > 0 THROW 50000, N'Some rows do not fit. Makes road.name required.', 1;

-- Makes road.name required.
EXEC sp_executesql N'ALTER TABLE [road] ALTER COLUMN [name] nvarchar(20) COLLATE Latin1_General_100_BIN2 NOT NULL', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== check
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Stops if rows do not fit: Adds the "range" check on road.lanes.
IF (SELECT count(*) FROM (SELECT [lanes] AS [lanes] FROM [road]) future WHERE NOT ([lanes] >= 1)) > 0 THROW 50000, N'Some rows do not fit. Adds the "range" check on road.lanes.', 1;

-- Adds the "range" check on road.lanes.
EXEC sp_executesql N'ALTER TABLE [road] ADD CONSTRAINT [road_lanes_range] CHECK ([lanes] >= 1)', N'@schema sysname', @schema;

COMMIT TRANSACTION;

-- ==== index
-- test: migration for SQL Server
-- Run it with a client that stops at an error.

SET QUOTED_IDENTIFIER ON;
SET XACT_ABORT ON;
DECLARE @schema sysname = SCHEMA_NAME();
BEGIN TRANSACTION;

-- Adds the index road_name_idx on name.
EXEC sp_executesql N'CREATE INDEX [road_name_idx] ON [road] ([name])', N'@schema sysname', @schema;

COMMIT TRANSACTION;
