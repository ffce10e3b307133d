-- What commit ae2d789 published for town.ftype.json.
PRAGMA application_id = 1196444487;
PRAGMA user_version = 10300;
CREATE TABLE gpkg_spatial_ref_sys (
  srs_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL PRIMARY KEY,
  organization TEXT NOT NULL,
  organization_coordsys_id INTEGER NOT NULL,
  definition TEXT NOT NULL,
  description TEXT
);
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined Cartesian SRS', -1, 'NONE', -1, 'undefined', NULL);
INSERT INTO gpkg_spatial_ref_sys VALUES ('Undefined geographic SRS', 0, 'NONE', 0, 'undefined', NULL);
INSERT INTO gpkg_spatial_ref_sys VALUES ('WGS 84', 4326, 'EPSG', 4326, 'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]]', 'World (by country)');
CREATE TABLE gpkg_contents (
  table_name TEXT NOT NULL PRIMARY KEY,
  data_type TEXT NOT NULL,
  identifier TEXT UNIQUE,
  description TEXT DEFAULT '',
  last_change DATETIME NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%fZ','now')),
  min_x DOUBLE,
  min_y DOUBLE,
  max_x DOUBLE,
  max_y DOUBLE,
  srs_id INTEGER REFERENCES gpkg_spatial_ref_sys (srs_id)
);
INSERT INTO gpkg_contents VALUES ('street', 'attributes', 'Street', '', '2026-12-20T05:47:37.546Z', NULL, NULL, NULL, NULL, NULL);
INSERT INTO gpkg_contents VALUES ('house', 'features', 'house', '', '2026-12-20T05:47:37.546Z', NULL, NULL, NULL, NULL, 4326);
INSERT INTO gpkg_contents VALUES ('house_door', 'features', 'house_door', '', '2026-12-20T05:47:37.546Z', NULL, NULL, NULL, NULL, 4326);
CREATE TABLE gpkg_geometry_columns (
  table_name TEXT NOT NULL UNIQUE REFERENCES gpkg_contents (table_name),
  column_name TEXT NOT NULL,
  geometry_type_name TEXT NOT NULL,
  srs_id INTEGER NOT NULL REFERENCES gpkg_spatial_ref_sys (srs_id),
  z TINYINT NOT NULL,
  m TINYINT NOT NULL,
  PRIMARY KEY (table_name, column_name)
);
INSERT INTO gpkg_geometry_columns VALUES ('house', 'geom', 'POLYGON', 4326, 0, 0);
INSERT INTO gpkg_geometry_columns VALUES ('house_door', 'door', 'POINT', 4326, 1, 0);
CREATE TABLE gpkg_extensions (
  table_name TEXT,
  column_name TEXT,
  extension_name TEXT NOT NULL,
  definition TEXT NOT NULL,
  scope TEXT NOT NULL,
  UNIQUE (table_name, column_name, extension_name)
);
INSERT INTO gpkg_extensions VALUES ('gpkg_data_columns', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema', 'read-write');
INSERT INTO gpkg_extensions VALUES ('gpkg_data_column_constraints', NULL, 'gpkg_schema', 'http://www.geopackage.org/spec/#extension_schema', 'read-write');
INSERT INTO gpkg_extensions VALUES ('house', 'geom', 'gpkg_rtree_index', 'http://www.geopackage.org/spec/#extension_rtree', 'write-only');
INSERT INTO gpkg_extensions VALUES ('house_door', 'door', 'gpkg_rtree_index', 'http://www.geopackage.org/spec/#extension_rtree', 'write-only');
CREATE TABLE "street" (
  "fid" INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  "code" TEXT NOT NULL,
  "part" SMALLINT NOT NULL CHECK ("part" >= 1 AND "part" <= 9),
  "tag" TEXT,
  "names" TEXT
);
CREATE UNIQUE INDEX "street_code_part_key" ON "street" ("code", "part");
CREATE UNIQUE INDEX "street_tag_key" ON "street" ("tag");
CREATE TABLE gpkg_data_columns (
  table_name TEXT NOT NULL,
  column_name TEXT NOT NULL,
  name TEXT,
  title TEXT,
  description TEXT,
  mime_type TEXT,
  constraint_name TEXT,
  PRIMARY KEY (table_name, column_name),
  UNIQUE (table_name, name)
);
INSERT INTO gpkg_data_columns VALUES ('street', 'part', NULL, NULL, NULL, NULL, 'street_part');
INSERT INTO gpkg_data_columns VALUES ('street', 'names', NULL, NULL, NULL, 'application/json', NULL);
INSERT INTO gpkg_data_columns VALUES ('house', 'use', 'Use', 'Use', NULL, NULL, 'Use');
INSERT INTO gpkg_data_columns VALUES ('house', 'price', NULL, NULL, NULL, NULL, 'house_price');
CREATE TABLE gpkg_data_column_constraints (
  constraint_name TEXT NOT NULL,
  constraint_type TEXT NOT NULL,
  value TEXT,
  min NUMERIC,
  min_is_inclusive BOOLEAN,
  max NUMERIC,
  max_is_inclusive BOOLEAN,
  description TEXT,
  UNIQUE (constraint_name, constraint_type, value)
);
INSERT INTO gpkg_data_column_constraints VALUES ('street_part', 'range', NULL, 1, 1, 9, 1, NULL);
INSERT INTO gpkg_data_column_constraints VALUES ('Use', 'enum', 'shop', NULL, NULL, NULL, NULL, 'Shop');
INSERT INTO gpkg_data_column_constraints VALUES ('Use', 'enum', 'home', NULL, NULL, NULL, NULL, NULL);
INSERT INTO gpkg_data_column_constraints VALUES ('house_price', 'range', NULL, 0, 1, 9e999, 1, NULL);
CREATE TABLE "house" (
  "nr" INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL,
  "use" TEXT(9) DEFAULT 'home' CHECK (length("use") <= 9 AND "use" IN ('shop', 'home')),
  "street" TEXT REFERENCES "street" ("tag") DEFERRABLE INITIALLY DEFERRED,
  "price" DOUBLE CHECK ("price" >= 0),
  "built" DATETIME,
  "geom" POLYGON
);
CREATE INDEX "house_use_idx" ON "house" ("use");
CREATE TABLE "house_door" (
  "nr" INTEGER PRIMARY KEY NOT NULL REFERENCES "house" ("nr") DEFERRABLE INITIALLY DEFERRED,
  "door" POINT
);
CREATE TABLE gpkgext_featuretype_studio (table_name TEXT PRIMARY KEY, design TEXT, structure TEXT);
INSERT INTO gpkgext_featuretype_studio VALUES ('street', '{"type":{"name":"street","title":"Street","primaryKey":["code","part"],"indexes":[],"properties":[{"name":"code","type":"text","pattern":"[A-Z]+","required":true},{"name":"part","type":"int16","min":1,"max":9,"required":true},{"name":"tag","type":"uuid","unique":true,"required":false},{"name":"names","type":"text","maxOccurs":3,"required":false}]},"parts":[{"name":"street","key":"fid","columns":[{"name":"code","sqlType":"TEXT","property":"code"},{"name":"part","sqlType":"SMALLINT","property":"part"},{"name":"tag","sqlType":"TEXT","property":"tag"},{"name":"names","sqlType":"TEXT","property":"names"}],"indexes":[{"name":"street_code_part_key","columns":["code","part"],"unique":true},{"name":"street_tag_key","columns":["tag"],"unique":true}]}]}', '618bfb5b22d47345d0ab5e2f7c5bbe9f00d1bdcda076338b1b8d6cb262ec57e3');
INSERT INTO gpkgext_featuretype_studio VALUES ('house', '{"type":{"id":"houses","name":"house","primaryKey":["nr"],"indexes":[],"defaultGeometry":"geom","properties":[{"name":"nr","type":"int32","generated":true,"required":true},{"name":"use","type":"text","length":9,"values":[{"value":"shop","label":"Shop"},{"value":"home"}],"id":"kind","title":"Use","default":"home","indexed":true,"required":false},{"name":"street","type":"uuid","references":{"featureType":"street","property":"tag"},"required":false},{"name":"price","type":"decimal","precision":9,"scale":2,"min":0,"required":false},{"name":"built","type":"datetime","required":false},{"name":"geom","type":"geometry","geometry":{"type":"Polygon","crs":"EPSG:4326"},"required":false},{"name":"door","type":"geometry","geometry":{"type":"Point","crs":"EPSG:4326","z":true},"required":false}]},"parts":[{"name":"house","key":"nr","columns":[{"name":"nr","sqlType":"MEDIUMINT","property":"nr"},{"name":"use","sqlType":"TEXT(9)","property":"use"},{"name":"street","sqlType":"TEXT","refersTo":{"table":"street","column":"tag"},"property":"street"},{"name":"price","sqlType":"DOUBLE","property":"price"},{"name":"built","sqlType":"DATETIME","property":"built"},{"name":"geom","sqlType":"POLYGON","property":"geom"}],"indexes":[{"name":"house_use_idx","columns":["use"],"unique":false}]},{"name":"house_door","key":"nr","columns":[{"name":"door","sqlType":"POINT","property":"door"}],"indexes":[]}]}', 'faf256c95324dbc062fb67a91f714d89269a71079be73c06ae1cf2564c0723e4');
CREATE VIRTUAL TABLE "rtree_house_geom" USING rtree(id, minx, maxx, miny, maxy);
CREATE TRIGGER "rtree_house_geom_insert" AFTER INSERT ON "house" WHEN (NEW."geom" NOT NULL AND NOT ST_IsEmpty(NEW."geom")) BEGIN INSERT OR REPLACE INTO "rtree_house_geom" VALUES (NEW."nr", ST_MinX(NEW."geom"), ST_MaxX(NEW."geom"), ST_MinY(NEW."geom"), ST_MaxY(NEW."geom")); END;
CREATE TRIGGER "rtree_house_geom_update1" AFTER UPDATE OF "geom" ON "house" WHEN OLD."nr" = NEW."nr" AND (NEW."geom" NOT NULL AND NOT ST_IsEmpty(NEW."geom")) BEGIN INSERT OR REPLACE INTO "rtree_house_geom" VALUES (NEW."nr", ST_MinX(NEW."geom"), ST_MaxX(NEW."geom"), ST_MinY(NEW."geom"), ST_MaxY(NEW."geom")); END;
CREATE TRIGGER "rtree_house_geom_update2" AFTER UPDATE OF "geom" ON "house" WHEN OLD."nr" = NEW."nr" AND (NEW."geom" IS NULL OR ST_IsEmpty(NEW."geom")) BEGIN DELETE FROM "rtree_house_geom" WHERE id = OLD."nr"; END;
CREATE TRIGGER "rtree_house_geom_update3" AFTER UPDATE ON "house" WHEN OLD."nr" != NEW."nr" AND (NEW."geom" NOT NULL AND NOT ST_IsEmpty(NEW."geom")) BEGIN DELETE FROM "rtree_house_geom" WHERE id = OLD."nr"; INSERT OR REPLACE INTO "rtree_house_geom" VALUES (NEW."nr", ST_MinX(NEW."geom"), ST_MaxX(NEW."geom"), ST_MinY(NEW."geom"), ST_MaxY(NEW."geom")); END;
CREATE TRIGGER "rtree_house_geom_update4" AFTER UPDATE ON "house" WHEN OLD."nr" != NEW."nr" AND (NEW."geom" IS NULL OR ST_IsEmpty(NEW."geom")) BEGIN DELETE FROM "rtree_house_geom" WHERE id IN (OLD."nr", NEW."nr"); END;
CREATE TRIGGER "rtree_house_geom_delete" AFTER DELETE ON "house" WHEN OLD."geom" NOT NULL BEGIN DELETE FROM "rtree_house_geom" WHERE id = OLD."nr"; END;
CREATE VIRTUAL TABLE "rtree_house_door_door" USING rtree(id, minx, maxx, miny, maxy);
CREATE TRIGGER "rtree_house_door_door_insert" AFTER INSERT ON "house_door" WHEN (NEW."door" NOT NULL AND NOT ST_IsEmpty(NEW."door")) BEGIN INSERT OR REPLACE INTO "rtree_house_door_door" VALUES (NEW."nr", ST_MinX(NEW."door"), ST_MaxX(NEW."door"), ST_MinY(NEW."door"), ST_MaxY(NEW."door")); END;
CREATE TRIGGER "rtree_house_door_door_update1" AFTER UPDATE OF "door" ON "house_door" WHEN OLD."nr" = NEW."nr" AND (NEW."door" NOT NULL AND NOT ST_IsEmpty(NEW."door")) BEGIN INSERT OR REPLACE INTO "rtree_house_door_door" VALUES (NEW."nr", ST_MinX(NEW."door"), ST_MaxX(NEW."door"), ST_MinY(NEW."door"), ST_MaxY(NEW."door")); END;
CREATE TRIGGER "rtree_house_door_door_update2" AFTER UPDATE OF "door" ON "house_door" WHEN OLD."nr" = NEW."nr" AND (NEW."door" IS NULL OR ST_IsEmpty(NEW."door")) BEGIN DELETE FROM "rtree_house_door_door" WHERE id = OLD."nr"; END;
CREATE TRIGGER "rtree_house_door_door_update3" AFTER UPDATE ON "house_door" WHEN OLD."nr" != NEW."nr" AND (NEW."door" NOT NULL AND NOT ST_IsEmpty(NEW."door")) BEGIN DELETE FROM "rtree_house_door_door" WHERE id = OLD."nr"; INSERT OR REPLACE INTO "rtree_house_door_door" VALUES (NEW."nr", ST_MinX(NEW."door"), ST_MaxX(NEW."door"), ST_MinY(NEW."door"), ST_MaxY(NEW."door")); END;
CREATE TRIGGER "rtree_house_door_door_update4" AFTER UPDATE ON "house_door" WHEN OLD."nr" != NEW."nr" AND (NEW."door" IS NULL OR ST_IsEmpty(NEW."door")) BEGIN DELETE FROM "rtree_house_door_door" WHERE id IN (OLD."nr", NEW."nr"); END;
CREATE TRIGGER "rtree_house_door_door_delete" AFTER DELETE ON "house_door" WHEN OLD."door" NOT NULL BEGIN DELETE FROM "rtree_house_door_door" WHERE id = OLD."nr"; END;
